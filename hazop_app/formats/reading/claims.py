"""A file's own results are never used. They are compared with ours, and kept as text unless they agree."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from hazop_app.formats.cells import Vocabulary, fold
from hazop_app.formats.fields import EXTRA
from hazop_app.formats.reading.drafts import Drafts
from hazop_app.formats.reading.sheet import Problem, Value, as_text
from risk_engine import Assessment, Level
from risk_engine.numbers import scientific
from risk_engine.spelling import read_decimal

_LEVELS = {fold(level.value): level for level in Level}


def check_claims(drafts: Drafts, assessments: Sequence[Assessment], vocabulary: Vocabulary) -> Iterator[Problem]:
    yield from _overridden_classes(drafts, assessments, vocabulary)
    for column in drafts.layout.columns:
        if not column.target.startswith("result."):
            continue
        name, unchecked = column.target.removeprefix("result."), 0
        place = {"column": column.letter, "heading": column.heading}
        for draft, assessment in zip(drafts.rows, assessments, strict=True):
            claim, ours = draft.claims[column.target], getattr(assessment, name)
            is_stale = drafts.layout.is_ours and str(claim).startswith("#")
            if claim == "" or is_stale or (ours is None and claim == "Unassessed"):
                continue
            agrees = None if ours is None else _agrees(claim, ours, drafts.decimal_comma, vocabulary)
            # An export's results are out of date as soon as someone edits its inputs, and are no one's text.
            if not agrees and not drafts.layout.is_ours:
                draft.cells[f"{EXTRA}{column.heading} in file"] = as_text(claim)
                unchecked += agrees is None
            if agrees is False:
                shown = scientific(ours) if isinstance(ours, float) else fold(ours)
                message = f"The file says {as_text(claim)}, but the row's inputs give {shown}, which is used."
                yield Problem(kind="warning", message=message, row=draft.line, ref=draft.ref, **place)
        if unchecked:
            message = f"{unchecked:,} of its values cannot be recalculated. They are kept as text, and not used."
            yield Problem(kind="note", message=message, row=None, **place)


def _overridden_classes(drafts: Drafts, assessments: Sequence[Assessment], vocabulary: Vocabulary) -> Iterator[Problem]:
    """A class beside a probability is a claim too. An export only repeats what its project holds."""
    column, names = drafts.layout.column_for("likelihood_class"), vocabulary.names["likelihood_class"]
    if column is None or drafts.layout.is_ours:
        return
    for draft, assessment in zip(drafts.rows, assessments, strict=True):
        theirs, ours = draft.cells["likelihood_class"], assessment.likelihood_class
        if isinstance(theirs, str) and ours and assessment.likelihood is not None and theirs != ours:
            message = (
                f"The file says {names[theirs]}, but the row's inputs give {scientific(assessment.likelihood)}, "
                f"which is {names[ours]} and is used."
            )
            yield Problem(
                kind="warning",
                message=message,
                row=draft.line,
                ref=draft.ref,
                column=column.letter,
                heading=column.heading,
            )


def _agrees(claim: Value, ours: float | str, decimal_comma: bool, vocabulary: Vocabulary) -> bool | None:
    """None where the claim is on another scale than ours."""
    if isinstance(ours, str):
        text = as_text(claim)
        theirs = _LEVELS.get(fold(text)) if isinstance(ours, Level) else vocabulary.find("likelihood_class", text)
        return None if theirs is None else theirs == ours
    if isinstance(claim, float) and abs(claim - ours) <= ours * 1e-9:
        return True
    if isinstance(claim, str) and claim.startswith("#"):  # a formula with no result
        return None
    try:
        number = read_decimal(as_text(claim), decimal_comma=decimal_comma)
    except ValueError:
        return None
    # Within half a unit of the last digit written. A 0 has no digit to round to.
    last_digit = Decimal(1).scaleb(int(number.as_tuple().exponent)) if number else Decimal(0)
    return abs(float(number) - ours) <= float(last_digit) / 2 + ours * 1e-9
