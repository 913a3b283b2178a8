"""The child process that compiles one part, so that its memory is given back and it can be stopped."""

import sys
from pathlib import Path

import typst

if __name__ == "__main__":
    folder, fonts = map(Path, sys.argv[1:])
    # Tags would not survive the joining of the parts, and double the time.
    typst.compile(
        folder / "report.typ", folder / "part.pdf", font_paths=[fonts], ignore_system_fonts=True, pdf_tags=False
    )
