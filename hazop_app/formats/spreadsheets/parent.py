import pickle
import subprocess
import sys

from hazop_app.formats.reading.sheet import DAMAGED, FAR_APART, Sheet, UnreadableError

_PATIENCE_SECONDS = 300


def read_spreadsheet(content: bytes, kind: str) -> list[Sheet]:
    command = [sys.executable, "-P", "-m", "hazop_app.formats.spreadsheets.child", kind]
    try:
        child = subprocess.run(command, input=content, capture_output=True, timeout=_PATIENCE_SECONDS)
    except subprocess.TimeoutExpired:
        raise UnreadableError(f"Reading the file was given up after {_PATIENCE_SECONDS} s.") from None
    if b"memory allocation" in child.stderr:
        raise UnreadableError(FAR_APART)
    answer = DAMAGED if child.returncode else pickle.loads(child.stdout)
    if isinstance(answer, str):
        raise UnreadableError(answer)
    return answer
