"""Telling a file of analyses from a worksheet, and reading it."""

import re

import risk_engine
from hazop_app.formats.reading.encodings import decode
from hazop_app.formats.reading.kinds import check_size
from hazop_app.formats.reading.sheet import UnreadableError
from risk_engine import AnalysisError
from risk_engine.result import Definition

MOST_ANALYSIS_BYTES = 5 * 2**20
_START = re.compile(r"""(?:\s|#.*+|---|%YAML.*+)*+\{?\s*["']?analyses["']?\s*:""")


def holds_analyses(content: bytes) -> bool:
    return bool(_START.match(content[:20_000].replace(b"\0", b"").decode("ascii", "ignore").replace("\r", "\n")))


def read_analysis_file(content: bytes, encoding: str = "") -> dict[str, Definition]:
    check_size(len(content))
    if len(content) > MOST_ANALYSIS_BYTES:
        raise UnreadableError(f"A file of analyses can have {MOST_ANALYSIS_BYTES // 2**20} MB.")
    try:
        return risk_engine.read_analyses(decode(content, encoding)[0])
    except AnalysisError as error:
        raise UnreadableError(str(error)) from None
