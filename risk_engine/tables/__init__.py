"""Published tables, each with its source and what it was checked against."""

import csv
from functools import cache
from importlib.resources import files
from typing import Any


@cache
def read_yaml(name: str) -> Any:
    import yaml  # late, since most worksheets need only the tables in CSV

    text = files(__name__).joinpath(f"{name}.yaml").read_text(encoding="utf-8")
    return yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def read_csv(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader(files(__name__).joinpath(f"{name}.csv").read_text(encoding="utf-8").splitlines()))
