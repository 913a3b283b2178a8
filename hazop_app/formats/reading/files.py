"""Reading a worksheet from a file, whatever its kind."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import risk_engine
from hazop_app.formats.cells import Vocabulary, engine_row, fold
from hazop_app.formats.numbers import quote
from hazop_app.formats.reading.choices import Choices
from hazop_app.formats.reading.claims import check_claims
from hazop_app.formats.reading.delimited import read_delimited
from hazop_app.formats.reading.drafts import Drafts
from hazop_app.formats.reading.layout import Layout, find_header, find_layout
from hazop_app.formats.reading.lines import Lines
from hazop_app.formats.reading.sheet import MOST_BYTES, Problem, Sheet, UnreadableError
from risk_engine import Assessment, Criteria, Library, Mitigation


@dataclass(frozen=True, kw_only=True)
class Destination:
    """What a file is read against: a project's numbers, or the built-in ones."""

    library: Library = field(default_factory=risk_engine.builtin_library)
    criteria: Criteria = field(default_factory=Criteria)
    mitigations: Mapping[str, Mitigation] = field(default_factory=dict)  # by folded name
    own_columns: tuple[str, ...] = ()
    has_rows: bool = False


@dataclass(kw_only=True)
class Reading:
    sheet_names: list[str]
    sheet: Sheet
    layout: Layout
    drafts: Drafts
    library: Library
    criteria: Criteria
    assessments: list[Assessment]
    problems: list[Problem]

    def require_headings(self) -> None:
        """For where no one can be asked to map the columns."""
        if not self.layout.score:
            raise UnreadableError(
                "No heading was recognised. A row of headings, such as Deviation and Cause, is needed."
            )


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise UnreadableError(f"The file has {size / 2**20:,.0f} MB; the limit is {MOST_BYTES // 2**20} MB.")


def read_sheets(content: bytes, choices: Choices) -> list[Sheet]:
    """The kind of file is told by its content, since a name can lie."""
    check_size(len(content))
    return [read_delimited(content, choices.encoding)]


def read_worksheet(content: bytes, destination: Destination, choices: Choices) -> Reading:
    sheets = read_sheets(content, choices)
    sheet, notes = _choose_sheet(sheets, choices.sheet)
    layout = find_layout(sheet, choices, destination.own_columns)
    lines = Lines(sheet, layout)
    library, criteria = destination.library, destination.criteria
    vocabulary = Vocabulary(library, criteria)
    drafts = Drafts(lines.lines, layout, vocabulary, choices)
    mitigations = drafts.mitigations | {
        key: known for key, known in destination.mitigations.items() if key not in drafts.stated
    }
    assessments = risk_engine.assess([engine_row(row.cells, mitigations) for row in drafts.rows], library, criteria)
    found = [
        *notes,
        *layout.problems,
        *lines.problems,
        *drafts.problems,
        *check_claims(drafts, assessments, vocabulary),
    ]
    return Reading(
        sheet_names=[item.name for item in sheets if item.name],
        sheet=sheet,
        layout=layout,
        drafts=drafts,
        library=library,
        criteria=criteria,
        assessments=assessments,
        problems=[replace(item, sheet=sheet.name) for item in sorted(found, key=lambda item: item.row or 0)],
    )


def _choose_sheet(sheets: list[Sheet], name: str) -> tuple[Sheet, list[Problem]]:
    if not any(any(row) for sheet in sheets for row in sheet.rows):
        raise UnreadableError("The file is empty.")
    rivals = []
    if name:
        chosen = next((sheet for sheet in sheets if sheet.name == name), None)
        chosen = chosen or next((sheet for sheet in sheets if fold(sheet.name) == fold(name)), None)
        if chosen is None:
            names = ", ".join(quote(sheet.name) for sheet in sheets if sheet.name) or "none"
            raise UnreadableError(f"There is no sheet {quote(name)}. The file's sheets: {names}.")
    else:
        scores = [_score(sheet) for sheet in sheets] if len(sheets) > 1 else [1.0]
        chosen, *rivals = [sheet for sheet, score in zip(sheets, scores, strict=True) if score >= 0.7 * max(scores)]
    problems = [Problem(kind="warning", message=note) for note in chosen.notes]
    if rivals:
        names = ", ".join(quote(sheet.name) for sheet in rivals)
        problems.append(Problem(kind="warning", message=f"Only this sheet was read. {names} may hold rows too."))
    return chosen, problems


def _score(sheet: Sheet) -> float:
    layout = find_header(sheet)
    has_rows = any(any(row) for row in sheet.rows[layout.top + layout.height :])
    return (layout.score + 0.1) * (1 if has_rows else 0.1)
