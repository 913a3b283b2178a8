"""SPAR-H (NUREG/CR-6883), by its worksheets for operation at power."""

from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import create_model

from risk_engine import tables
from risk_engine.analyses.charts import Bars, Chart, Rule
from risk_engine.analyses.controls import Choice, Flag, Number, labelled
from risk_engine.analyses.method import Inputs, Method, Values, about, checked, given, product, refuse, step
from risk_engine.methods._dependence import DEPENDENCE, OWN_SHARE, dependent, formula
from risk_engine.result import DerivationStep
from risk_engine.worksheet import adjust

_TABLE = tables.read_yaml("spar-h")
_PSFS, _DEPENDENCE, _FLOOR = _TABLE["psfs"], _TABLE["dependence"], _TABLE["floor"]
_CERTAIN = "certain_failure"
_TITLES = labelled(*_PSFS["action"]) | {
    "experience_training": "Experience and training",
    "ergonomics_hmi": "Ergonomics and interface",
}
_CIRCUMSTANCES = ("same_crew", "close_in_time", "same_location", "additional_cues")


def _part(part: str) -> Any:
    def psf(name: str, levels: dict[str, Any]) -> Any:
        effects = {
            level: "certain failure" if value == _CERTAIN else f"× {given(value)}" for level, value in levels.items()
        }
        options = {level: f"{label} ({effects[level]})" for level, label in labelled(*levels).items()}
        return Annotated[str, Choice(options), about(_TITLES[name])], "nominal"

    return create_model(
        part.capitalize(), __base__=Inputs, **{name: psf(name, levels) for name, levels in _PSFS[part].items()}
    )


Diagnosis: Any = _part("diagnosis")
Action: Any = _part("action")


class Situation(Inputs):
    same_crew: Annotated[bool, Flag(), about("The same crew")] = False
    close_in_time: Annotated[bool, Flag(), about("Close in time")] = False
    same_location: Annotated[bool, Flag(), about("The same location")] = False
    additional_cues: Annotated[bool, Flag(), about("Additional cues")] = False
    error_number: Annotated[int, Number(lowest=2, highest=100, is_whole=True), about("Which error of the sequence")] = 2

    @property
    def level(self) -> str:
        row = next(
            row for row in _DEPENDENCE["rows"] if all(row[name] == getattr(self, name) for name in _CIRCUMSTANCES)
        )
        least = {2: "zero", 3: _DEPENDENCE["third_error_at_least"]}.get(
            self.error_number, _DEPENDENCE["fourth_error_at_least"]
        )
        return str(max(row["level"], least, key=list(OWN_SHARE).index))


class SparH(Method):
    KEY, TITLE = "spar_h", "SPAR-H"
    PURPOSE = "The probability that a diagnosis, an action or both fail, from eight performance-shaping factors."
    SOURCE = "SPAR-H (NUREG/CR-6883)"
    OUTPUTS = dict.fromkeys(["value", "diagnosis", "action", "without_dependence"], "probability")
    START = {"diagnosis": {}, "action": {}}

    diagnosis: Annotated[Diagnosis | None, about("Diagnosis", "Its nominal HEP is 0.01.")] = None
    action: Annotated[Action | None, about("Action", "Its nominal HEP is 0.001.")] = None
    dependence: Annotated[str, DEPENDENCE, about("Dependence", "On an earlier error.")] = "zero"
    situation: Annotated[
        Situation | None, about("Dependence from the situation", "In place of choosing its level.")
    ] = None

    def check(self) -> None:
        if not self._multipliers:
            raise refuse("diagnosis", "A diagnosis, an action or both are needed.")
        if self.situation and self.dependence != "zero":
            raise refuse("dependence", "Give its level or the situation, not both.")

    @property
    def _multipliers(self) -> dict[str, dict[str, Any]]:
        """Of each part that is there, those that are not 1."""
        return {
            part: {name: value for name, level in getattr(self, part) if (value := _PSFS[part][name][level]) != 1}
            for part in _PSFS
            if getattr(self, part) is not None
        }

    @property
    def _level(self) -> str:
        return self.situation.level if self.situation else self.dependence

    def calculate(self) -> Values:
        parts = {}
        for part, multipliers in self._multipliers.items():
            listed, nominal = list(multipliers.values()), _TABLE["nominal"][part]
            if _CERTAIN in listed:
                parts[part] = 1.0
            else:
                parts[part] = (
                    float(adjust(nominal, product(listed)))
                    if _is_adjusted(listed)
                    else min(nominal * product(listed), 1)
                )
        total = min(sum(parts.values()), 1)
        return {"value": max(dependent(total, self._level), _FLOOR), "without_dependence": total, **parts}

    def explain(self, values: Values) -> Iterator[DerivationStep]:
        parts, total = self._multipliers, values["without_dependence"]
        yield from (self._explain_part(part, multipliers, values[part]) for part, multipliers in parts.items())
        if len(parts) > 1:
            yield step(
                "without_dependence",
                "Both",
                total,
                "diagnosis + action, at most 1",
                " + ".join(given(values[part]) for part in parts),
            )
        yield step(
            "value",
            "Probability of failure",
            values["value"],
            f"{formula(self._level)}, at least {given(_FLOOR)}",
            formula(self._level, given(total)),
            notes=[
                f"With {self._level} dependence{', from the situation' * bool(self.situation)}."
                * (self._level != "zero")
            ],
            warnings=[
                f"It is raised to the method's floor, {given(_FLOOR)}." * (dependent(total, self._level) < _FLOOR)
            ],
            sources=[self.SOURCE],
        )

    def _explain_part(self, part: str, multipliers: dict[str, Any], value: float) -> DerivationStep:
        levels = {
            name: f"{_TITLES[name]}, {getattr(getattr(self, part), name).replace('_', ' ')}" for name in multipliers
        }
        listed, nominal, title = list(multipliers.values()), given(_TABLE["nominal"][part]), part.capitalize()
        if certain := [levels[name] for name, multiplier in multipliers.items() if multiplier == _CERTAIN]:
            return step(part, title, value, warnings=[f"{certain[0]}: the {part} is certain to fail."])
        notes = [f"{levels[name]}: × {given(multiplier)}" for name, multiplier in multipliers.items()] or [
            "Every PSF is nominal."
        ]
        composite = given(product(listed))
        if _is_adjusted(listed):
            notes.append("With three or more multipliers above 1, the adjustment applies.")
            return step(
                part,
                title,
                value,
                "N·C / (N·(C − 1) + 1)",
                f"{nominal} × {composite} / ({nominal} × ({composite} − 1) + 1)",
                notes=notes,
            )
        is_capped = _TABLE["nominal"][part] * product(listed) > 1
        return step(
            part,
            title,
            value,
            "N·C, at most 1",
            f"{nominal} × {composite}",
            notes=notes,
            warnings=[f"{title}: N·C is above 1, so it counts as 1." * is_capped],
        )

    def tables(self) -> list[str]:
        dependence = [checked("SPAR-H's dependence table", _DEPENDENCE["checked_against"])] * bool(self.situation)
        return [checked("SPAR-H's multipliers", _TABLE["checked_against"]), *dependence]

    def charts(self, values: Values) -> Iterator[Chart]:
        bars = [
            (f"{part.capitalize()}: {_TITLES[name].lower()}", float(multiplier))
            for part, multipliers in self._multipliers.items()
            for name, multiplier in multipliers.items()
            if multiplier != _CERTAIN
        ]
        if bars:
            yield Bars(
                title="The factors that are not nominal",
                axis="Multiplier",
                bars=bars,
                rules=[Rule("Nominal", 1)],
                is_log=True,
            )


def _is_adjusted(multipliers: list[float]) -> bool:
    return sum(multiplier > 1 for multiplier in multipliers) >= 3
