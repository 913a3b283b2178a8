"""A study as a file of any format. Each writer is imported when it is asked for, since some are slow to import."""

from collections.abc import Callable

from hazop_app.formats.reading.sheet import MOST_BYTES
from hazop_app.formats.study import Study
from hazop_app.reports.options import ExportError, Options

Progress = Callable[[float], None]


def export(study: Study, options: Options, progress: Progress = lambda share: None) -> tuple[bytes, list[str]]:
    """The file, and what its reader should be told. Raises ExportError."""
    if options.format in ("pdf", "docx"):
        from hazop_app.reports.sections import build_report

        document = build_report(study, options.sections)
        if options.format == "docx":
            from hazop_app.reports.word import write_word

            return write_word(document, options, progress)
        from hazop_app.reports.pdf import write_pdf

        return write_pdf(document, options, progress)
    if options.format == "xlsx":
        from hazop_app.formats.workbook.book import CellTooLongError
        from hazop_app.formats.workbook.writer import write_workbook

        try:
            content = write_workbook(study, options.paper, progress)
        except CellTooLongError as error:
            raise ExportError(str(error)) from None
    elif options.format == "csv":
        from hazop_app.formats.csv_writer import write_csv

        content = write_csv(study).encode("utf-8-sig")  # Excel needs the mark to read UTF-8
    else:
        from hazop_app.formats.archive import write_archive

        content = write_archive(study)
    advice = "Zip it first." if options.format != "xlsx" else "Use an archive for that."
    return content, [f"The file is too large to be imported as it is. {advice}"] * (len(content) > MOST_BYTES)
