"""An analysis's inputs in words, for telling two versions apart."""

from risk_engine.analyses.reading import method_of
from risk_engine.analyses.shape import entries
from risk_engine.result import Definition


def input_texts(definition: Definition) -> dict[str, str]:
    """By label."""
    if not definition:
        return {}
    method = method_of(definition)
    texts = {"Method": method.TITLE}
    for entry in entries(method, definition):
        texts |= {entry.label: entry.text} if entry.is_given else {}
        texts |= {f"{entry.label}, rationale": entry.note} if entry.note else {}
    return texts
