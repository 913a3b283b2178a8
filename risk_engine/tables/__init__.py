"""Published tables, each with its source and what it was checked against."""

import csv
from functools import cache
from importlib.resources import files
from typing import Any

import yaml

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


@cache
def read_yaml(name: str) -> Any:
    return yaml.load(files(__name__).joinpath(f"{name}.yaml").read_text(encoding="utf-8"), _LOADER)


def read_csv(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader(files(__name__).joinpath(f"{name}.csv").read_text(encoding="utf-8").splitlines()))
