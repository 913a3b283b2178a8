"""The pictures that a method asks for, as plain data."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from risk_engine.criteria import Criteria


class Series(NamedTuple):
    label: str
    xs: Sequence[float]
    ys: Sequence[float]
    style: Literal["line", "dots", "marker"] = "line"


class Rule(NamedTuple):
    """A level to compare with, such as a target."""

    label: str
    value: float


@dataclass(frozen=True, kw_only=True)
class Plot:
    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    rules: Sequence[Rule] = ()
    x_rules: Sequence[Rule] = ()
    is_log: bool = True  # of the y axis
    is_log_x: bool = False
    x_names: Sequence[str] = ()  # evenly spaced from x = 0 to x = 1, in place of numbers


@dataclass(frozen=True, kw_only=True)
class Bars:
    title: str
    axis: str
    bars: Sequence[tuple[str, float]]
    rules: Sequence[Rule] = ()
    is_log: bool = False


@dataclass(frozen=True, kw_only=True)
class Grid:
    title: str
    columns: Sequence[str]
    rows: Sequence[str]
    cells: Sequence[Sequence[tuple[str, int] | None]]  # text, and a shade from 0 to 3
    marked: Sequence[tuple[int, int]] = ()  # by row and column
    corner: tuple[str, str] = ("", "")  # what the rows and the columns count
    key: str = ""


class Fork(NamedTuple):
    label: str
    onward: float  # the probability of the branch that goes on
    ending: float  # and of the one that ends here
    reached: float  # that of the whole path to this end


@dataclass(frozen=True, kw_only=True)
class Forks:
    """A THERP tree: at each task one branch ends, and the other goes on."""

    title: str
    forks: Sequence[Fork]
    ends_in_failure: bool
    last: float


STACKED = 4  # the events of a gate that stand in one column
COLUMNS_ON_A_PAGE = 5


class FaultNode(NamedTuple):
    name: str
    label: str
    kind: str  # a gate's; folded or repeated for one that is not drawn out here; or an event's
    value: float | None
    parent: str
    inputs: tuple["FaultNode", ...] = ()
    least: int = 0


@dataclass(frozen=True, kw_only=True)
class FaultTreeChart:
    title: str
    top: FaultNode


class Branch(NamedTuple):
    """A line of an event tree, and what it leads to."""

    name: str
    label: str
    kind: Literal["barrier", "folded", "outcome"]
    chance: float | None  # given the path so far
    frequency: float | None
    severity: str
    onward: tuple["Branch", ...]  # if it works, and if it fails


@dataclass(frozen=True, kw_only=True)
class EventTreeChart:
    title: str
    first: Branch


@dataclass(frozen=True, kw_only=True)
class OnMatrix:
    title: str
    criteria: Criteria
    marks: Sequence[tuple[str, str, str]]  # a name, a severity and a likelihood class


@dataclass(frozen=True, kw_only=True)
class Ranges:
    title: str
    axis: str
    ranges: Sequence[tuple[str, float, float, float, float]]  # a label, the 5th, 50th and 95th percentiles, the mean
    rules: Sequence[Rule] = ()
    width: float | None = None


Chart = Plot | Bars | Grid | Forks | FaultTreeChart | EventTreeChart | OnMatrix | Ranges
