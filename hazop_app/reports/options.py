"""What can be exported, and the choices that go with it."""

from dataclasses import dataclass
from typing import NamedTuple


class Format(NamedTuple):
    label: str
    extension: str
    content_type: str


_OFFICE = "application/vnd.openxmlformats-officedocument"
FORMATS = {
    "pdf": Format("Report, PDF", "pdf", "application/pdf"),
    "docx": Format("Report, Word", "docx", f"{_OFFICE}.wordprocessingml.document"),
    "xlsx": Format("Excel workbook", "xlsx", f"{_OFFICE}.spreadsheetml.sheet"),
    "csv": Format("CSV", "csv", "text/csv; charset=utf-8"),
    "archive": Format("Archive", "json", "application/json"),
}
SECTIONS = {
    "summary": "Summary",
    "scope": "Scope and team",
    "method": "Method and criteria",
    "procedures": "Procedures and coverage",
    "matrix": "Risk matrix",
    "contributors": "Main contributors",
    "bow_ties": "Bow-ties",
    "uncertainty": "Uncertainty",
    "worksheet": "Worksheet",
    "analyses": "Analyses",
    "mitigations": "Mitigations and actions",
    "acceptances": "Acceptance of risks",
    "arguments": "Safety argument",
    "appendix": "Appendix: HEPs and PSFs used",
}
PAPERS = {"a4": (210, 297), "letter": (215.9, 279.4), "a3": (297, 420)}  # in mm


@dataclass(frozen=True, kw_only=True)
class Options:
    format: str
    paper: str = "a4"
    sections: tuple[str, ...] = tuple(SECTIONS)
    font: bytes = b""  # for text that no installed font has


class ExportError(Exception):
    """The file cannot be made. The message is for the user."""
