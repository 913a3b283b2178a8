import gc
from pathlib import Path
from typing import Any

from hazop_app.cli.reading import read


def run(file: str, output: str, **choices: Any) -> None:
    gc.disable()  # a large sheet makes millions of objects, and no cycles
    try:
        reading = read(file, **choices)
        from hazop_app.cli.assessment_output import print_assessment  # after the reading has started

        print_assessment(reading, Path(file).name, output)
    finally:
        gc.enable()
