"""How much a tree may take, and what becomes of one that takes more."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from typing import Literal


@dataclass(frozen=True)
class Limits:
    nodes: int
    seconds: float  # for one tree
    beyond: Literal["raise", "pending", "refused"] = "raise"  # or the state that its result gets
    deadline: float = float("inf")  # for all trees together, on the monotonic clock


FULL = Limits(nodes=2**25, seconds=90)
_current = ContextVar("limits", default=FULL)


class TooLargeError(Exception):
    pass


def current() -> Limits:
    return _current.get()


def quick(seconds: float = 3) -> Limits:
    """For whoever has a user waiting."""
    return Limits(nodes=2**19, seconds=1, beyond="pending", deadline=time.monotonic() + seconds)


@contextmanager
def within(limits: Limits) -> Iterator[None]:
    token = _current.set(limits)
    try:
        yield
    finally:
        _current.reset(token)


class Clock:
    """Started for one tree."""

    def __init__(self) -> None:
        self.limits = replace(current(), deadline=min(current().deadline, time.monotonic() + current().seconds))

    def check(self) -> None:
        if time.monotonic() > self.limits.deadline:
            raise TooLargeError(f"The tree was not solved within the limit of {self.limits.seconds:g} s. {_ADVICE}")

    def out_of_nodes(self) -> TooLargeError:
        return TooLargeError(f"The tree needs more than the limit of {self.limits.nodes:,} diagram nodes. {_ADVICE}")


_ADVICE = "Split it into independent trees, or simplify it."
