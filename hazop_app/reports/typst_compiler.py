"""Running typst on parts of a report, two at a time."""

import json
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib.resources import files
from itertools import count
from pathlib import Path
from typing import Any

from hazop_app.diagrams.svg import Drawing
from hazop_app.reports.document import ACCENT, INK, MUTED, RULE, WASH
from hazop_app.reports.fonts import FontChoice, choose_fonts
from hazop_app.reports.options import PAPERS, ExportError, Options

_PROCESSES = 2
_LONG_WORD = re.compile(r"[!#-\[\]-~À-ӿ]{22}(?=[!#-\[\]-~À-ӿ])")
_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028\u2029]")  # typst gives a tab no width


class Compiler:
    def __init__(self, folder: Path, fonts: FontChoice, logo: bytes, paper: str) -> None:
        self.folder, self.logo, self._numbers = folder, logo, count()
        spelt = ", ".join(spelt_out(char) for char in sorted(fonts.missing)[:10])
        self.warnings = [f"No font here has some symbols, so their codes are printed: {spelt}."] * bool(spelt)
        self._spelt = {ord(char): spelt_out(char) for char in fonts.missing}
        self._shared = {"fonts": fonts.families, "paper": PAPERS[paper], "colours": [INK, MUTED, ACCENT, RULE, WASH]}
        (folder / "fonts").mkdir()
        for number, file in enumerate(dict.fromkeys(fonts.files)):
            shutil.copyfile(file, folder / "fonts" / f"{number}{file.suffix}")

    def compile(self, parts: list[dict[str, Any]], progress: Callable[[float], None]) -> list[Path]:
        folders = [self._lay_out(part) for part in parts]
        waiting, running = list(folders), dict[Path, subprocess.Popen[bytes]]()
        try:
            while waiting or running:
                while waiting and len(running) < _PROCESSES:
                    folder = waiting.pop(0)
                    command = [
                        sys.executable,
                        "-P",
                        "-m",
                        "hazop_app.reports.typst_child",
                        folder,
                        self.folder / "fonts",
                    ]
                    with (folder / "log").open("wb") as log:
                        running[folder] = subprocess.Popen(
                            list(map(str, command)), stdin=subprocess.DEVNULL, stderr=log
                        )
                time.sleep(0.02)
                for folder in [folder for folder, child in running.items() if child.poll() is not None]:
                    if running.pop(folder).returncode:
                        reason = (folder / "log").read_text(errors="replace").strip().rpartition("\n")[2]
                        raise ExportError(f"The PDF could not be laid out. {reason or 'The machine may lack memory.'}")
                progress(1 - (len(waiting) + len(running)) / len(folders))
        finally:
            for child in running.values():
                child.kill()
                child.wait()
        return [folder / "part.pdf" for folder in folders]

    def _lay_out(self, part: dict[str, Any]) -> Path:
        folder = self.folder / str(next(self._numbers))
        folder.mkdir()
        (folder / "report.typ").write_bytes(files(__package__).joinpath("report.typ").read_bytes())
        (folder / "part.json").write_text(json.dumps(self._shared | self._printable(part)), encoding="utf-8")
        if part["kind"] == "pictures":
            (folder / "as-png").touch()
        if part["kind"] == "front":
            (folder / "logo.png").write_bytes(self.logo)
        return folder

    def _printable(self, value: Any) -> Any:
        if isinstance(value, str):
            # A zero-width space lets a very long word wrap instead of running over the next column.
            text = (
                _LONG_WORD.sub("\\g<0>\u200b", _CONTROL.sub(" ", value))
                if len(value) > 22 or not value.isprintable()
                else value
            )
            return text.translate(self._spelt) if self._spelt else text
        if isinstance(value, dict):
            return {
                name: item.translate(self._spelt) if name == "svg" else self._printable(item)
                for name, item in value.items()
            }
        return [self._printable(item) for item in value] if isinstance(value, list | tuple) else value


@contextmanager
def compiling(text: str, options: Options, logo: bytes = b"") -> Iterator[Compiler]:
    """With fonts for the text. Raises ExportError if there are none."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "given").mkdir()
        if options.font:
            (folder / "given" / "font.ttf").write_bytes(options.font)
        yield Compiler(folder, choose_fonts(set(text), folder / "given"), logo, options.paper)


def as_png(drawings: Sequence[Drawing], options: Options) -> list[bytes]:
    with compiling("".join(drawing.svg for drawing in drawings), options) as compiler:
        [made] = compiler.compile(
            [{"kind": "pictures", "blocks": [item._asdict() for item in drawings]}], lambda share: None
        )
        return [made.with_name(f"{number}.png").read_bytes() for number in range(1, len(drawings) + 1)]


def spelt_out(character: str) -> str:
    return f"[U+{ord(character):04X}]"
