"""The order of rows. A position is a decimal without its point, so that moving a row never renumbers another."""

_WHOLE_DIGITS = 10


def between(low: str | None, high: str | None, count: int) -> list[str]:
    """`count` rising positions, after `low` and before `high`; None stands for an end of the sheet.

    >>> between("0000000001", "0000000002", 1), between("0000000001", None, 2)
    (['00000000015'], ['0000000002', '0000000003'])
    """
    low = low or "0" * _WHOLE_DIGITS
    if high is None:
        return [_text(int(low[:_WHOLE_DIGITS]) + place, _WHOLE_DIGITS) for place in range(1, count + 1)]
    shared = 0  # digits in common are left out of the arithmetic, since Python limits the length of an integer's text
    width = max(len(low), len(high))
    low, high = low.ljust(width, "0"), high.ljust(width, "0")
    while low[shared] == high[shared]:
        shared += 1
    start, end = int(low[shared:]), int(high[shared:])
    while end - start <= count:
        start, end, width = start * 10, end * 10, width + 1
    gap = (end - start) // (count + 1)
    return [_trim(low[:shared] + _text(start + gap * place, width - shared)) for place in range(1, count + 1)]


def _text(number: int, width: int) -> str:
    return str(number).zfill(width)


def _trim(position: str) -> str:
    return position[:_WHOLE_DIGITS] + position[_WHOLE_DIGITS:].rstrip("0")
