from hazop_app.formats.reading.choices import Choices
from hazop_app.formats.reading.files import read_worksheet
from hazop_app.formats.reading.frames import Destination


def read(content, **choices):
    return read_worksheet(content.encode() if isinstance(content, str) else content, Destination(), Choices(**choices))


def cells(reading, *names):
    return [[row.cells.get(name) for name in names] for row in reading.drafts.rows]


def places(reading, kind):
    return [(problem.row, problem.column) for problem in reading.problems if problem.kind == kind]
