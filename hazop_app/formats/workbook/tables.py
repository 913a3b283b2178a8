"""The workbook's library and criteria sheets, declared once for its writer and its reader."""

from dataclasses import dataclass
from typing import Any

from risk_engine import Hep, LikelihoodClass, Mitigation, Psf, Severity


@dataclass(frozen=True)
class Table:
    sheet: str
    entry: Any
    columns: dict[str, str]  # the heading, by the entry's attribute
    numbers: tuple[str, ...]


_SOURCED = {"source": "Source", "checked_against": "Checked against", "key": "Key"}
_RANGE = {"value": "Value", "lower": "Lower end", "upper": "Upper end"}

# By the row's field that points at them.
TABLES = {
    "hep": Table("HEPs", Hep, {"name": "Name", **_RANGE, "category": "Category", **_SOURCED}, tuple(_RANGE)),
    "psfs": Table("PSFs", Psf, {"name": "Name", **_RANGE, "kind": "Kind", **_SOURCED}, tuple(_RANGE)),
    "mitigations": Table(
        "Mitigations",
        Mitigation,
        {
            "name": "Name",
            "failure_probability": "Failure probability",
            "scope": "Scope",
            "status": "Status",
            "source": "Source",
            "description": "Description",
        },
        ("failure_probability",),
    ),
    "severity": Table(
        "Severities", Severity, {"name": "Name", "ratio": "Ratio", "source": "Source", "key": "Key"}, ("ratio",)
    ),
    "likelihood_class": Table(
        "Likelihoods",
        LikelihoodClass,
        {"name": "Name", "lower_bound": "From", "source": "Source", "key": "Key"},
        ("lower_bound",),
    ),
}
DEFINITION = "Definition"


@dataclass(frozen=True)
class LinkLine:
    name: str
    value: float | None
    gives: str
    method: str
    definition: str


TABLE_OF_ANALYSES = Table(
    "Analyses",
    LinkLine,
    {"name": "Name", "value": "Value", "gives": "Kind", "method": "Method", "definition": DEFINITION},
    ("value",),
)
# The lines of the Criteria sheet.
LIMITS = {
    "acceptable_limit": "Acceptable limit",
    "unacceptable_limit": "Unacceptable limit",
    "highest_likelihood": "Highest likelihood",
    "default_error_factor": "Default error factor",
    "exposure_unit": "Exposure unit",
    "matrix": "Rows are judged by",
    "limits_source": "Source of the limits",
}
