"""The cells of a worksheet row, declared once for the grid, the API and files."""

from dataclasses import dataclass
from typing import Any, Literal, TypedDict, TypeGuard

Kind = Literal[
    "text", "number", "flag", "step", "hep", "psfs", "analysis", "severity", "likelihood_class", "mitigations"
]

# A row's values by field name. A project's own column stands under EXTRA + its name.
Cells = dict[str, Any]
EXTRA = "extra."

LONGEST_TEXT = 32_767  # as in Excel
LONGEST_NAME = 500
LONGEST_REF = 50
MOST_OWN_COLUMNS = 200


class InvalidValue(TypedDict):
    """Stands in a cell in place of a value that could not be read."""

    text: str
    reason: str


def is_invalid(value: object) -> TypeGuard[InvalidValue]:
    return isinstance(value, dict)


def invalid_names(cells: Cells) -> list[str]:
    """Quick for the many rows that have none."""
    return [name for name, value in cells.items() if is_invalid(value)] if dict in map(type, cells.values()) else []


@dataclass(frozen=True)
class Field:
    name: str
    label: str
    kind: Kind
    help: str

    @property
    def blank(self) -> Any:
        if self.kind in ("psfs", "mitigations"):
            return []
        return {"text": "", "flag": False}.get(self.kind)


_FIELDS = (
    Field("step", "Step", "step", "The step of the procedure in which the deviation occurs"),
    Field("guide_word", "Guide word", "text", "The prompt that led to the deviation"),
    Field("deviation", "Deviation", "text", "What departs from the normal state"),
    Field("component", "Component", "text", "The person or equipment concerned"),
    Field("function", "Function", "text", "What the component does, and how"),
    Field("cause", "Cause", "text", "The cause, background factor or environmental condition"),
    Field("event_type", "Event type", "text", "The kind of event, such as an omission"),
    Field("failure_mode", "Failure mode", "text", "The human error or the failure mode"),
    Field("local_effect", "Local effect", "text", "The effects on the surrounding system or components"),
    Field("system_effect", "System effect", "text", "The effects on the whole system or on air traffic control"),
    Field("detection", "Detection", "text", "How the error or unsafe situation is noticed"),
    Field("recovery", "Recovery", "text", "How the situation is restored"),
    Field("hep", "HEP", "hep", "The nominal human error probability, from the library"),
    Field("probability", "Probability", "number", "A typed nominal probability; it overrides the HEP"),
    Field("psfs", "PSFs", "psfs", "Performance-shaping factors, from the library"),
    Field("psf_value", "PSF value", "number", "A typed product of the PSF multipliers; it overrides them"),
    Field("psf_description", "PSF description", "text", "What a typed PSF value stands for"),
    Field("analysis", "Analysis", "analysis", "An analysis that gives the probability; it overrides the HEP and PSFs"),
    Field("precondition_rate", "Precondition rate", "number", "How often the occasion arises; blank counts as 1"),
    Field("precondition_description", "Precondition description", "text", "The occasion, and the basis of its rate"),
    Field("severity", "Severity", "severity", "The class of the effect"),
    Field("severity_ratio", "Severity ratio", "number", "A typed ratio; it overrides that of the class"),
    Field("likelihood_class", "Likelihood class", "likelihood_class", "For a row that has no HEP or probability"),
    Field("single_point_failure", "Single-point failure", "flag", "Or a common-cause one; the FAA matrix asks for it"),
    Field("mitigations", "Mitigations", "mitigations", "What reduces the risk; rows can share them"),
    Field("residual_risk", "Typed residual", "number", "Overrides the risk after all mitigations"),
    Field("residual_risk_general", "Typed residual (general)", "number", "Overrides the risk after the general ones"),
    Field("comments", "Comments", "text", "Anything else"),
)
FIELDS = {field.name: field for field in _FIELDS}
# The numbers, classes and library entries from which a row is assessed.
RATINGS = tuple(field.name for field in _FIELDS if field.kind not in ("text", "step", "mitigations"))
_BLANK = {field.name: field.blank for field in _FIELDS}


def field_named(name: str) -> Field:
    """A built-in field or a project's own column."""
    return FIELDS.get(name) or Field(name, name.removeprefix(EXTRA), "text", "")


def blank_cells() -> Cells:
    return _BLANK | {"psfs": [], "mitigations": []}


def is_blank(value: object) -> bool:
    return value is None or value is False or value == "" or value == []
