"""A frequency behind layers of defence (Sui 2009, equation 2)."""

from collections.abc import Iterator
from itertools import accumulate
from operator import mul
from typing import Annotated

from pydantic import PrivateAttr

from risk_engine.analyses.charts import Bars, Chart
from risk_engine.analyses.controls import FREQUENCY, PROBABILITY
from risk_engine.analyses.method import Method, Values, about, check_names, given, origin, refuse, step
from risk_engine.methods.fault_tree import listed
from risk_engine.result import DerivationStep, split_link
from risk_engine.trees.joint import SHARED_HELP, Joint
from risk_engine.trees.parts import NAMES


class Layers(Method):
    KEY, TITLE = "layers", "Layers of defence"
    PURPOSE = "How often a threat passes every one of several defences."
    SOURCE = "Sui 2009, equation 2"
    OUTPUTS = {"value": "frequency", "all_fail": "probability"}
    START = {"frequency": 0.01, "layers": {"Controller": 0.01}}

    frequency: Annotated[float, FREQUENCY, about("Frequency of the threat", "Per unit of the project's exposure.")]
    layers: Annotated[
        dict[str, Annotated[float, PROBABILITY]],
        about(
            "Layer",
            "In the order in which they act, each with the probability that it fails.",
            min_length=1,
            max_length=50,
        ),
    ]

    shared_events: Annotated[tuple[str, ...], NAMES, about("Shared events", SHARED_HELP)] = ()
    _joint: Joint = PrivateAttr()

    def check(self) -> None:
        check_names("layers", self.layers)
        if "from" in self.layers:
            raise refuse("layers.from", "A layer needs another name, since “from” makes a link.")
        self._joint = Joint(self.layers, self.shared_events, self._upstream)

    def calculate(self) -> Values:
        failing, joint = list(accumulate(self.layers.values(), mul)), self._joint
        if not joint.is_independent:
            literals = list(joint.literals.values())
            roots = [joint.logic.all_of(literals[: place + 1]) for place in range(len(literals))]
            failing = joint.probabilities(roots, self.layers, self._upstream)
        return {
            "value": self.frequency * failing[-1],
            "all_fail": failing[-1],
            "passing": [self.frequency * p for p in failing],
        }

    def explain(self, values: Values) -> Iterator[DerivationStep]:
        yield step("frequency", "The threat", self.frequency, notes=[origin("Frequency", self.frequency)])
        arriving, seen = self.frequency, dict[str, str]()
        for (name, fails), passing in zip(self.layers.items(), values["passing"], strict=True):
            source = split_link(getattr(fails, "link", ""))[0]
            twin = seen.setdefault(source, name) if source else name
            is_last, is_joint = name == list(self.layers)[-1], not self._joint.is_independent
            basis = (
                f"Solved jointly, since they share {listed(list(self.shared_events))}."
                if is_joint
                else "The layers are taken as independent."
            )
            yield step(
                f"layers.{name}",
                f"Passes {name}",
                passing,
                "what arrives × the layer's failure probability"
                + ", given that those before it have failed" * is_joint,
                f"{given(arriving)} × {given(passing / arriving if is_joint and arriving else fails)}",
                notes=[origin("It fails with", fails), basis * is_last],
                warnings=[
                    f"“{twin}” and “{name}” come from one analysis. Check that they fail independently."
                    * (twin != name and not is_joint),
                    *(self._joint.warnings(lambda *_: True) if is_last else ()),
                ],
                sources=[self.SOURCE * is_last],
            )
            arriving = passing

    def charts(self, values: Values) -> Iterator[Chart]:
        bars = [
            ("The threat", float(self.frequency)),
            *((f"Passes {name}", float(passing)) for name, passing in zip(self.layers, values["passing"], strict=True)),
        ]
        yield Bars(
            title="What passes each layer",
            axis=f"Per {self._criteria.exposure_unit}",
            bars=bars,
            rules=self.target_rules,
            is_log=True,
        )
