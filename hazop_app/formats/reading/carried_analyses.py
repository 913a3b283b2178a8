"""The analyses that one of our exports carries, joined with those of the project that it is read into."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from hazop_app.formats.analysis_cells import from_cell
from hazop_app.formats.cells import fold
from hazop_app.formats.reading.lines import Lines
from hazop_app.formats.reading.sheet import Problem, Sheet, as_text
from hazop_app.formats.study import Frame
from hazop_app.formats.workbook.tables import DEFINITION, TABLE_OF_ANALYSES
from risk_engine import AnalysisError, AnalysisResult, Criteria
from risk_engine.analyses import links
from risk_engine.result import Definition
from risk_engine.spelling import quote


def of_export(lines: Lines, sheets: list[Sheet], carried: Frame, present: Frame) -> tuple[Frame, list[Problem]]:
    """Where the definitions cannot be used, rows that link to them are left unassessed."""
    try:
        definitions = {name: item for text in _texts(lines, sheets) for name, item in from_cell(text).items()}
        problems = _drop_unfounded(definitions, present.library.analyses)
        results = _calculated(present.library.analyses, definitions, carried.criteria)
    except ValueError as error:
        return carried, [Problem(kind="warning", message=f"The file's analyses are not used. {error}")]
    return carried.with_analyses({name: results[name] for name in definitions}), problems


def _drop_unfounded(definitions: dict[str, Definition], ours: Mapping[str, AnalysisResult]) -> list[Problem]:
    """One that was too long for a cell takes with it only those that draw on it."""
    used = {name for definition in definitions.values() for name in links.uses(definition)}
    missing = used - definitions.keys() - ours.keys()
    if not (dropped := links.dependants(definitions, missing)):
        return []
    for name in dropped:
        del definitions[name]
    lacking, unused = (", ".join(map(quote, sorted(names)[:10])) for names in (missing, dropped))
    message = f"The file lacks the analysis {lacking}, so {unused} cannot be used. An archive carries every analysis."
    return [Problem(kind="warning", message=message)]


def _texts(lines: Lines, sheets: Iterable[Sheet]) -> Iterator[str]:
    if (index := lines.layout.library_values.get("library.analysis")) is not None:
        yield from (as_text(line.values[index]) for line in lines.lines if line.values.get(index, "") != "")
    for sheet in sheets:
        if sheet.name == TABLE_OF_ANALYSES.sheet and sheet.rows and DEFINITION in sheet.rows[0]:
            column = sheet.rows[0].index(DEFINITION)
            yield from (as_text(cell) for row in sheet.rows[1:] for cell in row[column : column + 1] if cell != "")


def joined(present: Frame, carried: Frame, merged: Frame, *, takes_values: bool) -> Frame:
    """The project loses none of its own. Raises ValueError."""
    ours = present.library.analyses
    taken = {
        name: result.definition
        for name, result in carried.library.analyses.items()
        if takes_values or fold(name) not in map(fold, ours)
    }
    try:
        results = _calculated(ours, taken, merged.criteria, is_current=merged.criteria == present.criteria)
    except AnalysisError as error:
        raise ValueError(f"The file's analyses do not go with the project's. {error}") from None
    return replace(merged, library=replace(merged.library, analyses=results))


def _calculated(
    ours: Mapping[str, AnalysisResult],
    theirs: Mapping[str, Definition],
    criteria: Criteria,
    *,
    is_current: bool = False,
) -> dict[str, AnalysisResult]:
    if not theirs and (is_current or not ours):
        return dict(ours)
    from risk_engine.analyses.evaluation import update  # late, since most files have no analyses

    definitions = {name: result.definition for name, result in ours.items()} | dict(theirs)
    known = {name: result for name, result in ours.items() if is_current and result.definition == definitions[name]}
    return update(definitions, known, criteria)
