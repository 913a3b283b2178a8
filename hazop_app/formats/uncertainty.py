"""A study's uncertainty as plain data for the API, and as the tables and pictures of the page and the report."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any

import risk_engine
from hazop_app.formats.cells import engine_row
from hazop_app.formats.study import Study
from hazop_app.formats.text_table import Column, TextTable
from hazop_app.formats.wording import counted, level_label, risk_text
from risk_engine import Criteria, Library, Row
from risk_engine.analyses.charts import Bars, Chart, Plot, Ranges, Rule, Series

Found = Mapping[str, Any]
_TOTALS = {"total": "Before mitigation", "residual": "After mitigation"}
_KINDS = {"hep": "HEP", "analysis": "Analysis", "psf": "PSF", "mitigation": "Mitigation"}
_FIGURES = [
    Column("Mean"),
    Column("5th percentile"),
    Column("Median"),
    Column("95th percentile"),
    Column("Above acceptable", 1.1),
    Column("Unacceptable", 1.25),
]
_DRAWN, _MOST_LEVERS, _MOST_ROWS = 12, 20, 200


def inputs_of(study: Study) -> tuple[dict[tuple[str, str], Row], Library, Criteria]:
    frame = study.frame
    rows = {(row.ref, row.cells["deviation"]): engine_row(row.cells, frame.mitigations) for row in study.rows}
    return rows, frame.library, frame.criteria


def simulated(
    rows: Mapping[tuple[str, str], Row], library: Library, criteria: Criteria, samples: int, seed: int
) -> dict[str, Any]:
    """`rows` go by ref and deviation."""
    found = risk_engine.simulate(list(rows.values()), library, criteria, samples, seed)
    listed = [
        {"ref": ref, "deviation": deviation, **spread_json(spread)}
        for (ref, deviation), spread in zip(rows, found.rows, strict=True)
        if spread
    ]
    return {
        "samples": samples,
        "seed": seed,
        "total": found.total and spread_json(found.total),
        "residual": found.residual and spread_json(found.residual),
        "left_out": len(rows) - len(listed),
        "curves": found.curves,
        "rows": listed,
        "levers": [asdict(lever) for lever in found.levers],
    }


def spread_json(spread: Any) -> dict[str, Any]:
    return vars(spread) | {"levels": [level.value for level in spread.levels], "in_doubt": spread.is_in_doubt}


def basis(found: Found, criteria: Criteria) -> str:
    left_out = f" The totals leave out {counted(found['left_out'], 'row')} with no risk index." * bool(
        found["left_out"]
    )
    return (
        f"{counted(found['samples'], 'trial')}, with the seed {found['seed']}. A library HEP is lognormal about its "
        "value, "
        f"with the error factor of its range, or else {criteria.default_error_factor:g}. Analyses are sampled "
        "through their "
        "uncertain inputs. Rows that use one HEP or analysis share its draw. Typed numbers, PSFs, rates, "
        "severities and "
        f"mitigations are taken as certain.{left_out}"
    )


def chance_text(chance: float, samples: int) -> str:
    """No number of trials shows that something never or always happens."""
    least = max(1 / samples, 0.001)
    if least <= chance <= 1 - least:
        return f"{100 * chance:.3g}%" if chance >= 0.1 else f"{100 * chance:.2g}%"
    return f"< {100 * least:.2g}%" if chance < least else f"> {100 - 100 * least:.3g}%"


def _figures(spread: Found, found: Found, criteria: Criteria) -> list[str]:
    risks = [risk_text(spread[name], criteria) for name in ("mean", "p05", "p50", "p95")]
    return risks + [chance_text(spread[name], found["samples"]) for name in ("above_acceptable", "unacceptable")]


def total_table(found: Found, criteria: Criteria) -> TextTable:
    lines = [[label, *_figures(found[name], found, criteria)] for name, label in _TOTALS.items()]
    return TextTable(
        "The total", [Column("", 1.6, False), *_FIGURES], lines, "The last two are the chances of passing each limit."
    )


def doubt_table(found: Found, criteria: Criteria) -> TextTable:
    rows = sorted((row for row in found["rows"] if row["in_doubt"]), key=lambda row: -row["mean"])
    lines = [[row["ref"], row["deviation"][:120], *_figures(row, found, criteria)] for row in rows[:_MOST_ROWS]]
    note = (
        f"For {len(rows):,} of {counted(len(found['rows']), 'row')}, the level at the 5th percentile is not that at "
        "the 95th."
    )
    return TextTable(
        "Rows whose level is in doubt",
        [Column("Ref", 0.6, False), Column("Deviation", 2.6, False), *_FIGURES],
        lines,
        note,
    )


def lever_table(found: Found, criteria: Criteria) -> TextTable:
    by_variance = sorted(found["levers"], key=lambda item: -(item["share_of_variance"] or 0))[:5]
    levers = [item for place, item in enumerate(found["levers"]) if place < _MOST_LEVERS or item in by_variance]
    lines = [
        [
            _KINDS[item["kind"]],
            item["name"],
            f"{item['rows']:,}",
            risk_text(item["saving"], criteria),
            "–" if item["share_of_variance"] is None else f"{abs(item['share_of_variance']):.0%}",
        ]
        for item in levers
    ]
    columns = [
        Column("Kind", 1, False),
        Column("Name", 3.6, False),
        Column("Rows", 0.6),
        Column("Saving"),
        Column("Share of variance", 1.2),
    ]
    note = (
        "Fix first what saves most: the fall in the total after mitigation if the error never happened, the PSF "
        "were gone "
        "or the mitigation never failed. Savings overlap. Measure first what has the largest share of that total's "
        "variance."
    )
    return TextTable("What to fix or measure first", columns, lines, note)


def ranges(title: str, spreads: Sequence[tuple[str, Found]], criteria: Criteria, width: float | None = None) -> Ranges:
    listed = [(label, item["p05"], item["p50"], item["p95"], item["mean"]) for label, item in spreads]
    return Ranges(
        title=title, axis=f"Risk per {criteria.exposure_unit}", ranges=listed, rules=_limits(criteria), width=width
    )


def _limits(criteria: Criteria) -> list[Rule]:
    return [
        Rule("Acceptable limit", criteria.acceptable_limit),
        Rule("Unacceptable limit", criteria.unacceptable_limit),
    ]


def charts(found: Found, criteria: Criteria) -> Iterator[Chart]:
    series = [Series(label, found["curves"][name], range(99, 0, -1)) for name, label in _TOTALS.items()]
    axes: dict[str, Any] = {
        "x_label": f"Total risk per {criteria.exposure_unit}",
        "y_label": "Chance of a higher total, %",
    }
    yield Plot(
        title="How high the total may be", series=series, x_rules=_limits(criteria), is_log=False, is_log_x=True, **axes
    )
    largest = sorted(found["rows"], key=lambda row: -row["mean"])[:_DRAWN]
    yield ranges(
        "The rows with the highest mean",
        [(f"{row['ref']}{' (in doubt)' * row['in_doubt']} {row['deviation']}", row) for row in largest],
        criteria,
    )
    if bars := [
        (f"{_KINDS[item['kind']]}: {item['name']}", item["saving"])
        for item in found["levers"][:8]
        if item["saving"] > 0
    ]:
        yield Bars(title="The largest savings", axis="Fall in the total after mitigation", bars=bars)


def levels_text(spread: Found) -> str:
    return " to ".join(level_label(level).lower() for level in (spread["levels"][0], spread["levels"][-1]))
