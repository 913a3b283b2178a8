"""The library and criteria that one of our exports carries: in a workbook's other sheets, or beside a CSV's rows."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, TypeVar

from hazop_app.formats.cells import fold, free_key, read_text
from hazop_app.formats.fields import LONGEST_NAME
from hazop_app.formats.named_rows import INVALID_MARK, unguarded
from hazop_app.formats.numbers import read_number
from hazop_app.formats.reading.lines import Lines
from hazop_app.formats.reading.sheet import Sheet, UnreadableError, Value, as_text
from hazop_app.formats.study import Frame
from hazop_app.formats.workbook.tables import LIMITS, TABLES, Table
from risk_engine import Hep, Library, Psf, Severity
from risk_engine.numbers import MULTIPLIER, POSITIVE, PROBABILITY, RATE, RATIO

Entry = TypeVar("Entry")
_FROM_A_FILE = "From an imported file"


def from_workbook(sheets: list[Sheet], present: Frame) -> Frame | None:
    """None if the sheets are not there."""
    by_name = {sheet.name: sheet for sheet in sheets}
    if not all(name in by_name for name in ("Criteria", *(table.sheet for table in TABLES.values()))):
        return None
    read = {name: list(_entries(by_name[table.sheet], table)) for name, table in TABLES.items()}
    settings = {row[0]: row[1] for row in by_name["Criteria"].rows if len(row) > 1}
    try:
        limits: dict[str, Any] = {
            name: as_text(settings[label])
            if isinstance(getattr(present.criteria, name), str)
            else read_number(settings[label], POSITIVE)
            for name, label in LIMITS.items()
            if label in settings
        }
        criteria = replace(
            present.criteria, severities=read["severity"], likelihood_classes=read["likelihood_class"], **limits
        )
    except ValueError as error:
        raise UnreadableError(f"In the criteria of the workbook: {error}") from None
    mitigations = {fold(item.name): item for item in read["mitigations"]}
    return Frame(library=Library.of(read["hep"], read["psfs"]), criteria=criteria, mitigations=mitigations)


def _entries(sheet: Sheet, table: Table) -> Iterator[Any]:
    headings = sheet.rows[0] if sheet.rows else []
    taken: set[str] = set()
    for number, row in enumerate(sheet.rows[1:], 2):
        cells = dict(zip(headings, row, strict=False))
        values: dict[str, Any] = {}
        if cells.get("Name", "") == "":
            continue
        try:
            for name, label in table.columns.items():
                if (value := cells.get(label, "")) != "":
                    values[name] = read_number(value, RATE) if name in table.numbers else read_text(as_text(value))
            values |= {
                name: fold(values[name]).replace(" ", "_") for name in ("kind", "scope", "status") if name in values
            }
            values["name"] = " ".join(values["name"].split())
            if "key" in table.columns:
                values["key"] = values.get("key") or free_key(values["name"], taken, "entry")
                if values["key"] in taken:
                    raise ValueError("Its key is that of a row above.")
                taken.add(values["key"])
            yield table.entry(**values)
        except (ValueError, TypeError) as error:
            reason = str(error) if isinstance(error, ValueError) else "Its value is missing."
            raise UnreadableError(f"In {sheet.name}, row {number}: {reason}") from None


def from_csv(lines: Lines, present: Frame) -> Frame | None:
    """The present library and criteria, with the values that the rows state. The first row to state one counts."""
    layout = lines.layout
    if not (lines.sheet.encoding and layout.library_values):
        return None
    stated: dict[str, dict[str, str]] = {"hep": {}, "psfs": {}, "severity": {}}
    for field, known in stated.items():
        column, carrier = layout.column_for(field), layout.library_values.get(f"library.{field}")
        if column is None or carrier is None:
            continue
        for line in lines.lines:
            names, values = (_items(line.values.get(index, "")) for index in (column.index, carrier))
            if len(names) == len(values) and line.overflow is None:
                for name, value in zip(names, values, strict=True):
                    known.setdefault(name, value)

    def overlaid(
        field: str, entries: dict[str, Entry], read: Callable[[str], dict[str, Any]], new: Callable[..., Entry]
    ) -> list[Entry]:
        for name, text in stated[field].items():
            key = present.vocabulary.find(field, name) or free_key(name, entries, "entry")
            try:
                values = read(text)
            except ValueError:
                continue
            old: Any = entries.get(key)
            if old is None:
                entries[key] = new(key=key, name=name, source=_FROM_A_FILE, **values)
            elif replace(old, **values) != old:
                entries[key] = replace(
                    old, source=_FROM_A_FILE, **values, **({} if field == "severity" else {"checked_against": ""})
                )
        return list(entries.values())

    heps = overlaid("hep", dict(present.library.heps), lambda text: {"value": read_number(text, PROBABILITY)}, Hep)
    psfs = overlaid("psfs", dict(present.library.psfs), _psf_values, Psf)
    classes = {item.key: item for item in present.criteria.severities}
    severities = overlaid("severity", dict(classes), lambda text: {"ratio": read_number(text, RATIO)}, Severity)
    matrix = present.criteria.matrix
    if len(severities) > len(classes):
        severities, matrix = sorted(severities, key=lambda item: -item.ratio), "quantified"
    criteria = replace(present.criteria, severities=severities, matrix=matrix)
    return Frame(library=Library.of(heps, psfs), criteria=criteria)


def _items(value: Value) -> list[str]:
    items = [" ".join(item.split()) for item in unguarded(as_text(value)).splitlines()]
    return [] if any(item.startswith(INVALID_MARK) or len(item) > LONGEST_NAME for item in items) else items


def _psf_values(text: str) -> dict[str, Any]:
    if text.startswith("≥"):
        return {"kind": "probability", "value": read_number(text[1:], PROBABILITY)}
    if not text.startswith("×"):
        raise ValueError("Its kind is not given.")
    return {"kind": "multiplier", "value": read_number(text[1:], MULTIPLIER)}
