"""Rows of one step that say nearly the same, in any script."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from hazop_app.formats.cells import fold
from hazop_app.formats.study import NamedRow

_LEAST_OVERLAP = 0.75
_KEYS_A_ROW = 4
_MOST_COMPARED = 10  # earlier rows for each key, which keeps the time linear

Trigrams = frozenset[str]


def likely_duplicates(rows: Sequence[NamedRow]) -> Iterator[tuple[NamedRow, NamedRow]]:
    """Each with an earlier row whose deviation, cause and effects all read nearly as its own do."""
    rows = [row for row in rows if row.cells["deviation"] or row.cells["failure_mode"]]
    texts = [_texts(row) for row in rows]
    parts = [[trigrams(text) for text in listed] for listed in texts]
    counts = Counter(trigram for listed in parts for trigram in listed[0] | listed[1])
    seen: dict[tuple[str, ...], list[int]] = {}
    for index, row in enumerate(rows):
        # Texts that differ in a number are about different runways or levels.
        group = (str(row.cells["step"]), *re.findall(r"\d+", " ".join(texts[index])))
        shared = sorted((counts[item], item) for item in parts[index][0] | parts[index][1] if counts[item] > 1)
        keys = [(*group, key) for key in ["|".join(texts[index]), *(item for _, item in shared[:_KEYS_A_ROW])]]
        earlier = sorted({other for key in keys for other in seen.get(key, [])[-_MOST_COMPARED:]})
        if (
            twin := next((other for other in earlier if all(map(_is_near, parts[index], parts[other]))), None)
        ) is not None:
            yield row, rows[twin]
        for key in keys:
            seen.setdefault(key, []).append(index)


def _texts(row: NamedRow) -> list[str]:
    cells = row.cells
    joined = [
        cells["deviation"] or cells["failure_mode"],
        cells["cause"],
        cells["local_effect"] + cells["system_effect"],
    ]
    return [" ".join(re.findall(r"\w+", fold(text[:1000]))) for text in joined]


def trigrams(text: str) -> Trigrams:
    padded = f" {text} "
    return frozenset(padded[start : start + 3] for start in range(len(text)))


def _is_near(first: Trigrams, second: Trigrams) -> bool:
    """A cell that is still blank contradicts nothing."""
    shared = len(first & second)
    return not first or not second or shared >= _LEAST_OVERLAP * (len(first) + len(second) - shared)
