"""Formulas for cells that list PSFs or mitigations: on lines, or between semicolons unless the whole line is a name.

A list is searched for each entry's `match`, which is its name between line breaks.
"""

_BREAK = "CHAR(10)"


def _replaced(text: str, *pairs: tuple[str, str]) -> str:
    for old, new in pairs:
        text = f"SUBSTITUTE({text},{old},{new})"
    return text


def lines_of(text: str, *, ignores_hyphens: bool = False) -> str:
    """In lower case, with a line break at each end and no space beside one."""
    spaces = ['"\xa0"', *(['"-"', '"_"'] if ignores_hyphens else [])]
    plain = _replaced(f"LOWER({text})", ("CHAR(13)", _BREAK), ('"；"', '";"'), *((old, '" "') for old in spaces))
    return _replaced(f"{_BREAK}&TRIM({plain})&{_BREAK}", (f'" "&{_BREAK}', _BREAK), (f'{_BREAK}&" "', _BREAK))


def _split(lines: str) -> str:
    return _replaced(lines, ('" ;"', '";"'), ('"; "', '";"'), ('";"', _BREAK))


def count(lines: str) -> str:
    """Of its items, when it is split at every semicolon. Each becomes a word, so that TRIM drops the empty ones."""
    words = _replaced(lines, ('" "', '""'), ('";"', '" "'), (_BREAK, '" "'))
    return f'(LEN(TRIM({words}&" x"))-LEN(SUBSTITUTE({words}," ",""))-1)'


def found(matches: str, listed: str) -> str:
    return f"ISNUMBER(FIND({matches},{listed}))"


def overlaps(*matches: str) -> str:
    """For an entry: whether its name has a semicolon, and a part that names another entry."""
    parts = "+".join(found(name, _split("{match}")) for name in matches)
    return f'IF(ISNUMBER(FIND(";",{{match}})),MIN(1,SUMPRODUCT(1*({parts}))),0)'


def searched(field: str) -> str:
    """A row's whole lines and their parts. Where a name's parts would count again as other entries, only the lines."""
    lines = f"{{working.{field}_lines}}"
    is_whole = f"SUMPRODUCT({found(f'{field}_match', lines)}*{field}_overlaps)>0"
    return f'IF(ISNUMBER(FIND(";",{lines})),IF({is_whole},{lines},{lines}&{_split(lines)}),{lines})'
