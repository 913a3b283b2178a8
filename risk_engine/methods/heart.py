"""HEART (Williams 1988), and CARA (Kirwan and Gibson 2007), its form for air traffic control."""

from collections.abc import Iterator
from typing import Annotated, Any

import numpy as np

from risk_engine import tables
from risk_engine.analyses.charts import Bars, Chart
from risk_engine.analyses.controls import PROBABILITY, SHARE, Choice, Number
from risk_engine.analyses.method import Line, Method, Values, about, checked, given, origin, product, refuse, step
from risk_engine.result import Definition, DerivationStep

_TABLES = tables.read_yaml("heart-cara")
_TASKS = {name: {row["code"]: row for row in table["tasks"]} for name, table in _TABLES.items()}
_CONDITIONS = {name: {row["epc"]: row for row in table["conditions"]} for name, table in _TABLES.items()}
_SOURCES = {"heart": "HEART (Williams 1988)", "cara": "CARA (Kirwan and Gibson 2007)"}


def _table(definition: Definition) -> str:
    return "cara" if str(definition.get("table")).strip().lower() == "cara" else "heart"


def _tasks(definition: Definition) -> dict[str, str]:
    return {
        code: f"{code}: {row['label']} ({given(row['nominal'])})" for code, row in _TASKS[_table(definition)].items()
    }


def _conditions(definition: Definition) -> dict[int, str]:
    return {
        epc: f"{epc}: {row['label']} (× {given(row['max_effect'])})"
        for epc, row in _CONDITIONS[_table(definition)].items()
    }


class Condition(Line):
    epc: Annotated[int, Choice(_conditions), about("Error-producing condition")]
    proportion: Annotated[float, SHARE, about("Proportion", "Of its greatest effect, from 0 to 1.")]
    max_effect: Annotated[
        float | None, Number(lowest=1, highest=1000), about("Own greatest effect", "It overrides the table's.")
    ] = None


class Heart(Method):
    KEY, TITLE = "heart", "HEART or CARA"
    PURPOSE = "The probability of an error, from a generic task type and the conditions that make errors likelier."
    SOURCE = "Williams 1988; Kirwan and Gibson 2007"
    OUTPUTS = {"value": "probability", "nominal": "probability", "multiplier": "other"}
    START = {"table": "cara", "task": "C1"}

    table: Annotated[
        str,
        Choice({"heart": "HEART", "cara": "CARA, for air traffic control"}, governs=("task", "epc")),
        about("Table", "Each has its own codes: choose it first."),
    ] = "heart"
    task: Annotated[str, Choice(_tasks), about("Generic task type")]
    nominal: Annotated[float | None, PROBABILITY, about("Own nominal probability", "It overrides the table's.")] = None
    conditions: Annotated[list[Condition], about("Condition", max_length=40)] = []

    def check(self) -> None:
        numbers = [condition.epc for condition in self.conditions]
        for index, number in enumerate(numbers):
            if number in numbers[:index]:
                raise refuse(f"conditions.{index}.epc", f"Condition {number} is listed twice.")

    def _row(self, condition: Condition) -> dict[str, Any]:
        return _CONDITIONS[self.table][condition.epc]

    def calculate(self) -> Values:
        nominal = _TASKS[self.table][self.task]["nominal"] if self.nominal is None else self.nominal
        effects = [
            ((item.max_effect or self._row(item)["max_effect"]) - 1) * item.proportion + 1 for item in self.conditions
        ]
        return {
            "value": np.minimum(nominal * product(effects), 1),
            "nominal": nominal,
            "multiplier": product(effects),
            "effects": effects,
        }

    def explain(self, values: Values) -> Iterator[DerivationStep]:
        task = _TASKS[self.table][self.task]
        yield step(
            "nominal",
            "Nominal probability",
            values["nominal"],
            notes=[f"Task type {self.task}: {task['label']}.", origin("Own value", self.nominal)],
            warnings=[
                f"The nominal probability overrides the table's {given(task['nominal'])}." * (self.nominal is not None)
            ],
        )
        for index, (item, effect) in enumerate(zip(self.conditions, values["effects"], strict=True)):
            row = self._row(item)
            yield step(
                f"conditions.{index}",
                f"Condition {item.epc}, {row['label']}",
                effect,
                "(greatest effect − 1) × proportion + 1",
                f"({given(item.max_effect or row['max_effect'])} − 1) × {given(item.proportion)} + 1",
                warnings=[
                    f"Condition {item.epc}: its effect overrides the table's {given(row['max_effect'])}."
                    * bool(item.max_effect)
                ],
            )
        yield step(
            "value",
            "Probability of error",
            values["value"],
            "nominal × each effect, at most 1",
            " × ".join(map(given, [values["nominal"], *values["effects"]])),
            warnings=["The product is above 1, so it counts as 1." * (values["nominal"] * values["multiplier"] > 1)],
            sources=[_SOURCES[self.table]],
        )

    def tables(self) -> list[str]:
        return [checked(f"{self.table.upper()}'s task types and conditions", _TABLES[self.table]["checked_against"])]

    def charts(self, values: Values) -> Iterator[Chart]:
        bars = [
            (f"{item.epc}: {self._row(item)['label']}", effect)
            for item, effect in zip(self.conditions, values["effects"], strict=True)
        ]
        if bars:
            yield Bars(title="The conditions' effects", axis="Multiplier", bars=sorted(bars, key=lambda bar: -bar[1]))
