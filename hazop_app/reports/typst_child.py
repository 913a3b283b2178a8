"""The child process that compiles one part, so that its memory is given back and it can be stopped."""

import sys
from pathlib import Path
from typing import Any

import typst

if __name__ == "__main__":
    folder, fonts = map(Path, sys.argv[1:])
    shared: dict[str, Any] = {"font_paths": [fonts], "ignore_system_fonts": True}
    if (folder / "as-png").exists():
        typst.compile(folder / "report.typ", folder / "{p}.png", format="png", ppi=144, **shared)
    else:
        # Tags would not survive the joining of the parts, and double the time.
        typst.compile(folder / "report.typ", folder / "part.pdf", pdf_tags=False, **shared)
