"""The worksheet by procedure: every cell of every row, with the numbers needed to redo its calculation."""

from collections.abc import Iterator
from typing import Any

from hazop_app.formats.fields import field_named, is_invalid
from hazop_app.formats.study import NamedRow, Study
from hazop_app.formats.wording import counted, level_label, risk_text
from hazop_app.reports.cells import PENDING_NOTE, verdict
from hazop_app.reports.document import WASH, Block, Cell, Heading, Line, Table, TableRow, cell
from risk_engine import total
from risk_engine.numbers import digits_apart, exact, rounded, scientific

_COLUMNS = {
    "Ref": 0.42,
    "Deviation": 1.55,
    "Cause": 1.35,
    "Effects": 1.45,
    "Detection, recovery": 1.25,
    "Likelihood": 2.05,
    "Severity": 0.78,
    "Risk": 0.86,
    "Mitigations": 1.4,
    "Residual risk": 0.86,
}


def worksheet(study: Study) -> Iterator[Block]:
    if not study.rows:
        yield Line("The worksheet has no rows.")
    writer, has_steps = _RowWriter(study), any(study.by_step)
    longest_ref = max((len(row.ref) for row in study.rows), default=0)
    widths = [min(1.0, max(_COLUMNS["Ref"], 0.1 + 0.068 * longest_ref)), *list(_COLUMNS.values())[1:]]
    for procedure, steps in study.by_step.items():
        if not any(steps.values()):
            continue
        if has_steps:
            yield Heading(procedure or "Rows with no step", 2)
        lines = []
        for step, rows in steps.items():
            if step and (rows or not study.selection):
                lines.append(
                    TableRow(
                        [Cell([Line(f"{step}   ·   {_step_total(study, rows)}", "bold")], WASH, span=len(widths))],
                        "banner",
                    )
                )
            lines += [line for row in rows for line in writer.lines(row)]
        yield Table(widths, [cell(label, "bold") for label in _COLUMNS], lines, is_small=True, is_grid=True)
        if any(row.assessment.residual_pending for rows in steps.values() for row in rows):
            yield PENDING_NOTE


def _step_total(study: Study, rows: list[NamedRow]) -> str:
    part = total((row.assessment for row in rows), study.frame.criteria)
    risk = (
        ""
        if part.total_risk is None
        else f"total {risk_text(part.total_risk, study.frame.criteria)}, {level_label(part.level).lower()}"
    )
    return ", ".join(
        filter(None, [counted(part.rows, "row"), risk, f"{part.left_out:,} left out" * bool(part.left_out)])
    )


class _RowWriter:
    def __init__(self, study: Study) -> None:
        self.study, self.frame = study, study.frame
        self.names = study.frame.vocabulary.names
        self.ratios = {item.key: item.ratio for item in study.frame.criteria.severities}
        self.bounds = [item.lower_bound for item in study.frame.criteria.likelihood_classes if item.lower_bound]

    def lines(self, row: NamedRow) -> Iterator[TableRow]:
        cells, result, criteria = (
            {name: value for name, value in row.cells.items() if not is_invalid(value)},
            row.assessment,
            self.frame.criteria,
        )

        def texts(**labels: str) -> list[Line]:
            return [Line(cells[name], label=label and f"{label}:") for name, label in labels.items() if cells[name]]

        guide_word = [Line(cells["guide_word"], "bold")] * bool(cells["guide_word"])
        yield TableRow(
            [
                cell(row.ref, "bold"),
                Cell(guide_word + texts(deviation="", component="Component", function="Function")),
                Cell(texts(cause="", event_type="Event type", failure_mode="Failure mode")),
                Cell(texts(local_effect="Local", system_effect="System")),
                Cell(texts(detection="Detection", recovery="Recovery")),
                Cell(list(self._likelihood(row, cells))),
                Cell(list(self._severity(cells))),
                verdict(result.risk, result.level, criteria),
                Cell(list(self._mitigations(row, cells))),
                verdict(result.residual_risk, result.residual_level, criteria, is_pending=result.residual_pending),
            ]
        )
        notes = [
            f"{field_named(name).label} could not be read: “{value['text']}”"
            for name, value in row.cells.items()
            if is_invalid(value)
        ]
        notes += [
            f"{field_named(name).label}: {cells[name]}"
            for name in ("comments", *self.study.own_columns)
            if cells.get(name)
        ]
        if notes:
            yield TableRow([Cell([]), Cell([Line("   ·   ".join(notes), "muted")], span=len(_COLUMNS) - 1)], "note")

    def _likelihood(self, row: NamedRow, cells: dict[str, Any]) -> Iterator[Line]:
        library, result = self.frame.library, row.assessment
        if cells.get("analysis"):
            yield Line(cells["analysis"], label="Analysis")
            cells = cells | {"hep": None, "probability": None, "psfs": (), "psf_value": None, "psf_description": ""}
            if overridden := [
                field_named(name).label
                for name in result.overridden
                if name in ("hep", "probability", "psfs", "psf_value")
            ]:
                yield Line(f"It overrides: {', '.join(overridden)}", "muted")
        if cells.get("hep"):
            hep = library.heps[cells["hep"]]
            yield Line(f"{exact(hep.value)}, {hep.name}" + " (overridden)" * ("hep" in result.overridden), label="HEP")
        if cells.get("probability") is not None:
            yield Line(f"{rounded(cells['probability'], 6)}, typed", label="N")
        for psf in map(library.psfs.__getitem__, cells.get("psfs", ())):
            remark = " (overridden)" * (psf.is_multiplier and "psfs" in result.overridden)
            yield Line(f"{'×' if psf.is_multiplier else '≥'}\xa0{exact(psf.value)}, {psf.name}{remark}", label="PSF")
        typed = "" if cells.get("psf_value") is None else f"×\xa0{rounded(cells['psf_value'], 6)}, typed"
        if typed or cells["psf_description"]:
            yield Line(", ".join(filter(None, [typed, cells["psf_description"]])), label="PSF")
        if result.probability is not None:
            linked = library.output(cells.get("analysis") or "")
            yield Line(rounded(result.probability), label=linked.kind.capitalize() if linked else "Probability")
        rate = (
            "blank, so 1" * (result.likelihood is not None)
            if cells.get("precondition_rate") is None
            else rounded(cells["precondition_rate"], 6)
        )
        if rate or cells["precondition_description"]:
            yield Line(", ".join(filter(None, [rate, cells["precondition_description"]])), label="Precondition")
        if result.likelihood_class:
            near = [bound for bound in self.bounds if 0.99 < (result.likelihood or 0) / bound < 1.01]
            value = (
                ""
                if result.likelihood is None
                else f"{scientific(result.likelihood, digits_apart(result.likelihood, near) if near else 3)}, "
            )
            yield Line(value + self.names["likelihood_class"][result.likelihood_class], "bold")

    def _severity(self, cells: dict[str, Any]) -> Iterator[Line]:
        if cells.get("severity"):
            yield Line(self.names["severity"][cells["severity"]])
        if cells.get("severity_ratio") is not None:
            yield Line(f"{rounded(cells['severity_ratio'], 6)}, typed", "muted")
        elif cells.get("severity"):
            yield Line(exact(self.ratios[cells["severity"]]), "muted")
        if cells.get("single_point_failure"):
            yield Line("Single-point failure")

    def _mitigations(self, row: NamedRow, cells: dict[str, Any]) -> Iterator[Line]:
        listed = [self.frame.mitigations[key] for key in cells.get("mitigations", ())]
        for item in listed:
            status = "" if item.status == "in_place" else f" ({item.status})"
            yield Line(item.name + status, label=f"×\xa0{exact(item.factor)}" if item.factor < 1 else "–")
        general = row.assessment.residual_risk_general
        if cells.get("residual_risk_general") is not None:
            yield Line(f"After general ones:\n{rounded(cells['residual_risk_general'])}, typed", "muted")
        elif general not in (None, row.assessment.risk, row.assessment.residual_risk):
            yield Line(f"After general ones:\n{risk_text(general, self.frame.criteria)}", "muted")
        if cells.get("residual_risk") is not None:
            yield Line(f"Residual {rounded(cells['residual_risk'])}, typed", "muted")
