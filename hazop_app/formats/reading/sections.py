"""The lines that introduce a node over its own copy of the header, such as its name and design intent."""

import re

from hazop_app.formats.reading.sheet import Value, as_text

_NODE = re.compile(r"(study )?(node|knoten|step|procedure)\b ?((no|nr|number|name|title)\b|[\d:#]|$)", re.IGNORECASE)
_LABEL = re.compile(
    r".*[:：]|(study )?(node|knoten|step|procedure)( (no|nr|number|name|title)\.?)?"
    r"|(design )?(intent|intention|conditions)|description|drawings?|parameter",
    re.IGNORECASE,
)
_MOST_LINES = 8


def introduction(rows: list[list[Value]], header: int, floor: int = 0) -> dict[int, str]:
    """By index, the rows over a header from the one that names a node. None is above `floor`."""
    found: dict[int, str] = {}
    start = header
    for index in range(header - 1, max(floor, header - 2 * _MOST_LINES) - 1, -1):
        texts = [as_text(value) for value in rows[index] if value != ""]
        if not texts:
            continue
        is_named = _NODE.match(texts[0]) is not None
        is_labelled = all(map(_LABEL.fullmatch, texts[::2])) or all(":" in text for text in texts)
        # Under the first header, a lone text may as well be a row.
        if len(found) == _MOST_LINES or not (is_labelled or (len(texts) == 1 and (is_named or not floor))):
            break
        found[index] = " ".join(texts)
        start = index if is_named else start
    return {index: text for index, text in sorted(found.items()) if index >= start}
