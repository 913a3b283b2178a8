"""Walking an Open-PSA event tree, with its rules, named branches and links put in."""

from dataclasses import dataclass, field

from risk_engine.open_psa.elements import Element
from risk_engine.open_psa.expressions import flag
from risk_engine.open_psa.fault_trees import Houses
from risk_engine.open_psa.model import Entry, Model

_DEEPEST, _MOST_STEPS = 150, 200_000


@dataclass(eq=False)
class Stretch:
    """From one fork, or the start, to the next fork or to a sequence."""

    state: str = ""
    collected: list[tuple[Element, Houses]] = field(default_factory=list)
    fork: Element | None = None
    paths: list["Stretch"] = field(default_factory=list)
    sequence: Entry | None = None


class Walk:
    def __init__(self, model: Model) -> None:
        self.model, self.labels = model, dict[str, str]()  # of the functional events
        self._forks: dict[tuple[Element, Houses], list[Stretch]] = {}
        self._steps = 0

    def of_tree(self, tree: Entry) -> Stretch:
        return self._stretch(self._start(tree), tree, (), 0)

    def _start(self, tree: Entry) -> Element:
        self.labels |= {item["name"]: item.label for item in tree.element.each("define-functional-event")}
        known = ("define-functional-event", "define-sequence", "define-branch", "initial-state")
        if stray := [child for child in tree.element.children if child.tag not in known]:
            raise stray[0].refusal("cannot stand here.")
        if len(starts := list(tree.element.each("initial-state"))) != 1:
            raise tree.element.refusal("needs one <initial-state>.")
        return starts[0]

    def _stretch(self, holder: Element, tree: Entry, houses: Houses, depth: int) -> Stretch:
        stretch, waiting = Stretch(holder.given.get("state", "")), holder.children[::-1]
        while waiting:
            element, self._steps = waiting.pop(), self._steps + 1
            if self._steps > _MOST_STEPS or depth > _DEEPEST or stretch.fork:
                raise element.refusal(
                    "follows a fork, is part of a cycle, or is past the size that an event tree can have."
                )
            match element.tag:
                case "collect-formula" | "collect-expression":
                    stretch.collected.append((element, houses))
                case "set-house-event":
                    if element.given.get("direction", "forward") != "forward":
                        raise element.refusal("is supported in the direction forward only.")
                    house = self.model.find(element, (), "house-event")
                    houses = tuple((dict(houses) | {house: flag(element.only_child())}).items())
                case "block" | "rule":
                    waiting += (element if element.tag == "block" else self.model.find(element, ()).element).children[
                        ::-1
                    ]
                case "branch":
                    named = [item for item in tree.element.each("define-branch") if item["name"] == element["name"]]
                    if len(named) != 1:
                        raise element.refusal("needs one <define-branch> of that name.")
                    waiting += named[0].children[::-1]
                case "sequence":
                    stretch.sequence = self.model.find(element, ())
                    waiting += stretch.sequence.element.children[::-1]
                case "event-tree":
                    tree, stretch.sequence = self.model.find(element, ()), None
                    waiting += self._start(tree).children[::-1]
                case "fork" if element.children and all(path.tag == "path" for path in element.children):
                    if (element, houses) not in self._forks:
                        self._forks[element, houses] = [
                            self._stretch(path, tree, houses, depth + 1) for path in element.children
                        ]
                    stretch.fork, stretch.paths = element, self._forks[element, houses]
                case _:
                    raise element.refusal("cannot stand here.")
        if (stretch.fork is None) == (stretch.sequence is None):
            raise holder.refusal("must end in one fork, branch or sequence.")
        return stretch
