"""The manual's YAML examples run, and give the value in the comment after each name."""

import re

import pytest

from risk_engine import analyse, read_analyses
from tests import manual

DOCS = manual.ROOT / "docs"


@pytest.mark.parametrize("page", [DOCS / "analyses.md", *sorted(DOCS.glob("methods/*.md"))], ids=lambda page: page.stem)
def test_each_example_gives_the_values_that_it_states(page):
    examples = manual.blocks(page, "yaml")
    assert examples
    for example in examples:
        stated = {name: float(value) for name, value in re.findall(r"(?m)^  (\S.*): +# (\S+)$", example)}
        results = analyse(read_analyses(example))
        assert stated and {name: float(f"{results[name].value:.3g}") for name in stated} == stated
