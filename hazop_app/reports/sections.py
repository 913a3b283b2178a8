"""Putting the report together from the sections that were chosen."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator
from importlib.metadata import version
from textwrap import wrap

from hazop_app.formats.study import Study
from hazop_app.reports import basis_sections, follow_up_sections, results_sections, safety_case_sections
from hazop_app.reports.analyses_section import analyses
from hazop_app.reports.document import Block, Cell, Document, Heading, Line, Part, facts, table
from hazop_app.reports.options import SECTIONS
from hazop_app.reports.uncertainty_section import uncertainty
from hazop_app.reports.worksheet_section import worksheet

_WRITERS: dict[str, Callable[[Study], Iterator[Block]]] = {
    "summary": results_sections.summary,
    "scope": basis_sections.scope,
    "method": basis_sections.method,
    "matrix": results_sections.matrices,
    "contributors": results_sections.contributors,
    "procedures": safety_case_sections.procedures,
    "bow_ties": safety_case_sections.bow_ties,
    "arguments": safety_case_sections.arguments,
    "uncertainty": uncertainty,
    "worksheet": worksheet,
    "analyses": analyses,
    "mitigations": follow_up_sections.mitigations,
    "acceptances": follow_up_sections.acceptances,
    "appendix": basis_sections.appendix,
}
_ON_A_NEW_PAGE = ("matrix", "contributors", "worksheet", "appendix")


def build_report(study: Study, chosen: Collection[str]) -> Document:
    details = study.frame.details
    reference = ", ".join(
        filter(None, [details.document_number, details.document_version and f"version {details.document_version}"])
    )
    document = Document(
        title=details.name,
        kind="Quantitative HAZOP report" + ", extract" * bool(study.selection),
        organisation=details.organisation,
        reference=reference,
        footer=" · ".join(filter(None, [details.organisation, f"{study.made_at:%Y-%m-%d}"])),
        logo=study.frame.logo,
        control=list(_control(study, chosen)),
    )
    wanted = [key for key in SECTIONS if key in chosen]
    optional = {
        "analyses": study.frame.library.analyses,
        "procedures": study.frame.procedures,
        "arguments": study.frame.arguments,
    }
    wanted = [key for key in wanted if optional.get(key, True)] or wanted
    for place, key in enumerate(wanted, 1):
        if not document.parts or document.parts[-1].is_landscape or key in _ON_A_NEW_PAGE:
            document.parts.append(Part([], is_landscape=key == "worksheet"))
        number, counts = "A" if key == "appendix" else str(place), Counter[int]()
        document.parts[-1].blocks.append(Heading(SECTIONS[key], 1, number))
        for block in _WRITERS[key](study):
            if isinstance(block, Heading):
                counts[block.level] += 1
                block = block._replace(number=f"{number}.{counts[block.level]}")
            document.parts[-1].blocks.append(block)
    return document


def _control(study: Study, chosen: Collection[str]) -> Iterator[Block]:
    details = study.frame.details
    known: dict[str, str | Cell] = {
        "Document number": details.document_number,
        "Version": details.document_version,
        "Issued": f"{study.made_at:%Y-%m-%d %H:%M %Z}",
        "Based on": study.basis,
        "Content hash (SHA-256)": " ".join(wrap(study.seal.digest, 16)) if study.seal else "",
        "Extract": study.selection,
        "Sections left out": "; ".join(title for key, title in SECTIONS.items() if key not in chosen),
        "Calculated with": f"HAZOP Workbench {version('hazop-workbench')}",
    }
    yield Line("Document control", "large")
    yield facts({label: text for label, text in known.items() if text})
    if study.seal:
        signed = [[item.signed_by, f"{item.at:%Y-%m-%d %H:%M %Z}", item.statement] for item in study.seal.signatures]
        columns = {"Signed by": 1, "On": 1.1, "Statement": 2}
        yield table(columns, signed) if signed else Line("Nobody has signed this revision.", "bold")
    people = {
        "Prepared by": details.prepared_by,
        "Reviewed by": details.reviewed_by,
        "Approved by": details.approved_by,
    }
    room = Cell([Line("\xa0"), Line("\xa0")])
    signatures = table(
        {"": 1, "Name": 1.9, "Signature": 1.9, "Date": 0.9}, [[role, name, room, ""] for role, name in people.items()]
    )
    signatures.is_grid = True
    yield signatures
