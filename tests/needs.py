"""What some tests need from the machine. Under CI, its lack is a failure."""

import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"


def lacking(reason):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def program(package, *names):
    found = next(filter(None, map(shutil.which, names)), None)
    return found or lacking(f"{names[0]} is not on the PATH. On Debian: apt install {package}")


def real_worksheet(name):
    """Other people's files, which are not part of the project."""
    path = ROOT.parent / "shared" / "worksheets" / "real" / name
    return path if path.exists() else pytest.skip(f"{name} is not in ../shared/worksheets/real/")
