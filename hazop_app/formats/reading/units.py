"""What a heading says of the unit or scale of the numbers under it."""

import re
import unicodedata
from typing import NamedTuple

_PERCENT = re.compile(
    r"(?:0 ?(?:-|–|to) ?100 ?)?(?:%|\bper ?cent(?:age)?\b|\bpct\b|\bprozent\b|\bpour ?cent\b|パーセント|百分[率比])"
)
_SCALE = re.compile(
    r"(?<![-–\d.,])(?<![-–] )(?<!to )10+(?!\d)|\d[,.' ]000|\de[-+−]?\d|(?<![^\W\d])e[-−]\d|\b\d+k\b"
    r"|hundred|thousand|[mb]illion|mille\b|\bpp[mb]\b|\bfit\b|\bfpmh\b|\blog|[‰‱百千万]"
)
_PER = r"(?:\b(?:per|pro|par|je|each|every)\b|(?<![^\W\d])/)"
_UNIT = re.compile(
    rf"{_PER}|[(\[][^)\]]*/|\d\d|\d ?(?:-|–|to) ?\d|\^|[年月日時时毎每回]|[当あ]たり"
    r"|\b(?:(?:year|month|week|day|hour|minute|flight|movement)s?|yrs?|hrs?|h"
    r"|p\.a|annual(?:ly)?|(?:year|month|week|dai|hour)ly|jahr|jährlich)\b"
)
_RANGE = re.compile(r"(?<![\d.,])0 ?(?:-|–|to|\.\.+|…) ?1(?![\d.,])")
_ONE_OCCASION = re.compile(rf"{_PER} ?(?:demand|occasion|opportunity|attempt|task)\b")
_BRACKETED = re.compile(r"[(\[][^)\]]{0,40}[)\]]")
_BARE_UNIT = re.compile(
    rf"(?:in )?(?:{_PERCENT.pattern}|‰|ppm)|(?:\w+ ?)?/ ?(?:\d.*|y|yr|year|h|hr|hour|fh|flight.*)"
    r"|(?:per|pro) .{1,30}|[x×] ?1[0e].*"
)


class Unit(NamedTuple):
    is_percent: bool = False
    is_scaled: bool = False  # such as “per 1,000”
    is_foreign: bool = False  # such as “per year”, where the project counts per flight hour

    @property
    def may_be_confirmed(self) -> bool:
        """Another name may stand for the project's unit, but a scaled number is never right as it stands."""
        return self.is_foreign and not self.is_scaled


def unit_of(heading: str, exposure_unit: str, *, is_probability: bool = False) -> Unit:
    """
    >>> unit_of("確率（％）", "flight hour").is_percent, any(unit_of("Rate (per flight-hour)", "flight hour"))
    (True, False)
    """
    text, words = _plain(heading), re.findall(r"\w+", _plain(exposure_unit))
    if words:
        spellings = "[ -]?".join(words) + ("s?|fh|flight[ -]hr" if words == ["flight", "hour"] else "s?")
        text = re.sub(rf"(?:\b1 ?)?(?:\bper |/ ?)(?:{spellings})\b", " ", text)
    text, percent_signs = _PERCENT.subn(" ", _RANGE.sub(" ", text))
    if is_probability:
        text = _ONE_OCCASION.sub(" ", text)
    return Unit(percent_signs > 0, _SCALE.search(text) is not None, _UNIT.search(text) is not None)


def is_unit(text: str) -> bool:
    """Whether a header's cell only qualifies the heading above it."""
    text = _plain(text)
    return bool(_BRACKETED.fullmatch(text) or _BARE_UNIT.fullmatch(text))


def _plain(text: str) -> str:
    text = re.sub("[⁰¹²³⁴-⁹⁻]+", r"^\g<0>", text[:500])  # before NFKC, which would turn 10³ into 103
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())
