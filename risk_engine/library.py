"""Nominal human error probabilities (HEPs) and performance-shaping factors (PSFs)."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from types import MappingProxyType
from typing import Any, Self

from risk_engine import tables
from risk_engine.numbers import MULTIPLIER, PROBABILITY
from risk_engine.result import AnalysisResult, Output, split_link


@dataclass(frozen=True, kw_only=True)
class Hep:
    key: str
    name: str
    value: float
    category: str = ""
    lower: float | None = None
    upper: float | None = None
    source: str = ""
    checked_against: str = ""

    def __post_init__(self) -> None:
        PROBABILITY.check(self.value)


@dataclass(frozen=True, kw_only=True)
class Psf:
    """Of kind `multiplier`, it scales the HEP. Of kind `probability`, it is a floor for the result."""

    key: str
    name: str
    value: float
    kind: str = "multiplier"
    lower: float | None = None
    upper: float | None = None
    source: str = ""
    checked_against: str = ""

    def __post_init__(self) -> None:
        if self.kind not in ("multiplier", "probability"):
            raise ValueError(f"A PSF's kind is multiplier or probability, not {self.kind!r}.")
        (MULTIPLIER if self.is_multiplier else PROBABILITY).check(self.value)

    @property
    def is_multiplier(self) -> bool:
        return self.kind == "multiplier"


@dataclass(frozen=True)
class Library:
    """All from which a row can take its probability."""

    heps: Mapping[str, Hep]
    psfs: Mapping[str, Psf]
    analyses: Mapping[str, AnalysisResult] = field(default_factory=dict)

    @classmethod
    def of(cls, heps: Iterable[Hep], psfs: Iterable[Psf], analyses: Mapping[str, AnalysisResult] | None = None) -> Self:
        by_key = MappingProxyType({hep.key: hep for hep in heps}), MappingProxyType({psf.key: psf for psf in psfs})
        return cls(*by_key, analyses or {})

    def output(self, link: str) -> Output | None:
        """What "name" or "name.output" stands for."""
        name, output = split_link(link)
        return self.analyses[name].output(output) if name in self.analyses else None


@cache
def builtin_library() -> Library:
    """Tables 1 and 2 of Matsuoka and Amai 2019.

    >>> builtin_library().heps["omission"].value
    0.001
    """

    def entries(name: str, table: int) -> Iterable[dict[str, Any]]:
        for line in tables.read_csv(name):
            numbers = {column: float(line[column]) if line[column] else None for column in ("value", "lower", "upper")}
            yield line | numbers | {"checked_against": f"Matsuoka and Amai 2019, table {table}"}

    return Library.of((Hep(**hep) for hep in entries("heps", 1)), (Psf(**psf) for psf in entries("psfs", 2)))


def verification_status(checked_against: str) -> str:
    """What a team must know before it relies on a built-in table; empty for a team's own entries."""
    if checked_against == "unconfirmed":
        return "Unconfirmed: check it against the original."
    return checked_against and f"Checked against {checked_against}, not against the original."
