"""The report as PDF. typst's memory grows with a document, so parts are compiled apart, joined, and then numbered."""

import io
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from pypdf import PageObject, PdfReader, PdfWriter
from pypdf.generic import ArrayObject, DictionaryObject, NameObject, StreamObject

from hazop_app.diagrams.svg import Drawing
from hazop_app.formats.images import fitted_size
from hazop_app.reports.document import Block, Document, Heading, Part, Table, TableRow
from hazop_app.reports.options import Options
from hazop_app.reports.typst_compiler import Compiler, compiling

_ROWS_A_PART = 250


def write_pdf(document: Document, options: Options, progress: Callable[[float], None]) -> tuple[bytes, list[str]]:
    with compiling("".join(document.texts()), options, document.logo) as compiler:
        return _assemble(document, compiler, progress), compiler.warnings


def _assemble(document: Document, compiler: Compiler, progress: Callable[[float], None]) -> bytes:
    parts = [piece for part in document.parts for piece in _split(part)]
    data = [
        {"kind": "body", "landscape": part.is_landscape, "blocks": list(map(_block, part.blocks))} for part in parts
    ]
    bodies = [PdfReader(path) for path in compiler.compile(data, lambda share: progress(0.85 * share))]
    is_landscape: list[bool] = []
    places: list[int] = []  # of the headings, among the body's pages
    for part, body in zip(parts, bodies, strict=True):
        places += [len(is_landscape) + (body.get_destination_page_number(mark) or 0) for mark in _flat(body.outline)]
        is_landscape += [part.is_landscape] * len(body.pages)
    headings = list(zip(document.headings, places, strict=True))

    front_pages = 2
    while True:  # the contents give page numbers, which depend on the length of the contents
        around = [_front(document, headings, front_pages), _margins(document, [False] * front_pages + is_landscape)]
        front, margins = map(PdfReader, compiler.compile(around, lambda share: progress(0.85)))
        if len(front.pages) == front_pages:
            break
        front_pages = len(front.pages)

    writer = PdfWriter()
    for index, page in enumerate(page for reader in (front, *bodies) for page in reader.pages):
        added = writer.add_page(page)
        if index:
            _lay_over(writer, added, margins.pages[index])
        progress(0.85 + 0.12 * index / len(margins.pages))
    parent = None
    for heading, place in headings:
        title, above = f"{heading.number} {heading.text}", None if heading.level == 1 else parent
        mark = writer.add_outline_item(title=title, page_number=front_pages + place, parent=above)
        parent = mark if heading.level == 1 else parent
    writer.add_metadata({"/Title": document.title, "/Author": document.organisation, "/Creator": "HAZOP Workbench"})
    output = io.BytesIO()
    writer.write(output)
    return output.getvalue()


def _split(part: Part) -> Iterator[Part]:
    """Long tables are cut between rows, and the next piece starts under the same banner."""
    piece, rows = Part([], part.is_landscape), 0
    for block in part.blocks:
        if isinstance(block, Heading) and rows > 0.8 * _ROWS_A_PART:
            yield piece
            piece, rows = Part([], part.is_landscape), 0
        if not isinstance(block, Table):
            piece.blocks.append(block)
            continue
        kept: list[TableRow] = []
        banner: list[TableRow] = []
        for index, row in enumerate(block.rows):
            if (
                rows >= _ROWS_A_PART
                and row.kind != "note"
                and kept
                and kept[-1].kind != "banner"
                and len(block.rows) - index > 30
            ):
                yield Part([*piece.blocks, replace(block, rows=kept)], part.is_landscape)
                piece, rows, kept = Part([], part.is_landscape), 0, [] if row.kind == "banner" else list(banner)
            banner = [row] if row.kind == "banner" else banner
            kept.append(row)
            rows += row.kind != "note"
        piece.blocks.append(replace(block, rows=kept))
    yield piece


def _block(block: Block) -> dict[str, Any]:
    if isinstance(block, Heading):
        return {"kind": "heading", **block._asdict()}
    if isinstance(block, Drawing):
        return {"kind": "drawing", **block._asdict()}
    if not isinstance(block, Table):
        return {"kind": "line", "line": block}
    rows = [(row.cells, row.kind, row.may_pass_a_page) for row in block.rows]
    style = {
        "small": block.is_small,
        "grid": block.is_grid,
        "together": block.keeps_together and not any(row[2] for row in rows) and len(rows) < 12,
    }
    return {"kind": "table", "widths": block.widths, "header": block.header, "rows": rows, **style}


def _front(document: Document, headings: list[tuple[Heading, int]], front_pages: int) -> dict[str, Any]:
    return {
        "kind": "front",
        "landscape": False,
        "title": document.title,
        "report": document.kind,
        "organisation": document.organisation,
        "logo": fitted_size(document.logo, 65, 24) if document.logo else None,
        "blocks": list(map(_block, document.control)),
        "contents": [(*heading, front_pages + place + 1) for heading, place in headings],
    }


def _margins(document: Document, is_landscape: list[bool]) -> dict[str, Any]:
    texts = {"title": document.title, "reference": document.reference, "footer": document.footer}
    return {"kind": "margins", "pages": is_landscape} | {name: text[:90] for name, text in texts.items()}


def _lay_over(writer: PdfWriter, page: PageObject, overlay: PageObject) -> None:
    """As a form that the page calls. pypdf's own merging parses both pages, which takes longer than typst did."""

    def stream(data: bytes, **entries: Any) -> Any:
        made = StreamObject()
        made.set_data(data)
        made.update({NameObject(f"/{name}"): value for name, value in entries.items()})
        return writer._add_object(made)

    drawing: Any = overlay["/Contents"]
    form = stream(
        drawing.get_data(),
        Subtype=NameObject("/Form"),
        BBox=overlay.mediabox,
        Resources=overlay["/Resources"].clone(writer),
    )
    resources = DictionaryObject(page["/Resources"])  # type: ignore[call-overload]
    resources[NameObject("/XObject")] = DictionaryObject(
        {**resources.get("/XObject", {}), NameObject("/Margins"): form}
    )
    page[NameObject("/Resources")] = resources
    page[NameObject("/Contents")] = ArrayObject([stream(b"q /Margins Do Q\n"), page.raw_get("/Contents")])


def _flat(outline: Any) -> Iterator[Any]:
    for item in outline:
        yield from _flat(item) if isinstance(item, list) else [item]
