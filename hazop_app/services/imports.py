"""Bringing a file's rows into a project: what would change, and changing it."""

from dataclasses import asdict, dataclass, field
from typing import Any

from hazop_app.formats.cells import fold
from hazop_app.formats.fields import EXTRA, Cells, blank_cells, is_blank, is_invalid
from hazop_app.formats.named_rows import StepName
from hazop_app.formats.reading.choices import Choices
from hazop_app.formats.reading.drafts import FILE_REF, Draft
from hazop_app.formats.reading.files import Destination, Reading, read_worksheet
from hazop_app.models import Column, Deviation, Mitigation, Procedure, Step, bulk
from hazop_app.services import record_store, row_store, rows
from hazop_app.services.catalogue import Catalogue
from hazop_app.services.editing import Edit
from hazop_app.services.row_store import StoredRow

_UNNAMED_PROCEDURE = "Imported procedure"
_UNNAMED_STEP = "Whole procedure"


@dataclass
class Plan:
    new: list[Draft] = field(default_factory=list)
    renumbered: list[Draft] = field(default_factory=list)  # new ones whose ref is taken
    changed: list[tuple[StoredRow, Cells]] = field(default_factory=list)  # with the cells that differ, by name
    restored: list[tuple[StoredRow, Cells]] = field(default_factory=list)
    unchanged: int = 0
    matching_refs: int = 0
    mitigations: list[tuple[Mitigation, dict[str, Any]]] = field(default_factory=list)  # with the details that differ

    @property
    def counts(self) -> dict[str, int]:
        return {
            "created": len(self.new) + len(self.restored),
            "updated": len(self.changed),
            "unchanged": self.unchanged,
        }


def read(catalogue: Catalogue, content: bytes, choices: Choices) -> Reading:
    destination = Destination(
        library=catalogue.library,
        criteria=catalogue.criteria,
        mitigations=catalogue.named_mitigations,
        own_columns=tuple(column.name for column in catalogue.live(Column)),
        has_rows=catalogue.project.assessments.exists(),
    )
    return read_worksheet(content, destination, choices)


def plan(catalogue: Catalogue, reading: Reading, choices: Choices) -> Plan:
    """Only the file's columns are compared, and a row that the file lacks is left alone."""
    result = Plan()
    project_rows = Deviation.objects.filter(project=catalogue.project)
    stored = {
        row.ref: row
        for refs in bulk.in_parts([draft.ref for draft in reading.drafts.rows if draft.ref])
        for row in row_store.load(catalogue, project_rows.filter(ref__in=refs))
    }
    columns = {fold(column.name): EXTRA + column.name for column in catalogue.live(Column)}
    for draft in reading.drafts.rows:
        row = stored.get(draft.ref)
        result.matching_refs += bool(row and not row.deleted)
        if row and row.deleted and _is_same_row(row, draft):
            emptied = {name: "" for name in row.cells if name.startswith(EXTRA)} | blank_cells()
            result.restored.append((row, emptied | draft.cells))
        elif row and not row.deleted and choices.update_by_ref:
            if differing := _differences(catalogue.by_name(row.cells), draft.cells, columns):
                result.changed.append((row, differing))
            else:
                result.unchanged += 1
        else:
            result.new.append(draft)
            if row:
                result.renumbered.append(draft)
    for key in reading.drafts.stated:
        if record := catalogue.named(Mitigation, key):
            stated = asdict(reading.drafts.mitigations[key])
            names = [
                name for name in ("failure_probability", "scope", "status") if stated[name] != getattr(record, name)
            ]
            if names:
                result.mitigations.append((record, {name: stated[name] for name in names}))
    return result


def apply(edit: Edit, reading: Reading, choices: Choices) -> Plan:
    planned = plan(edit.catalogue, reading, choices)
    for record, details in planned.mitigations:
        record_store.update(edit, record, details)
    for draft in planned.renumbered:
        draft.cells[FILE_REF], draft.ref = draft.ref, ""
    resolver = _Resolver(edit, reading)
    rows.set_deleted(edit, [row.id for row, _ in planned.restored], False)
    revived = row_store.load_by_id(edit.catalogue, [row.id for row, _ in planned.restored])
    updates = [*planned.changed, *((revived[row.id], cells) for row, cells in planned.restored)]
    rows.write(edit, [(row, resolver.resolve(cells)) for row, cells in updates])
    rows.create(edit, [resolver.resolve(draft.cells) | {"ref": draft.ref} for draft in planned.new])
    return planned


def _is_same_row(deleted: StoredRow, draft: Draft) -> bool:
    """A ref is never used again for another row, but a row whose import was undone may come back under it."""
    texts = {text for name, text in deleted.cells.items() if isinstance(text, str) and text and name != "position"}
    return 2 * len(texts & {text for text in draft.cells.values() if isinstance(text, str)}) >= len(texts)


def _differences(present: Cells, cells: Cells, columns: dict[str, str]) -> Cells:
    def is_same(name: str, value: Any) -> bool:
        old = present.get(columns.get(fold(name.removeprefix(EXTRA)), name) if name.startswith(EXTRA) else name, "")
        if is_invalid(old):
            # A step that could not be read is exported as its text.
            return old["text"] == (value["text"] if is_invalid(value) else str(value) if name == "step" else None)
        if isinstance(value, StepName) and old:
            return all(not new or fold(new) == fold(part) for new, part in zip(value, old, strict=True))
        return bool(old == value) or (is_blank(old) and is_blank(value))

    return {name: value for name, value in cells.items() if not is_same(name, value)}


class _Resolver:
    """Turns names into ids, and adds the procedures, steps, mitigations and columns that the project lacks."""

    def __init__(self, edit: Edit, reading: Reading) -> None:
        self.edit, self.catalogue, self.reading = edit, edit.catalogue, reading
        self._steps: dict[tuple[str, str], int] = {}
        for step_id, name in reversed(self.catalogue.step_names.items()):
            label = fold(self.catalogue.step_labels[step_id])
            for key in ((fold(name.procedure), fold(name.step)), ("", fold(name.step)), ("", label)):
                self._steps[key] = step_id
        self._columns: dict[str, str] = {}
        self._mitigations: dict[str, int] = {}

    def resolve(self, cells: Cells) -> Cells:
        resolved = {}
        for name, value in cells.items():
            if name.startswith(EXTRA):
                if column := self._column(name, needed=bool(value)):
                    resolved[column] = value
            elif isinstance(value, StepName):
                resolved[name] = self._step(value)
            elif name == "mitigations":
                resolved[name] = [self._mitigation(key) for key in value]
            else:
                resolved[name] = value
        return resolved

    def _column(self, name: str, *, needed: bool) -> str:
        if name not in self._columns or (needed and not self._columns[name]):
            title = name.removeprefix(EXTRA)
            column = self.catalogue.named(Column, title)
            if column is None and needed:
                column = record_store.create(self.edit, Column, {"name": title})
            self._columns[name] = EXTRA + column.name if column else ""
        return self._columns[name]

    def _step(self, name: StepName) -> int:
        step = name.step or _UNNAMED_STEP
        key = (fold(name.procedure), fold(step))
        if key not in self._steps:
            title = name.procedure or _UNNAMED_PROCEDURE
            procedure = self.catalogue.named(Procedure, title) or record_store.create(
                self.edit, Procedure, {"name": title}
            )
            self._steps[key] = record_store.create(self.edit, Step, {"procedure": procedure, "name": step}).pk
        return self._steps[key]

    def _mitigation(self, key: str) -> int:
        if key not in self._mitigations:
            record = self.catalogue.named(Mitigation, key)
            record = record or record_store.create(self.edit, Mitigation, asdict(self.reading.drafts.mitigations[key]))
            self._mitigations[key] = record.pk
        return self._mitigations[key]
