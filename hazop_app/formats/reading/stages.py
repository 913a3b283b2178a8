"""Whether a rating is from before or after mitigation. Only the first is an input: mitigations are credited later."""

import re
from typing import Literal

from hazop_app.formats.cells import fold

Stage = Literal["before", "after", ""]

_MEASURES = (
    r"(?:(?:any|all|the|existing|current|additional|proposed|risk) )*"
    r"(?:safeguard|control|mitigation|barrier|(?:counter)?measure|recommendation|action|reduction|treatment"
    r"|massnahme)[sn]?"
)
_BEFORE = re.compile(
    r"\b(?:initial|inherent|original|raw|gross|(?:un|un |non |not |pre )(?:mitigated|controlled|treated)"
    rf"|(?:before|without|pre|vor|ohne)(?: ?{_MEASURES})?|(?:prior to|w/o|no|excluding) {_MEASURES})\b"
    r"|[対对]策前|低減前|措施前|初期|初始"
)
_AFTER = re.compile(
    rf"\b(?:(?:after|post|nach)(?: ?{_MEASURES})?|(?:with|w/|mit|including) ?{_MEASURES}|residual|mitigated|controlled"
    r"|treated|reduced|remaining|final|target|revised|new|net|result(?:s|ing|ant)?"
    r"|safeguards?|barriers?|mitigations?|controls)\b|[対对]策[後后]|低減後|措施后|残留|残存|剩余"
)
_FILLER = re.compile(r"\b(?:risk|assessment|rating|ranking)s?\b|\W")


def stage_of(heading: str) -> Stage:
    """
    >>> [stage_of(text) for text in ["P (without controls)", "P (with controls)", "Un-mitigated P", "P"]]
    ['before', 'after', 'before', '']
    """
    rest, is_before = _BEFORE.subn(" ", fold(heading[:300]))
    return "after" if _AFTER.search(rest) else "before" if is_before else ""


def without_stage(heading: str) -> str:
    return _AFTER.sub(" ", _BEFORE.sub(" ", fold(heading[:300])))


def is_only_a_stage(heading: str) -> bool:
    """Such as “Before” or “Residual risk”."""
    return bool(stage_of(heading)) and not _FILLER.sub("", without_stage(heading))
