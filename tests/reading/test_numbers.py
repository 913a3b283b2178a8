import pytest

from risk_engine.numbers import PROBABILITY, RATE
from risk_engine.spelling import read_number
from tests.figures import near


@pytest.mark.parametrize(
    "text",
    [
        "0.012",
        "1.2e-2",
        "1,2E-2",
        "1.2×10^-2",
        "1.2%",
        "1,2 %",
        "1.2 x 10⁻²",
        "０．０１２",
        ".012",
        "3/250",
        "=3/250",
        " 0,012 ",
    ],
)
def test_every_spelling_gives_the_same_number(text):
    assert read_number(text, PROBABILITY) == 0.012


def test_a_fraction_is_divided_out():
    assert read_number("1/83", PROBABILITY) == read_number("1 in 83", PROBABILITY) == near(1 / 83)


@pytest.mark.parametrize(
    "text", ["nan", "inf", "-0.1", "1e999", "1e-400", "1/0", "1/10.000", "0.1.2", "1_0", "high", "1e", "10-2", "<0.1"]
)
def test_what_is_no_number_is_refused(text):
    with pytest.raises(ValueError):
        read_number(text, RATE)


def test_a_comma_that_may_group_thousands_is_not_guessed():
    with pytest.raises(ValueError, match="two ways"):
        read_number("1,500", RATE)
    assert read_number("1,500", RATE, decimal_comma=True) == 1.5
