"""The sections that say what was studied, by whom, and with what method and data."""

from collections import Counter
from collections.abc import Iterator, Sequence

from hazop_app.formats.study import Study
from hazop_app.reports.cells import number
from hazop_app.reports.document import Block, Cell, Heading, Line, facts, table
from risk_engine import Hep, Psf
from risk_engine.library import verification_status
from risk_engine.matrix import published_matrix
from risk_engine.numbers import exact

_LINKED = "A row that names one takes its probability or frequency from it, in place of the HEP and PSFs."


def scope(study: Study) -> Iterator[Block]:
    details = study.frame.details
    yield Heading("Scope", 2)
    yield Line(details.description) if details.description else Line("No scope is recorded.", "muted")
    outline: list[list[Cell | str]] = [
        [
            Cell([Line(procedure.name, "bold"), *(Line(text, "muted") for text in [procedure.description] if text)]),
            Cell(
                [
                    Line(step.name + (f": {step.description}" if step.description else ""), label=f"{place}.")
                    for place, step in enumerate(procedure.steps[:200], 1)
                ]
                + [Line(f"and {len(procedure.steps) - 200:,} more", "muted")] * (len(procedure.steps) > 200)
            ),
        ]
        for procedure in study.frame.procedures
    ]
    if outline:
        yield table({"Procedure": 1, "Steps": 1}, outline)
    yield Heading("Team", 2)
    yield Line(details.team) if details.team else Line("No team is recorded.", "muted")
    if meetings := study.frame.follow_up.meetings:
        yield Heading("Meetings", 2)
        lines: list[list[Cell | str]] = [
            [str(item.date), Cell([Line(item.name), *[Line(item.notes, "muted")] * bool(item.notes)]), item.attendance]
            for item in meetings
        ]
        yield table({"Date": 0.8, "Meeting": 2.6, "Attendance": 2}, lines)


def method(study: Study) -> Iterator[Block]:
    criteria = study.frame.criteria
    yield Heading("Method", 2)
    yield Line(
        "Each row is one deviation with one cause. It is quantified as in T. Matsuoka and O. Amai, Int. J. Aviation "
        "Management 4(3), 2019, pp. 199–223. N is the nominal human error probability (HEP), and C the product of the "
        "performance-shaping factors (PSFs)."
    )
    yield facts(
        {
            "Probability": "N·C / (N·(C − 1) + 1), as in SPAR-H (NUREG/CR-6883). A PSF that is itself a "
            "probability raises the result to at least that value.",
            **({"Analysis": _LINKED} if study.frame.library.analyses else {}),
            "Likelihood": f"Precondition rate × probability, per {criteria.exposure_unit}. A blank rate counts as 1.",
            "Risk": "Likelihood × severity ratio.",
            "Residual risk": "Risk × the failure probability of each mitigation, taken as independent. A "
            "rejected mitigation, or one with no failure probability, earns nothing.",
            "Total": "The sum of the rows' risks, judged by the limits.",
        }
    )
    yield Line(
        "A number marked “typed” was entered by the team, and overrides what the library or the "
        "mitigations give. A row "
        "with classes but no numbers takes the worst level of its matrix cell. A row that lacks an input "
        "is unassessed. "
        "Neither kind is in a total."
    )
    yield Heading("Criteria", 2)
    judged_by = "Their own risk against these limits"
    if criteria.matrix != "quantified":
        matrix = published_matrix(criteria.matrix)
        judged_by = f"Their cell of the {matrix.name} ({matrix.source}). {verification_status(matrix.checked_against)}"
    yield facts(
        {
            "Acceptable": f"Up to and including {exact(criteria.acceptable_limit)} per {criteria.exposure_unit}",
            "Acceptable with mitigation": "Between the two limits",
            "Unacceptable": f"From {exact(criteria.unacceptable_limit)} per {criteria.exposure_unit}",
            "Source of the limits": criteria.limits_source or "None given",
            "Rows are judged by": judged_by,
        }
    )
    for heading, unit, classes in (
        ("Severity", "Ratio", [(item.name, item.ratio, item.source) for item in criteria.severities]),
        (
            "Likelihood class",
            "From",
            [(item.name, item.lower_bound, item.source) for item in criteria.likelihood_classes],
        ),
    ):
        listed = table(
            {heading: 1, unit: 0.45, "Source": 2.2},
            [[name, number(float(value)), source or "None given"] for name, value, source in classes],
        )
        listed.keeps_together = True
        yield listed
    yield from (Line(warning, "bold") for warning in criteria.warnings)


def appendix(study: Study) -> Iterator[Block]:
    library = study.frame.library
    heps = Counter(row.cells["hep"] for row in study.rows if isinstance(row.cells["hep"], str))
    psfs = Counter(key for row in study.rows if isinstance(row.cells["psfs"], list) for key in row.cells["psfs"])
    typed = sum(
        isinstance(row.cells["probability"], float) or isinstance(row.cells["psf_value"], float) for row in study.rows
    )
    if typed:
        yield Line(f"Rows with a typed probability or PSF value, which the worksheet marks: {typed:,}.")
    yield Heading("Human error probabilities", 2)
    yield from _entries("HEP", [(hep, heps[key]) for key, hep in library.heps.items() if heps[key]])
    yield Heading("Performance-shaping factors", 2)
    yield from _entries("PSF", [(psf, psfs[key]) for key, psf in library.psfs.items() if psfs[key]])


def _entries(noun: str, used: Sequence[tuple[Hep | Psf, int]]) -> Iterator[Block]:
    if not used:
        yield Line(f"No row uses a {noun} from the library.")
        return
    checks = dict.fromkeys(entry.checked_against for entry, _ in used if entry.checked_against)
    marks = {check: f" [{place}]" for place, check in enumerate(checks, 1)}
    rows = [_entry(entry, count, marks.get(entry.checked_against, "")) for entry, count in used]
    yield table({noun: 3, "Value": 0.8, "Range": 1.2, "Source": 3, "Rows": 0.6}, rows, is_small=True)
    yield from (Line(f"{mark.strip()} {verification_status(check)}", "muted") for check, mark in marks.items())


def _entry(entry: Hep | Psf, rows: int, mark: str) -> list[Cell | str]:
    sign = "" if isinstance(entry, Hep) else "× " if entry.is_multiplier else "≥ "
    ends = " to ".join("" if end is None else exact(end) for end in (entry.lower, entry.upper)).strip()
    value = Cell([Line(sign + exact(entry.value))], align="right")
    return [entry.name, value, "" if ends == "to" else ends, (entry.source or "None given") + mark, number(rows)]
