"""Event trees: what follows an initiating event as barriers work or fail."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any

from pydantic import PrivateAttr

from risk_engine.analyses.charts import Chart, OnMatrix
from risk_engine.analyses.controls import FREQUENCY, NAME, NOTE, PROBABILITY, shown
from risk_engine.analyses.method import Line, Method, Values, about, given, origin, refuse, step
from risk_engine.methods.fault_tree import RESERVED, listed
from risk_engine.result import AnalysisResult, DerivationStep, Kind
from risk_engine.row import Row
from risk_engine.trees.event_pictures import event_tree_chart, paths_to
from risk_engine.trees.joint import SHARED_HELP, Joint
from risk_engine.trees.logic import TRUE
from risk_engine.trees.parts import NAMES, after_their_inputs, check_node_names
from risk_engine.worksheet import assess

HARMLESS = "none"
MOST_BARRIERS = 1000
_LISTED = 20


class Barrier(Line):
    label: Annotated[str, NOTE, about("What it is")] = ""
    fails: Annotated[float, PROBABILITY, about("Probability that it fails")]
    on_success: Annotated[str, NAME, about("If it works")]
    on_failure: Annotated[str, NAME, about("If it fails")]


class Outcome(Line):
    label: Annotated[str, NOTE, about("What it is")] = ""
    severity: Annotated[str, NAME, about("Severity", f"The key of a severity, or {HARMLESS}.")] = ""


class EventTree(Method):
    KEY, TITLE = "event_tree", "Event tree"
    PURPOSE = "How often each outcome follows an initiating event, as barriers work or fail."
    SOURCE = "Exact, on a binary decision diagram"
    OUTPUTS = {"value": "frequency"}
    START = {
        "frequency": 0.001,
        "start": "B1",
        "barriers": {"B1": {"fails": 0.01, "on_success": "O1", "on_failure": "O2"}},
        "outcomes": {"O1": {}, "O2": {}},
    }
    DRAWN = ("start", "barriers", "outcomes")

    frequency: Annotated[float, FREQUENCY, about("Initiating frequency", "Per unit of the project's exposure.")]
    start: Annotated[str, NAME, about("First barrier")]
    barriers: Annotated[dict[str, Barrier], about("Barrier", min_length=1, max_length=MOST_BARRIERS)]
    outcomes: Annotated[dict[str, Outcome], about("Outcome", min_length=1, max_length=MOST_BARRIERS)]
    shared_events: Annotated[tuple[str, ...], NAMES, about("Shared events", SHARED_HELP)] = ()
    _joint: Joint = PrivateAttr()
    _reached: dict[str, int] = PrivateAttr()  # the literal of each barrier and outcome that a path leads to
    _warnings: list[str] = PrivateAttr()

    def check(self) -> None:
        check_node_names("barriers", self.barriers)
        check_node_names("outcomes", self.outcomes)
        for name, outcome in self.outcomes.items():
            if name in (*RESERVED, *self.barriers):
                raise refuse(
                    f"outcomes.{name}", f"An outcome cannot be named like a barrier, or {', '.join(RESERVED)}."
                )
            if outcome.severity not in ("", *self._ratios):
                raise refuse(
                    f"outcomes.{name}.severity",
                    f"One of {', '.join(self._ratios)} is needed, not {shown(outcome.severity)}.",
                )
        if self.start not in self.barriers:
            raise refuse("start", f"There is no barrier {shown(self.start)}.")
        for name, barrier in self.barriers.items():
            for side in ("on_success", "on_failure"):
                if (target := getattr(barrier, side)) not in self.barriers and target not in self.outcomes:
                    raise refuse(f"barriers.{name}.{side}", f"There is no barrier or outcome {shown(target)}.")
        self._joint = Joint(self.fails, self.shared_events, self._upstream)
        self._follow_paths()

    def _follow_paths(self) -> None:
        following = {name: (item.on_success, item.on_failure) for name, item in self.barriers.items()}
        logic, ways, before = self._joint.logic, {self.start: [TRUE]}, {name: set[str]() for name in following}
        for name in (name for name in after_their_inputs("barriers", following)[::-1] if name in ways):
            for target, sign in zip(following[name], (-1, 1), strict=True):
                ways.setdefault(target, []).append(
                    logic.all_of([logic.any_of(ways[name]), sign * self._joint.literals[name]])
                )
                before.get(target, set()).update(before[name], [name])
        self._reached = {name: logic.any_of(literals) for name, literals in ways.items()}
        unused = [name for name in (*self.barriers, *self.outcomes) if name not in ways]
        unrated = [name for name, outcome in self.outcomes.items() if not outcome.severity]
        self._warnings = [
            *self._joint.warnings(lambda first, second: first in before[second] or second in before[first]),
            f"No path leads to {listed(unused)}." * bool(unused),
            f"There is no risk index until these have a severity: {listed(unrated)}." * bool(unrated),
        ]

    @property
    def fails(self) -> dict[str, Any]:
        return {name: barrier.fails for name, barrier in self.barriers.items()}

    @property
    def _ratios(self) -> dict[str, float]:
        """From the most severe down."""
        return (
            {item.key: item.ratio for item in self._criteria.severities}
            | {HARMLESS: 0}
            | {item.key: item.ratio for item in self._criteria.severities if item.key == HARMLESS}
        )

    @property
    def _worst(self) -> list[str]:
        """While an outcome has no severity, the one at which every barrier on the way has failed."""
        rated = {name: list(self._ratios).index(item.severity) for name, item in self.outcomes.items() if item.severity}
        if len(rated) == len(self.outcomes):
            rated = {name: rank for name, rank in rated.items() if name in self._reached}
            return [name for name, rank in rated.items() if rank == min(rated.values())]
        name = self.start
        while name in self.barriers:
            name = self.barriers[name].on_failure
        return [name]

    def path_probabilities(self, paths: list[tuple[tuple[str, bool], ...]]) -> list[float]:
        """A path lists barriers, each with whether it fails."""
        logic, literals = self._joint.logic, self._joint.literals
        roots = [logic.all_of(literals[name] * (1 if fails else -1) for name, fails in path) for path in paths]
        return self._joint.probabilities(roots, self.fails, self._upstream)

    def kinds(self) -> Mapping[str, Kind]:
        kinds: dict[str, Kind] = dict.fromkeys(["value", *self.outcomes], "frequency")
        return kinds | {"risk": "other"}  # a row would weigh it by a severity again

    def calculate(self) -> Values:
        roots = [self._reached.get(name, -TRUE) for name in self.outcomes]
        chances = self._joint.probabilities(roots, self.fails, self._upstream)
        values = {name: self.frequency * chance for name, chance in zip(self.outcomes, chances, strict=True)}
        if all(outcome.severity for outcome in self.outcomes.values()):
            values["risk"] = sum(
                values[name] * self._ratios[outcome.severity] for name, outcome in self.outcomes.items()
            )
        return values | {"value": sum(values[name] for name in self._worst)}

    def details(self, values: Values) -> dict[str, Any]:
        classes = {item.key for item in self._criteria.severities}
        rated = {name: item.severity for name, item in self.outcomes.items() if item.severity in classes}
        rows = [
            Row(
                probability=1, precondition_rate=min(max(values[name], 0), 1e15) * (values[name] > 1e-100), severity=key
            )
            for name, key in rated.items()
        ]
        return {
            "outcomes": [
                {
                    "outcome": name,
                    "frequency": values[name],
                    "severity": key,
                    "likelihood_class": found.likelihood_class,
                    "risk": found.risk,
                    "level": found.level,
                }
                for (name, key), found in zip(rated.items(), assess(rows, criteria=self._criteria), strict=True)
            ]
        }

    def explain(self, values: Values) -> Iterator[DerivationStep]:
        yield step("frequency", "The initiating event", self.frequency, notes=[origin("Frequency", self.frequency)])
        for place, (name, barrier) in enumerate(self.barriers.items()):
            if place < _LISTED or bool(getattr(barrier.fails, "link", "")):
                yield step(
                    f"barriers.{name}",
                    f"{name} fails",
                    barrier.fails,
                    notes=[
                        barrier.label,
                        origin("Probability", barrier.fails),
                        f"If it works: {barrier.on_success}. If it fails: {barrier.on_failure}.",
                    ],
                )
        for name in list(self.outcomes)[:_LISTED]:
            yield step(
                f"outcomes.{name}",
                f"Outcome {name}",
                values[name],
                "frequency × the sum of its paths",
                self._working(name),
            )
        if "risk" in values:
            terms = [
                f"{given(values[name])} × {given(self._ratios[item.severity])}" for name, item in self.outcomes.items()
            ]
            yield step(
                "risk",
                "Risk index",
                values["risk"],
                "Σ frequency × severity ratio",
                " + ".join(terms[:_LISTED]) + " + …" * (len(terms) > _LISTED),
            )
        title = "The most severe outcome" if "risk" in values else "The outcome if every barrier fails"
        shared = f"Solved jointly, since the barriers share {listed(list(self.shared_events))}." * (
            not self._joint.is_independent
        )
        notes = [" + ".join(self._worst), shared or "The barriers are taken as independent."]
        yield step("value", title, values["value"], notes=notes, warnings=self._warnings, sources=[self.SOURCE])

    def _working(self, outcome: str) -> str:
        paths = paths_to(self, outcome, most=6)
        if not (paths and self._joint.is_independent):
            return ""
        terms = [
            " × ".join(
                given(self.barriers[name].fails) if fails else f"(1 − {given(self.barriers[name].fails)})"
                for name, fails in path
            )
            for path in paths
        ]
        return f"{given(self.frequency)} × ({' + '.join(terms)})"

    def tree_pictures(self, result: AnalysisResult) -> Iterator[Chart]:
        yield event_tree_chart(self, result)

    def pictures(self, result: AnalysisResult) -> Iterator[Chart]:
        if placed := result.details.get("outcomes"):
            marks = [(item["outcome"], item["severity"], item["likelihood_class"]) for item in placed]
            yield OnMatrix(title="The outcomes on the matrix", criteria=self._criteria, marks=marks)
