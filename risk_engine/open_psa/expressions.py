"""Open-PSA's expressions as our inputs. Arithmetic is done on constants only."""

import math
from collections.abc import Callable
from functools import reduce
from operator import sub, truediv
from statistics import NormalDist, fmean
from typing import Any

from risk_engine.analyses.distributions import Z95
from risk_engine.open_psa.elements import Element
from risk_engine.open_psa.model import Entry, Model, Scope

MISSION_TIME = 8760.0  # hours; the format leaves it to the program
# The format's point value of a lognormal is its mean. One of ours that goes by its median is a constant with these.
ERROR_FACTOR, UNSHARED = "lognormal-error-factor", "unshared"
FREQUENCY = "initiating-frequency"  # above 1, which no basic event can hold
_LONGEST_CHAIN = 50
_ARITHMETIC: dict[str, Callable[..., float]] = {
    **{name: getattr(math, name) for name in ("pow", "exp", "log10", "sqrt")},
    "log": lambda value: math.log(value),  # with no second argument
    "pi": lambda: math.pi,
    "neg": lambda value: -value,
    "abs": abs,
    "add": lambda *values: math.fsum(values),
    "sub": lambda *values: reduce(sub, values),
    "mul": lambda *values: math.prod(values),
    "div": lambda *values: reduce(truediv, values),
    "min": lambda *values: min(values),
    "max": lambda *values: max(values),
    "mean": lambda *values: fmean(values),
}


class Expressions:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.parameters: dict[str, Any] = {}  # the uncertain ones, which the events that take them share
        self._values: dict[Entry, Any] = {}
        self._open: list[Entry] = []

    def read(self, element: Element, scope: Scope) -> Any:
        try:
            value = self._read(element, scope)
        except (TypeError, ArithmeticError, IndexError) as error:
            raise element.refusal("has the wrong number of arguments, or gives no number.") from error
        except ValueError as error:
            raise error if hasattr(error, "errors") else element.refusal("gives no number.") from None
        if isinstance(value, float) and not math.isfinite(value):
            raise element.refusal("gives no number.")
        return value

    def constant(self, element: Element, scope: Scope) -> float:
        if not isinstance(value := self.read(element, scope), float):
            raise element.refusal("is uncertain or depends on time, which is not supported in this place.")
        return value

    def _read(self, element: Element, scope: Scope) -> Any:
        match element.tag:
            case "float" | "int":
                return float(element["value"].replace("_", "?"))
            case "bool":
                return float(flag(element))
            case "system-mission-time":
                if element.given.get("unit", "hours") != "hours":
                    raise element.refusal("is supported in hours only.")
                return MISSION_TIME
            case "parameter":
                return self._parameter(element, self.model.find(element, scope))
            case "exponential":
                if len(element.children) != 2:
                    raise TypeError
                rate, time = self.read(element.children[0], scope), self.constant(element.children[1], scope)
                self._check_units(element, scope)
                return {"rate": rate} | ({} if element.children[1].tag == "system-mission-time" else {"time": time})
        if element.tag not in _ARITHMETIC and element.tag not in _DEVIATES:
            raise element.refusal("cannot stand here, where a number is needed.")
        return (_ARITHMETIC | _DEVIATES)[element.tag](*(self.constant(child, scope) for child in element.children))

    def _check_units(self, exponential: Element, scope: Scope) -> None:
        rate, time = (self._unit(child, scope) for child in exponential.children)
        if rate == "fit" or (rate, time) in (("years-1", "hours"), ("hours-1", "years")):
            raise exponential.refusal(
                f"has a rate in {rate} and a time in {time or 'no unit'}. Units are not converted: "
                "give them in hours-1 and hours."
            )

    def _unit(self, element: Element, scope: Scope) -> str:
        if element.tag != "parameter":
            return "hours" if element.tag == "system-mission-time" else ""
        entry = self.model.find(element, scope)
        stated = entry.element.given.get("unit") or element.given.get("unit")
        return stated or self._unit(entry.element.only_child(), entry.scope)

    def _parameter(self, reference: Element, entry: Entry) -> Any:
        if entry in self._open or len(self._open) > _LONGEST_CHAIN:
            raise reference.refusal(f"is defined by itself, or through more than {_LONGEST_CHAIN} others.")
        if entry not in self._values:
            self._open.append(entry)
            value = self.read(entry.element.only_child(), entry.scope)
            self._open.pop()
            if isinstance(value, float) and (factor := entry.element.attributes.get(ERROR_FACTOR)):
                value = {"distribution": "lognormal", "median": value, "error_factor": float(factor)}
            if isinstance(value, dict) and "distribution" in value and UNSHARED not in entry.element.attributes:
                self.parameters[entry.name], value = value, {"parameter": entry.name}
            self._values[entry] = value
        return self._values[entry]


def flag(element: Element) -> bool:
    if element.tag not in ("constant", "bool") or element["value"] not in ("true", "false", "1", "0"):
        raise element.refusal('cannot stand here, where <constant value="true"/> or "false" is needed.')
    return element["value"] in ("true", "1")


def _lognormal(first: float, second: float, level: float | None = None) -> dict[str, Any]:
    """By its mean, error factor and level, or by μ and σ."""
    mean, sigma = (
        (math.exp(first + second**2 / 2), second)
        if level is None
        else (first, math.log(second) / NormalDist().inv_cdf(level))
    )
    return {
        "distribution": "lognormal_by_mean",
        "mean": mean,
        "error_factor": second if level == 0.95 else math.exp(Z95 * sigma),
    }


_DEVIATES: dict[str, Callable[..., Any]] = {
    "lognormal-deviate": _lognormal,
    "uniform-deviate": lambda lower, upper: {"distribution": "uniform", "lower": lower, "upper": upper},
    "beta-deviate": lambda alpha, beta: {"distribution": "beta", "alpha": alpha, "beta": beta},
}
