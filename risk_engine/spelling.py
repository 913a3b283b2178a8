"""Numbers as people type them."""

import re
import unicodedata
from decimal import Decimal

from risk_engine.numbers import Range

_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_SIGNS = str.maketrans({"−": "-", "–": "-", "‐": "-", "’": "'", "、": ",", "。": "."})
_POWER = re.compile(r"(?:(?P<digits>[^x×*·]+?) ?[x×*·] ?)?10 ?(?:\^|\*\*) ?[({]?(?P<exponent>[+-]?[0-9]{1,4})[)}]?")
_PLAIN = re.compile(r"(?P<digits>[^e]+?)(?: ?e(?P<exponent>[+-]?[0-9]{1,4}))?")
_DECIMAL = re.compile(r"[+-]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)")
_GROUPED = re.compile(
    r"(?P<whole>[+-]?[1-9][0-9]{0,2}(?P<mark>[ ',.])[0-9]{3}(?:(?P=mark)[0-9]{3})*)(?P<rest>[.,][0-9]+)?"
)
_ONE_GROUP = re.compile(r"[+-]?[1-9][0-9]{0,2}(?P<mark>[.,])[0-9]{3}")
_LONGEST = 60


class _NotANumberError(ValueError):
    pass


def read_number(value: object, allowed: Range, *, decimal_comma: bool = False) -> float:
    """A number, or text that spells one, within its range.

    >>> from risk_engine.numbers import PROBABILITY
    >>> {read_number(text, PROBABILITY) for text in ["0.012", "1.2e-2", "1,2E-2", "1.2×10^-2", "1.2%", "3/250"]}
    {0.012}
    """
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise ValueError("A number is needed.")
    spelt = read_decimal(value, decimal_comma=decimal_comma) if isinstance(value, str) else Decimal(value)
    if float(spelt) == 0 and spelt != 0:
        raise ValueError("That number is too small to calculate with.")
    return allowed.check(float(spelt))


def read_decimal(text: str, *, decimal_comma: bool = False) -> Decimal:
    """The number with the digits that were written. `decimal_comma` says that its file is known to use one."""
    try:
        if len(text.strip()) > _LONGEST:
            raise _NotANumberError
        return _expression(_normalise(text).removeprefix("=").strip(), decimal_comma)
    except _NotANumberError:
        raise ValueError(f"{quote(text)} is not a number. Type it as 0.012, 1.2e-2, 1.2% or 1/83.") from None


def shows_decimal_comma(text: str) -> bool:
    """Whether a comma in this number can only be a decimal mark."""
    text = text.strip().rstrip("% ")
    return bool(re.fullmatch(r"[0-9]+,[0-9]+([eE][+-]?[0-9]+)?", text)) and not _ONE_GROUP.fullmatch(text)


def shows_decimal_point(text: str) -> bool:
    """Whether a point in this number can only be a decimal mark."""
    text = text.strip().rstrip("% ")
    return bool(re.fullmatch(r"[0-9]*\.[0-9]+([eE][+-]?[0-9]+)?", text)) and not _ONE_GROUP.fullmatch(text)


def quote(text: str) -> str:
    """Users' text as it stands in a message."""
    text = " ".join(text.split())
    return f"“{text[:60]}…”" if len(text) > 60 else f"“{text}”"


def _normalise(text: str) -> str:
    # Before NFKC, which would turn 10² into 102.
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda raised: "^" + raised[0].translate(_RAISED), text)
    if re.search("[0-9][¼-¾⅐-⅞]", text):
        raise _NotANumberError
    return " ".join(unicodedata.normalize("NFKC", text).translate(_SIGNS).lower().split())


def _expression(text: str, decimal_comma: bool) -> Decimal:
    if text.endswith("%"):
        return _term(text[:-1].strip(), decimal_comma).scaleb(-2)
    terms = [_term(part.strip(), decimal_comma) for part in re.split("/|⁄| in ", text, maxsplit=1)]
    if len(terms) == 1:
        return terms[0]
    if grouped := re.search(r"[/⁄n] ?([1-9][0-9]{0,2})[.,]([0-9]{3})$", text):  # 1/10.000 is 1e-4 to many
        raise ValueError(
            f"{quote(text)} can be read in two ways. Leave the mark out, as in 1/{grouped[1]}{grouped[2]}."
        )
    if terms[1] == 0:
        raise ValueError("A fraction cannot have 0 below the line.")
    return terms[0] / terms[1]


def _term(text: str, decimal_comma: bool) -> Decimal:
    match = _POWER.fullmatch(text) or _PLAIN.fullmatch(text)
    if not match:
        raise _NotANumberError
    digits, exponent = match["digits"] or "1", match["exponent"]
    group = None if exponent else _ONE_GROUP.fullmatch(digits)
    if group and group["mark"] == ("." if decimal_comma else ","):
        whole, fraction = digits.split(group["mark"])
        places = fraction.rstrip("0") if fraction.endswith("0") else f"{fraction}0"  # three would be as ambiguous
        as_decimal = f"{whole}{',' if decimal_comma else '.'}{places}" if places else whole
        raise ValueError(f"{quote(digits)} can be read in two ways. Type {whole}{fraction} or {as_decimal}.")
    if not _DECIMAL.fullmatch(digits):
        grouped = _GROUPED.fullmatch(digits)
        if not grouped or (grouped["rest"] or "").startswith(grouped["mark"]):
            raise _NotANumberError
        digits = grouped["whole"].replace(grouped["mark"], "") + (grouped["rest"] or "")
    return Decimal(digits.replace(",", ".")).scaleb(int(exponent or 0))
