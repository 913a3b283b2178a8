"""The analyses behind the rows: inputs with their rationale, pictures, and the calculation step by step."""

from collections.abc import Iterator
from contextlib import suppress

from hazop_app import diagrams
from hazop_app.apart import with_full_limits
from hazop_app.formats.study import Study
from hazop_app.formats.tree_tables import cut_set_table, tree_tables
from hazop_app.formats.wording import output_text, result_text
from hazop_app.reports.cells import refs
from hazop_app.reports.document import Block, Cell, Heading, Line, cell, table, text_table
from risk_engine import AnalysisError, AnalysisResult, DerivationStep, TooLargeError
from risk_engine.analyses.evaluation import charts_of, cut_sets
from risk_engine.analyses.reading import method_of
from risk_engine.analyses.shape import entries
from risk_engine.result import behind, split_link

_CUT_SETS = 15
_MOST_INPUTS = 300
_LONGEST_INPUT = 600


def analyses(study: Study) -> Iterator[Block]:
    results = study.frame.library.analyses
    rows: dict[str, list[str]] = {}
    for row in study.rows:
        if isinstance(row.cells["analysis"], str):
            rows.setdefault(split_link(row.cells["analysis"])[0], []).append(row.ref)
    needed = {item for name in rows for item in behind(results, name)} if study.selection else set(results)
    shown = {name: result for name, result in results.items() if name in needed}
    if not shown:
        yield Line("No analysis stands behind these rows.")
        return
    yield table(
        {"Analysis": 2.2, "Method": 1.5, "Value": 0.9, "Kind": 1, "Target": 0.8, "Rows": 1.4},
        [
            [
                name,
                method_of(result.definition).TITLE,
                cell(result_text(result), align="right"),
                result.kinds["value"].capitalize(),
                {True: "Met", False: "Not met", None: ""}[result.meets_target],
                refs(rows.get(name, [])),
            ]
            for name, result in shown.items()
        ],
        is_small=True,
    )
    for name, result in shown.items():
        yield Heading(name, 2)
        yield from _described(result)
        with suppress(AnalysisError):  # a revision's inputs may be ones that a later release refuses
            yield from map(diagrams.draw, charts_of(name, results, study.frame.criteria))
        if result.derivation:
            yield table(
                {"Step": 2, "Calculation": 4.4, "Result": 0.9}, list(map(_step, result.derivation)), is_small=True
            )
        yield from _findings(name, study)
        yield from (Line(text, "muted") for text in result.tables)


def _findings(name: str, study: Study) -> Iterator[Block]:
    results, criteria = study.frame.library.analyses, study.frame.criteria
    for found in tree_tables(results[name], criteria):
        yield from text_table(found)
    if "importance" in results[name].details:
        try:
            yield from text_table(cut_set_table(with_full_limits(cut_sets, results, name, _CUT_SETS, criteria)))
        except (TooLargeError, AnalysisError) as error:
            yield Line(f"Its minimal cut sets were not found. {error}")


def _described(result: AnalysisResult) -> Iterator[Block]:
    method = method_of(result.definition)
    verdict = (
        f"a {result.kinds['value']} of {output_text(result.value)}." if result.state == "ready" else f"{result.state}."
    )
    yield Line(f"{method.TITLE}: {verdict} {result.problem}".strip(), "bold")
    yield Line(result.definition.get("description") or method.PURPOSE)
    given = [
        item
        for item in entries(method, result.definition)
        if item.note or (item.is_given and item.path.partition(".")[0] not in ("description", *method.DRAWN))
    ]
    lines: list[list[Cell | str]] = [
        [
            item.label,
            item.text if len(item.text) <= _LONGEST_INPUT else f"{item.text[:_LONGEST_INPUT]}… (the archive has all)",
            item.note,
        ]
        for item in given[:_MOST_INPUTS]
    ]
    has_notes = any(item.note for item in given)
    columns = {"Input": 2.4, "Value": 2.4} | ({"Rationale": 2.6} if has_notes else {})
    if lines:
        yield table(columns, [line[: len(columns)] for line in lines], is_small=True)
    if len(given) > _MOST_INPUTS:
        yield Line(f"The archive has {len(given) - _MOST_INPUTS:,} more inputs.", "muted")


def _step(step: DerivationStep) -> list[Cell | str]:
    lines = [Line(text, "muted") for text in [step.formula] if text] + [
        Line(text) for text in [step.working, *step.notes] if text
    ]
    lines += [Line(text, "bold") for text in step.warnings] + [Line(text, "muted", "Source:") for text in step.sources]
    return [step.title, Cell(lines), cell(step.result, align="right")]
