"""Bringing a file's rows into a project: what would change, and changing it."""

from dataclasses import dataclass, field, replace
from typing import Any

from hazop_app.formats.cells import fold
from hazop_app.formats.fields import EXTRA, Cells, is_blank, is_invalid
from hazop_app.formats.named_rows import StepName
from hazop_app.formats.reading.choices import Choices
from hazop_app.formats.reading.drafts import CLASS_FIELDS, FILE_REF, Draft
from hazop_app.formats.reading.files import Reading
from hazop_app.formats.reading.frames import Destination
from hazop_app.formats.reading.sheet import Problem
from hazop_app.models import Column, Deviation, Procedure, Step, bulk
from hazop_app.services import arguments, follow_up, frame_import, record_store, row_store, rows, studies
from hazop_app.services.catalogue import Catalogue
from hazop_app.services.editing import Edit
from hazop_app.services.row_store import StoredRow

_UNNAMED_PROCEDURE = "Imported procedure"
_UNNAMED_STEP = "Whole procedure"
_ANOTHER_ROW = "The project's row with this ref is about something else, so this one is added under a new ref."


@dataclass
class Plan:
    new: list[Draft] = field(default_factory=list)
    renumbered: list[Draft] = field(default_factory=list)  # new ones whose ref is taken
    changed: list[tuple[StoredRow, Cells]] = field(default_factory=list)  # with the cells that differ, by name
    restored: list[tuple[StoredRow, Cells]] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    unchanged: int = 0
    matching_refs: int = 0

    @property
    def counts(self) -> dict[str, int]:
        return {
            "created": len(self.new) + len(self.restored),
            "updated": len(self.changed),
            "unchanged": self.unchanged,
        }


def destination_of(catalogue: Catalogue) -> Destination:
    live = Deviation.of(catalogue.project).order_by()
    in_use = {name: set(live.values_list(f"{name}__key", flat=True).distinct()) for name in CLASS_FIELDS}
    # The next ref is left out, so that someone's adding a row does not make a reading stale.
    frame = replace(studies.frame_of(catalogue), last_ref=0)
    return Destination(frame=frame, has_rows=live.exists(), classes_in_use=in_use)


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
            result.restored.append((row, draft.cells))
        elif row and not row.deleted and choices.update_by_ref:
            present = catalogue.by_name(row.cells)
            differing = _differences(present, draft.cells, columns)
            if _is_another_row(present, draft.cells, differing):
                result.new.append(draft)
                result.renumbered.append(draft)
                place: dict[str, Any] = {"sheet": reading.sheet.name, "row": draft.line, "ref": draft.ref}
                result.problems.append(Problem(kind="warning", message=_ANOTHER_ROW, **place))
            elif differing:
                result.changed.append((row, differing))
            else:
                result.unchanged += 1
        else:
            result.new.append(draft)
            if row:
                result.renumbered.append(draft)
    return result


def apply(edit: Edit, destination: Destination, reading: Reading, choices: Choices) -> Plan:
    """`destination` is the project as it is, and `reading` was made for it."""
    planned = plan(edit.catalogue, reading, choices)
    frame_import.take_frame(edit, destination.frame, reading.frame)
    if reading.archive:
        is_copy = reading.takes_file_library and not destination.has_rows
        frame_import.take_archive(edit, reading.archive, is_copy=is_copy)
    for draft in planned.renumbered:
        draft.cells[FILE_REF], draft.ref = draft.ref, ""
    resolver = _Resolver(edit)
    rows.restore_as(edit, [(row, resolver.resolve(cells)) for row, cells in planned.restored])
    rows.write(edit, [(row, resolver.resolve(cells)) for row, cells in planned.changed])
    rows.create(edit, [resolver.resolve(draft.cells) | {"ref": draft.ref} for draft in planned.new])
    if reading.archive and not destination.has_rows and not planned.renumbered:
        follow_up.take(edit, reading.archive.follow_up)
        for argument in reading.archive.arguments:
            with frame_import.naming(f"the argument “{argument.name[:60]}”"):
                arguments.put(edit, argument)
    return planned


def _is_same_row(deleted: StoredRow, draft: Draft) -> bool:
    """A ref is never used again for another row, but a row whose import was undone may come back under it."""
    texts = {text for name, text in deleted.cells.items() if isinstance(text, str) and text and name != "position"}
    return 2 * len(texts & {text for text in draft.cells.values() if isinstance(text, str)}) >= len(texts)


def _is_another_row(present: Cells, cells: Cells, differing: Cells) -> bool:
    """Each sheet of a study may number its rows from 1. An update would leave one row's numbers in the other."""
    telling = [name for name in ("step", "deviation", "failure_mode", "cause") if present[name] and cells.get(name)]
    return len(telling) > 1 and all(name in differing for name in telling)


def _differences(present: Cells, cells: Cells, columns: dict[str, str]) -> Cells:
    def is_same(name: str, value: Any) -> bool:
        old = present.get(columns.get(fold(name.removeprefix(EXTRA)), name) if name.startswith(EXTRA) else name, "")
        if is_invalid(old):
            return is_invalid(value) and old["text"] == value["text"]
        if isinstance(value, StepName) and old:
            return all(not new or fold(new) == fold(part) for new, part in zip(value, old, strict=True))
        return bool(old == value) or (is_blank(old) and is_blank(value))

    return {name: value for name, value in cells.items() if not is_same(name, value)}


class _Resolver:
    """Turns names into ids, and adds the procedures, steps and columns that the project lacks."""

    def __init__(self, edit: Edit) -> None:
        self.edit, self.catalogue = edit, edit.catalogue
        self._steps: dict[tuple[str, str], int] = {}
        for step_id, name in reversed(self.catalogue.step_names.items()):
            label = fold(self.catalogue.step_labels[step_id])
            for key in ((fold(name.procedure), fold(name.step)), ("", fold(name.step)), ("", label)):
                self._steps[key] = step_id
        self._columns: dict[str, str] = {}
        self._mitigations = {fold(item.name): pk for pk, item in self.catalogue.mitigations.items()}

    def resolve(self, cells: Cells) -> Cells:
        resolved = {}
        for name, value in cells.items():
            if name.startswith(EXTRA):
                if column := self._column(name, needed=bool(value)):
                    resolved[column] = value
            elif isinstance(value, StepName):
                resolved[name] = self._step(value)
            elif name == "mitigations" and not is_invalid(value):
                resolved[name] = [self._mitigations[key] for key in value]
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
