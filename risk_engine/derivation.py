"""How a row's numbers came about: steps with formula, values and source."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from risk_engine.criteria import UNKNOWN, Criteria, Level
from risk_engine.library import Hep, Library, Psf, builtin_library, verification_status
from risk_engine.matrix import SINGLE_POINT_RULE, published_matrix
from risk_engine.numbers import above, digits_apart, rounded, scientific
from risk_engine.result import DerivationStep, behind, split_link
from risk_engine.row import LIKELIHOOD_INPUTS, RESIDUAL_INPUTS, SEVERITY_INPUTS, Mitigation, Row
from risk_engine.worksheet import Calculation

_PAPER = "Matsuoka and Amai 2019"
_TYPED = "Typed in this row"
_WORKING_DIGITS = 5  # enough that redoing a step by hand gives its three digits


def explain(row: Row, library: Library | None = None, criteria: Criteria | None = None) -> list[DerivationStep]:
    """The steps from a row's inputs to its level and residuals.

    >>> steps = {step.key: step for step in explain(Row(hep="omission", precondition_rate=0.1, severity="major"))}
    >>> steps["risk"].working, steps["risk"].result
    ('1e-4 × 3.6e-5', '3.60e-9')
    """
    return list(_Explainer(row, library or builtin_library(), criteria or Criteria()).steps())


class _Explainer:
    def __init__(self, row: Row, library: Library, criteria: Criteria) -> None:
        self.row, self.library, self.criteria = row, library, criteria
        self.calculation = Calculation([row], library, criteria)
        self.assessment = self.calculation.assessments()[0]
        self.psfs = [library.psfs[key] for key in row.psfs]
        self.ratio = float(self.calculation.ratio[0])
        self.limits = (criteria.acceptable_limit, criteria.unacceptable_limit)

    def steps(self) -> Iterator[DerivationStep]:
        result = self.assessment
        if result.probability is not None:
            if self.row.analysis is None:
                yield from (self._nominal(), self._composite(), self._probability(result.probability))
            else:
                yield from self._analyses(self.row.analysis, result.probability)
            if result.likelihood is not None:
                yield self._likelihood(result.probability, result.likelihood)
        if result.likelihood_class is not None:
            yield self._likelihood_class()
        if not math.isnan(self.ratio):
            yield self._severity()
        if result.likelihood is not None and result.risk is not None:
            yield self._risk(result.likelihood, result.risk)
        yield self._level()
        if result.risk is not None:
            yield from self._residuals(result.risk)

    def _analyses(self, link: str, value: float) -> Iterator[DerivationStep]:
        """Those behind the row, each after those that it draws on."""
        name, output = split_link(link)
        for item in behind(self.library.analyses, name):
            analysis = self.library.analyses[item]
            steps = [replace(step, analysis=item) for step in analysis.derivation]
            yield from steps[:-1]
            yield replace(steps[-1], sources=[*steps[-1].sources, *analysis.tables])
        step = DerivationStep(key="probability", title=self._factor.capitalize(), value=value, result=rounded(value))
        step.sources = [f"The analysis “{name}”" + f", its output {output}" * bool(output)]
        if self._factor == "frequency":
            step.notes = ["It stands in the probability's place."]
        given = {"hep": "HEP", "probability": "typed probability", "psfs": "PSFs", "psf_value": "PSF value"}
        if overridden := [label for field, label in given.items() if field in self.assessment.overridden]:
            step.warnings = [f"Overrides the row's {', '.join(overridden)}."]
        yield step

    @property
    def _factor(self) -> str:
        linked = self.library.output(self.row.analysis) if self.row.analysis else None
        return linked.kind if linked else "probability"

    def _nominal(self) -> DerivationStep:
        value = float(self.calculation.nominal[0])
        step = DerivationStep(key="nominal", title="Nominal probability, N", value=value, result=_given(value))
        hep = None if self.row.hep is None else self.library.heps[self.row.hep]
        if hep and self.row.probability is None:
            step.notes, step.sources = [hep.name], [_cite(hep)]
        else:
            step.sources = [_TYPED]
            if hep:
                step.warnings = [f"Overrides the HEP “{hep.name}”, {_given(hep.value)}."]
        return step

    def _composite(self) -> DerivationStep:
        value = float(self.calculation.composite[0])
        step = DerivationStep(key="composite", title="Composite PSF, C", value=value, result=rounded(value, 6))
        multipliers = [psf for psf in self.psfs if psf.is_multiplier]
        listed = [f"{psf.name}, × {_given(psf.value)}" for psf in multipliers]
        if self.row.psf_value is not None:
            step.sources = [_TYPED]
            step.warnings = [f"Overrides the PSF {text}." for text in listed]
        elif multipliers:
            step.formula = "product of the PSF multipliers"
            step.working = " × ".join(_given(psf.value) for psf in multipliers) if len(multipliers) > 1 else ""
            step.notes, step.sources = listed, [_cite(psf, named=True) for psf in multipliers]
        else:
            step.notes = ["No PSF multiplier: C is 1."]
        return step

    def _probability(self, value: float) -> DerivationStep:
        nominal, composite = _given(float(self.calculation.nominal[0])), rounded(self.calculation.composite[0], 6)
        step = DerivationStep(
            key="probability",
            title="Adjusted probability",
            value=value,
            result=rounded(value, digits_apart(value, [1])),
            formula="N·C / (N·(C − 1) + 1)",
            working=f"{nominal} × {composite} / ({nominal} × ({composite} − 1) + 1)",
            sources=[f"SPAR-H (NUREG/CR-6883), as in {_PAPER}, equation 1"],
        )
        if floors := [psf for psf in self.psfs if not psf.is_multiplier]:
            floor, adjusted = max(floors, key=lambda psf: psf.value), float(self.calculation.adjusted[0])
            step.formula = f"the larger of {step.formula} and the PSF that is a probability"
            step.working = f"max({step.working}, {_given(floor.value)})"
            effect = "raises" if floor.value > adjusted else "does not lower"
            step.notes = [f"“{floor.name}” is a probability, {_given(floor.value)}: it {effect} {rounded(adjusted)}."]
            step.sources.append(_cite(floor, named=True))
        return step

    def _likelihood(self, probability: float, value: float) -> DerivationStep:
        bounds = [item.lower_bound for item in self.criteria.likelihood_classes]
        step = DerivationStep(
            key="likelihood",
            title=f"Likelihood per {self.criteria.exposure_unit}",
            value=value,
            result=scientific(value, digits_apart(value, bounds)),
            formula=f"precondition rate × {self._factor}",
            working=f"{_given(float(self.calculation.precondition[0]))} × {rounded(probability, _WORKING_DIGITS)}",
        )
        if self.row.precondition_rate is None:
            remarks = step.notes if self._factor == "frequency" else step.warnings
            remarks.append("The precondition rate is blank, so it counts as 1.")
        elif self._factor == "frequency" and self.row.precondition_rate != 1:
            step.warnings = ["The analysis gives a frequency already, so this must be a share or a count, not a rate."]
        if value == 0:
            step.warnings.append("An input of 0 says that this never happens.")
        return step

    def _likelihood_class(self) -> DerivationStep:
        index = int(self.calculation.likelihood_class[0])
        classes = self.criteria.likelihood_classes
        span = f"From {_given(classes[index].lower_bound)}"
        span += f" to below {_given(classes[index - 1].lower_bound)}." if index else " up."
        step = DerivationStep(
            key="likelihood_class", title="Likelihood class", result=classes[index].name, notes=[span]
        )
        step.sources = [classes[index].source or "No source given"]
        if self.assessment.likelihood is None:
            step.notes.append("Chosen in this row, which has no HEP or probability.")
        elif self.row.likelihood_class not in (None, classes[index].key):
            chosen = next(item for item in classes if item.key == self.row.likelihood_class)
            step.warnings = [f"The numbers override the class chosen in this row, {chosen.name}."]
        return step

    def _severity(self) -> DerivationStep:
        step = DerivationStep(key="severity", title="Severity ratio", value=self.ratio, result=_given(self.ratio))
        index = int(self.calculation.severity[0])
        severity = None if index == UNKNOWN else self.criteria.severities[index]
        if severity and self.row.severity_ratio is None:
            step.notes, step.sources = [severity.name], [severity.source or "No source given"]
        else:
            step.sources = [_TYPED]
            step.warnings = [
                f"Overrides the ratio of {severity.name}, {_given(severity.ratio)}."
                if severity
                else "With no severity class, the row has no place on the matrix."
            ]
            ratios = {item.name: abs(math.log(item.ratio / self.ratio)) for item in self.criteria.severities}
            if severity and (nearest := min(ratios, key=ratios.__getitem__)) != severity.name:
                step.warnings.append(
                    f"The typed ratio is nearest to {nearest}, so the row's level may not fit its cell."
                )
        return step

    def _risk(self, likelihood: float, value: float) -> DerivationStep:
        return DerivationStep(
            key="risk",
            title="Risk index",
            value=value,
            result=self._against_limits(value),
            formula="likelihood × severity ratio",
            working=f"{rounded(likelihood, _WORKING_DIGITS)} × {_given(self.ratio)}",
            sources=[f"{_PAPER}, section 5.2"],
        )

    def _level(self) -> DerivationStep:
        level, risk = self.assessment.level, self.assessment.risk
        step = DerivationStep(key="level", title="Level", result=level.label if level else "Unassessed")
        if level is None:
            step.warnings = list(self._lacking())
        elif self.criteria.matrix != "quantified":
            self._describe_published_cell(step)
        else:
            step.sources = [self.criteria.limits_source or "No source given"]
            if risk is None:
                self._describe_range(step)
            else:
                step.working = self._between_limits(risk, level)
        if risk is None and level is not None:
            step.warnings.append("With no index, the row is left out of the totals.")
        has_typed_residual = self.row.residual_risk is not None or self.row.residual_risk_general is not None
        if risk is None and (self.row.mitigations or has_typed_residual):
            step.warnings.append("Mitigations and typed residuals earn nothing until the row has an index.")
        return step

    def _lacking(self) -> Iterator[str]:
        if spoilt := sorted((LIKELIHOOD_INPUTS | SEVERITY_INPUTS).intersection(self.row.invalid)):
            yield f"Correct what could not be read: {', '.join(spoilt).replace('_', ' ')}."
            return
        if self.row.analysis and self.assessment.probability is None:
            name = split_link(self.row.analysis)[0]
            problem = self.library.analyses[name].problem
            yield f"The analysis “{name}” was refused. {problem}" if problem else f"The analysis “{name}” is pending."
        elif self.assessment.likelihood_class is None:
            yield "It needs a HEP, a probability, an analysis or a likelihood class."
        if self.row.severity is None and (self.row.severity_ratio is None or self.criteria.matrix != "quantified"):
            yield "It needs a severity."

    def _describe_published_cell(self, step: DerivationStep) -> None:
        matrix = published_matrix(self.criteria.matrix)
        line, column = int(self.calculation.severity[0]), int(self.calculation.likelihood_class[0])
        step.notes = [
            f"Cell {matrix.codes[line][column]} of the {matrix.name}: "
            f"{matrix.severities[line]}, {matrix.likelihoods[column]}."
        ]
        step.sources = [f"{matrix.source}. {verification_status(matrix.checked_against)}"]
        if len(matrix.levels[line][column]) > 1:
            marked = "is" if self.row.single_point_failure else "is not"
            step.warnings = [f"{SINGLE_POINT_RULE} This row {marked} marked as one."]

    def _describe_range(self, step: DerivationStep) -> None:
        index = int(self.calculation.likelihood_class[0])
        lower = self.criteria.likelihood_classes[index].lower_bound * self.ratio
        upper = self.criteria.upper_bounds[index] * self.ratio
        step.formula = "the worst level within the row's classes"
        step.notes = [
            f"They span {self._against_limits(lower)} to {self._against_limits(upper)}; "
            f"the limits are {_given(self.limits[0])} and {_given(self.limits[1])}."
        ]

    def _residuals(self, risk: float) -> Iterator[DerivationStep]:
        row, result = self.row, self.assessment
        if not RESIDUAL_INPUTS.isdisjoint(row.invalid):
            step = self._residual("residual_risk", "Residual risk", risk, [], pending=False)
            step.warnings = ["No reduction is credited until what could not be read is corrected."]
            yield step
            return
        general = [item for item in row.mitigations if item.scope == "general"]
        if general or row.residual_risk_general is not None:
            title = "Residual risk, general mitigations"
            yield self._residual("residual_risk_general", title, risk, general, result.residual_general_pending)
        if row.mitigations or row.residual_risk is not None or row.residual_risk_general is not None:
            step = self._residual("residual_risk", "Residual risk", risk, row.mitigations, result.residual_pending)
            if above(result.residual_risk or 0, result.residual_risk_general or 0) and row.residual_risk is None:
                step.warnings.append("The typed residual after general mitigations is lower, but does not count here.")
            if result.residual_level:
                step.notes.append(f"After mitigation: {result.residual_level.label.lower()}.")
            yield step

    def _residual(
        self, key: str, title: str, risk: float, mitigations: Sequence[Mitigation], pending: bool
    ) -> DerivationStep:
        value: float = getattr(self.assessment, key)
        step = DerivationStep(key=key, title=title, value=value, result=self._against_limits(value))
        step.notes = [_describe_mitigation(item) for item in mitigations]
        credited = [item for item in mitigations if item.factor < 1]
        if getattr(self.row, key) is not None and RESIDUAL_INPUTS.isdisjoint(self.row.invalid):
            step.sources = [_TYPED]
            if credited:
                step.warnings.append("Overrides what the mitigations give.")
            if not mitigations:
                step.warnings.append("The row lists no mitigation that would explain it.")
            if above(value, risk):
                step.warnings.append("It is higher than the risk before mitigation.")
        elif credited:
            step.formula = "risk × each mitigation's failure probability"
            step.working = " × ".join([rounded(risk, _WORKING_DIGITS), *(_given(item.factor) for item in credited)])
            step.sources = [f"{item.name}: {item.source or 'no source given'}" for item in credited]
        if pending:
            step.warnings.append("It leans on a mitigation that is not yet in place.")
        return step

    def _against_limits(self, risk: float) -> str:
        return scientific(risk, digits_apart(risk, self.limits))

    def _between_limits(self, risk: float, level: Level) -> str:
        shown, (low, high) = self._against_limits(risk), map(_given, self.limits)
        return {
            Level.ACCEPTABLE: f"{shown} ≤ {low}",
            Level.WITH_MITIGATION: f"{low} < {shown} < {high}",
            Level.UNACCEPTABLE: f"{shown} ≥ {high}",
        }[level]


def _given(value: float) -> str:
    """An input as it was typed, but a fraction's 17 digits cut to what can be read."""
    return rounded(value, 7)


def _cite(entry: Hep | Psf, *, named: bool = False) -> str:
    citation = f"{entry.source or 'No source given'}. {verification_status(entry.checked_against)}".strip()
    return f"{entry.name}: {citation}" if named else citation


def _describe_mitigation(item: Mitigation) -> str:
    if item.status == "rejected":
        return f"{item.name}: rejected, so it earns nothing."
    if item.failure_probability is None:
        return f"{item.name}: no failure probability, so it earns nothing."
    return f"{item.name}, × {_given(item.failure_probability)} ({item.status.replace('_', ' ')})"
