"""The Cognitive Reliability and Error Analysis Method (Hollnagel 1998), extended form."""

from collections.abc import Iterator
from typing import Annotated, Any

import numpy as np
from pydantic import create_model

from risk_engine import tables
from risk_engine.analyses.charts import Chart, Grid
from risk_engine.analyses.controls import POSITIVE, PROBABILITY, Choice, Number, labelled
from risk_engine.analyses.method import (
    Inputs,
    Method,
    NamedLine,
    Values,
    about,
    any_of,
    checked,
    given,
    name_of,
    origin,
    others,
    product,
    step,
)
from risk_engine.numbers import rounded
from risk_engine.result import DerivationStep

_TABLE = tables.read_yaml("cream")
_FAILURES = {row["code"]: row for row in _TABLE["failures"]["rows"]}
_LEVELS = {name: {row["level"]: row for row in rows} for name, rows in _TABLE["conditions"]["levels"].items()}
_MODES, _ACTIVITIES = _TABLE["control_modes"], _TABLE["activities"]["functions"]
_FUNCTIONS = ["observation", "interpretation", "planning", "execution"]
_TITLES = labelled(*_LEVELS) | {
    "mmi_support": "Interface and operational support",
    "procedures": "Procedures and plans",
    "training_experience": "Training and experience",
}


def _condition(name: str) -> Any:
    effects = {"improved": " (improves)", "reduced": " (reduces)", "not_significant": ""}
    options = {
        level: label + effects[_LEVELS[name][level]["effect"]] for level, label in labelled(*_LEVELS[name]).items()
    }
    return Annotated[str | None, Choice(options), about(_TITLES[name])], None


Conditions: Any = create_model("CreamConditions", __base__=Inputs, **{name: _condition(name) for name in _LEVELS})


class CreamStep(NamedLine):
    activity: Annotated[str | None, Choice(labelled(*_ACTIVITIES)), about("Activity")] = None
    failure: Annotated[
        str, Choice({code: f"{code} {row['name']}" for code, row in _FAILURES.items()}), about("Likeliest failure")
    ]
    basic: Annotated[float | None, PROBABILITY, about("Own basic value", "It overrides the table's.")] = None
    weight: Annotated[float | None, POSITIVE, about("Own weight", "It overrides that of the conditions.")] = None


class Cream(Method):
    KEY, TITLE = "cream", "CREAM"
    PURPOSE = "The probability that a task fails, from its cognitive steps and the nine conditions of work."
    SOURCE = "Hollnagel 1998, as in Zhang et al. 2022, equations 1 and 2, and Sui 2009"
    OUTPUTS = {
        "value": "probability",
        "single_attempt": "probability",
        **others("control_mode", "reduced", "improved", "interval_lower", "interval_upper"),
    }
    START = {"steps": [{"activity": "monitor", "failure": "O3"}]}

    conditions: Annotated[Conditions, about("Conditions", "One that is left out is neutral.")] = (
        Conditions.model_construct()
    )
    steps: Annotated[list[CreamStep], about("Step", min_length=1, max_length=100)]
    attempts: Annotated[
        int,
        Number(lowest=1, highest=20, is_whole=True),
        about("Attempts", "How often the whole task can be tried in time."),
    ] = 1

    @property
    def _chosen(self) -> dict[str, dict[str, Any]]:
        return {name: _LEVELS[name][level] for name, level in self.conditions if level}

    def calculate(self) -> Values:
        chosen = self._chosen.values()
        weights = {function: product([row[function] for row in chosen]) for function in _FUNCTIONS}
        factors = [
            (
                _FAILURES[item.failure]["basic"] if item.basic is None else item.basic,
                item.weight or weights[_FAILURES[item.failure]["function"]],
            )
            for item in self.steps
        ]
        failing = [np.minimum(basic * weight, 1) for basic, weight in factors]
        reduced, improved = (sum(row["effect"] == effect for row in chosen) for effect in ("reduced", "improved"))
        mode, single = _MODES["by_improved_then_reduced"][improved][reduced], any_of(failing)
        lower, upper = _MODES["intervals"][mode]
        control = {
            "control_mode": mode,
            "reduced": reduced,
            "improved": improved,
            "interval_lower": lower,
            "interval_upper": upper,
        }
        return {
            "value": single**self.attempts,
            "single_attempt": single,
            "weights": weights,
            "factors": factors,
            "failing": failing,
            **control,
        }

    def explain(self, values: Values) -> Iterator[DerivationStep]:
        interval = f"{given(values['interval_lower'])} to {given(values['interval_upper'])}"
        yield DerivationStep(
            key="control_mode",
            title="Control mode",
            result=values["control_mode"].capitalize(),
            notes=[
                f"Conditions that reduce reliability: {values['reduced']}; that improve it: {values['improved']}. "
                f"The mode's interval is {interval}."
            ],
        )
        used = {_FAILURES[item.failure]["function"] for item in self.steps if item.weight is None}
        for function in filter(used.__contains__, _FUNCTIONS):
            if acting := {name: row for name, row in self._chosen.items() if row[function] != 1}:
                notes = [
                    f"{_TITLES[name]}, {row['level'].replace('_', ' ')}: × {given(row[function])}"
                    for name, row in acting.items()
                ]
                working = " × ".join(given(row[function]) for row in acting.values()) if len(acting) > 1 else ""
                yield step(
                    f"weight.{function}",
                    f"Weight for {function}",
                    values["weights"][function],
                    "product of the conditions' weights",
                    working,
                    notes=notes,
                )
        for index in range(len(self.steps)):
            yield self._explain_step(index, values)
        is_outside = not values["interval_lower"] <= values["single_attempt"] <= values["interval_upper"]
        yield step(
            "single_attempt",
            "One attempt fails",
            values["single_attempt"],
            "1 − Π(1 − p)",
            "1 − " + "".join(f"(1 − {given(p)})" for p in values["failing"]),
            warnings=[f"It lies outside the {values['control_mode']} mode's interval, {interval}." * bool(is_outside)],
            sources=[self.SOURCE],
        )
        if self.attempts > 1:
            working = f"{given(values['single_attempt'])}^{self.attempts}"
            yield step(
                "value",
                f"All {self.attempts} attempts fail",
                values["value"],
                "one attempt ^ attempts",
                working,
                warnings=["The attempts are taken as independent."],
            )

    def _explain_step(self, index: int, values: Values) -> DerivationStep:
        item, (basic, weight) = self.steps[index], values["factors"][index]
        failure, name = _FAILURES[item.failure], name_of(item, "Step", index)
        function = failure["function"]
        is_foreign = item.activity is not None and function not in _ACTIVITIES[item.activity]
        return step(
            f"steps.{index}",
            name,
            values["failing"][index],
            "basic value × weight, at most 1",
            f"{given(basic)} × {given(weight)}",
            notes=[f"{item.failure}, {failure['name'].lower()} ({function}).", origin("Basic value", item.basic)],
            warnings=[
                f"{name}: its basic value overrides the table's {given(failure['basic'])}." * (item.basic is not None),
                f"{name}: its weight overrides the conditions' {given(values['weights'][function])}."
                * bool(item.weight),
                f"{name}: the product is above 1, so it counts as 1." * (basic * weight > 1),
                f"{name}: to {item.activity} does not involve {function}." * is_foreign,
            ],
        )

    def tables(self) -> list[str]:
        titles = {
            "failures": "failure types",
            "conditions": "condition weights",
            "control_modes": "control modes",
            "activities": "activities",
        }
        return [checked(f"CREAM's {title}", _TABLE[key]["checked_against"]) for key, title in titles.items()]

    def charts(self, values: Values) -> Iterator[Chart]:
        modes, lines = list(_MODES["intervals"]), _MODES["by_improved_then_reduced"]
        marks = {"strategic": "St", "tactical": "T", "opportunistic": "O", "scrambled": "Sc"}
        counts = sorted(lines, reverse=True)
        yield Grid(
            title=f"Control mode: {values['control_mode']}",
            columns=[str(count) for count in range(len(lines[0]))],
            rows=[str(count) for count in counts],
            cells=[[(marks[mode], modes.index(mode)) for mode in lines[count]] for count in counts],
            marked=[(counts.index(values["improved"]), values["reduced"])],
            corner=("Conditions that improve", "Conditions that reduce"),
            key=", ".join(f"{mark} {mode}" for mode, mark in marks.items()),
        )
        failing = [_FUNCTIONS.index(_FAILURES[item.failure]["function"]) for item in self.steps]
        yield Grid(
            title="Steps by activity and function",
            columns=[function.capitalize() for function in _FUNCTIONS],
            rows=[
                name_of(item, "Step", index) + f" ({item.activity})" * bool(item.activity)
                for index, item in enumerate(self.steps)
            ],
            cells=[
                [
                    (f"{item.failure}: {rounded(p)}", 2)
                    if place == column
                    else ("●", 1)
                    if function in _ACTIVITIES.get(item.activity, ())
                    else ("", 0)
                    for place, function in enumerate(_FUNCTIONS)
                ]
                for item, p, column in zip(self.steps, values["failing"], failing, strict=True)
            ],
            key="● another function that the activity involves",
        )
