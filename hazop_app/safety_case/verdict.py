"""An argument's status, which rises from its evidence. A claim is as strong as the weakest of its supports."""

from collections.abc import Iterator
from typing import Any

from hazop_app.formats.argument import ASIDES, Argument
from hazop_app.safety_case.evidence import Finding, Status, Witness
from hazop_app.safety_case.structure import Structure


class Verdict:
    def __init__(self, argument: Argument, witness: Witness) -> None:
        self.argument, self.structure = argument, Structure(argument)
        self.findings: dict[str, list[Finding]] = {}  # a node's own, the worst first
        self.statuses: dict[str, Status] = {}
        self._challengers: dict[str, list[str]] = {}
        for key, node in argument.nodes.items():
            for target in () if node.is_defeated else node.challenged:
                self._challengers.setdefault(target, []).append(key)
        for key in self.structure.order:
            if argument.nodes[key].kind not in ASIDES:
                self.findings[key] = sorted(self._findings(key, witness), key=lambda finding: -finding.status.rank)
                below = [self.statuses[item] for item in self.structure.support[key]]
                self.statuses[key] = _worst([*below, *(finding.status for finding in self.findings[key])])

    def _findings(self, key: str, witness: Witness) -> Iterator[Finding]:
        node = self.argument.nodes[key]
        if node.kind == "solution":
            yield from witness.findings(node.evidence)
        elif node.undeveloped or not node.supported_by:
            yield Finding(Status.INCOMPLETE, "It is undeveloped.")
        faults = [problem for problem in self.structure.problems if problem.node == key and problem.kind != "orphan"]
        yield from (Finding(Status.INCOMPLETE, problem.text) for problem in faults)
        # The dialectic extension of a file is not edited here, but it must not be argued away.
        for item in (key, *node.in_context_of):
            own = self.argument.nodes.get(item)
            if own and (own.is_defeated or own.extra.get("defeatedRelation")):
                yield Finding(Status.UNSUPPORTED, f"Its file marks {item}, or a link of it, as defeated.")
            for other in self._challengers.get(item, ()):
                yield Finding(Status.INCOMPLETE, f"{other} challenges {item}.")

    @property
    def status(self) -> Status:
        return _worst([self.statuses[key] for key in self.structure.tops] or [Status.INCOMPLETE])

    def causes(self, start: str = "") -> list[tuple[list[str], Finding]]:
        """What keeps a node, or the whole, from being supported, each with the path down to it. The worst first."""
        waiting, seen, found = [[key] for key in ([start] if start else self.structure.tops)], set(), []
        for path in waiting:
            if (key := path[-1]) not in seen and self.statuses.get(key, Status.SUPPORTED) != Status.SUPPORTED:
                seen.add(key)
                found += [(path, finding) for finding in self.findings[key] if finding.status != Status.SUPPORTED]
                waiting += [[*path, item] for item in self.structure.support[key]]
        return sorted(found, key=lambda cause: -cause[1].status.rank)

    def as_json(self) -> dict[str, Any]:
        return {
            "status": self.status,
            "tops": self.structure.tops,
            "statuses": self.statuses,
            "causes": [{"path": path, **finding._asdict()} for path, finding in self.causes()],
            "problems": [problem._asdict() for problem in self.structure.problems],
        }


def _worst(statuses: list[Status]) -> Status:
    return max(statuses, key=lambda status: status.rank)
