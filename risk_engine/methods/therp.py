"""The Technique for Human Error Rate Prediction, as Zhang et al. 2022 apply it."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np

from risk_engine.analyses.charts import Chart, Fork, Forks
from risk_engine.analyses.controls import POSITIVE, PROBABILITY, Choice
from risk_engine.analyses.method import (
    Method,
    NamedLine,
    Values,
    about,
    any_of,
    checked,
    given,
    name_of,
    origin,
    product,
    refuse,
    step,
)
from risk_engine.methods._dependence import DEPENDENCE, OWN_SHARE, dependent, formula
from risk_engine.result import DerivationStep

_LOGIC = Choice({"series": "Series: any failure fails", "parallel": "Parallel: all must fail"})


class Task(NamedLine):
    hep: Annotated[float, PROBABILITY, about("HEP")]
    psf: Annotated[float, POSITIVE, about("PSF")] = 1
    dependence: Annotated[str, DEPENDENCE, about("Dependence on the task before")] = "zero"


class Therp(Method):
    KEY, TITLE = "therp", "THERP"
    PURPOSE = "The probability that a sequence of tasks fails, with dependence between them."
    SOURCE = "Swain and Guttmann 1983, as in Zhang et al. 2022"
    OUTPUTS = {"value": "probability", "sequence": "probability"}
    START = {"logic": "series", "tasks": [{"name": "", "hep": 0.003}]}

    logic: Annotated[str, _LOGIC, about("Logic")] = "series"
    tasks: Annotated[list[Task], about("Task", min_length=1, max_length=100)]
    dependence: Annotated[
        str, DEPENDENCE, about("Dependence of the whole", "On a failure that comes before this sequence.")
    ] = "zero"

    def check(self) -> None:
        if self.tasks[0].dependence != "zero":
            raise refuse("tasks.0.dependence", "The first task has none before it. Use the dependence of the whole.")

    def calculate(self) -> Values:
        alone = [np.minimum(task.hep * task.psf, 1) for task in self.tasks]
        if self.logic == "series":
            # 1 − dependent(1 − p), in a form that keeps a small p.
            failing = [OWN_SHARE[task.dependence] * p for task, p in zip(self.tasks, alone, strict=True)]
        else:
            failing = [dependent(p, task.dependence) for task, p in zip(self.tasks, alone, strict=True)]
        sequence = any_of(failing) if self.logic == "series" else product(failing)
        return {"value": dependent(sequence, self.dependence), "sequence": sequence, "alone": alone, "failing": failing}

    def explain(self, values: Values) -> Iterator[DerivationStep]:
        is_series = self.logic == "series"
        for index, (task, alone, failing) in enumerate(
            zip(self.tasks, values["alone"], values["failing"], strict=True)
        ):
            general, working = "HEP × PSF, at most 1", f"{given(task.hep)} × {given(task.psf)}"
            if task.dependence != "zero":
                success = "1 − " * is_series
                general = f"p = {general}; then {success}{formula(task.dependence, '(1 − p)' if is_series else 'p')}"
                working += (
                    f"; {success}{formula(task.dependence, f'(1 − {given(alone)})' if is_series else given(alone))}"
                )
            name, before = name_of(task, "Task", index), "succeeded" if is_series else "failed"
            yield step(
                f"tasks.{index}",
                name,
                failing,
                general,
                working,
                notes=[
                    origin("HEP", task.hep),
                    f"With {task.dependence} dependence on the task before, which {before}."
                    * (task.dependence != "zero"),
                ],
                warnings=[
                    f"{name}: HEP × PSF is above 1, so it counts as 1." * (task.hep * task.psf > 1),
                    f"{name}: in series, dependence lowers its failure probability from {given(alone)} to "
                    f"{given(failing)}. Zero dependence is the cautious choice." * bool(is_series and failing < alone),
                ],
            )
        terms = [f"(1 − {given(p)})" if is_series else given(p) for p in values["failing"]]
        general, working = ("1 − Π(1 − p)", f"1 − {''.join(terms)}") if is_series else ("Π p", " × ".join(terms))
        yield step(
            "sequence", f"The sequence, in {self.logic}", values["sequence"], general, working, sources=[self.SOURCE]
        )
        if self.dependence != "zero":
            yield step(
                "value",
                f"With {self.dependence} dependence of the whole",
                values["value"],
                formula(self.dependence),
                formula(self.dependence, given(values["sequence"])),
                warnings=["The value holds only given that the earlier failure has happened."],
            )

    def tables(self) -> list[str]:
        return [checked("THERP's dependence equations", "Zhang et al. 2022, section 1")]

    def charts(self, values: Values) -> Iterator[Chart]:
        is_series, reached, forks = self.logic == "series", 1.0, []
        for index, (task, failing) in enumerate(zip(self.tasks, map(float, values["failing"]), strict=True)):
            onward, ending = (1 - failing, failing) if is_series else (failing, 1 - failing)
            forks.append(Fork(name_of(task, "Task", index), onward, ending, reached * ending))
            reached *= onward
        yield Forks(title="The THERP tree", forks=forks, ends_in_failure=is_series, last=reached)
