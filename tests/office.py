"""Other programs' views of our files, and their files for us."""

import io
import re
import subprocess
import tempfile
import zipfile
from pathlib import Path

import openpyxl
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from tests import needs


def converted(content, source, target):
    """By LibreOffice."""
    soffice = needs.program("libreoffice-calc libreoffice-writer", "soffice")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / f"file.{source}").write_bytes(content)
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        command = [
            soffice,
            profile,
            "--headless",
            "--convert-to",
            target,
            "--outdir",
            folder / "out",
            folder / f"file.{source}",
        ]
        subprocess.run(command, check=True, capture_output=True, timeout=180)
        return (folder / "out" / f"file.{target}").read_bytes()


def saved(workbook):
    output = io.BytesIO()
    workbook.save(output)
    return output.getvalue()


def workbook_of(*rows, merges=(), before=()):
    """`before` are sheets that come first."""
    workbook = openpyxl.Workbook()
    workbook.active.title = "Study"
    for row in rows:
        workbook.active.append(row)
    for cells in merges:
        workbook.active.merge_cells(cells)
    for name, lines in before:
        sheet = workbook.create_sheet(name, 0)
        for line in lines:
            sheet.append(line)
    return saved(workbook)


def recalculated(workbook):
    """openpyxl saves no results, so LibreOffice has to calculate every formula."""
    content = saved(workbook)
    assert not re.search(rb"</f><v>[^<]", zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml"))
    return converted(content, "xlsx", "xlsx")


def pdf_pages(content):
    """The text of each page, by Poppler."""
    pdftotext = needs.program("poppler-utils", "pdftotext")
    done = subprocess.run([pdftotext, "-raw", "-", "-"], input=content, capture_output=True, check=True)
    assert done.stderr == b""
    return [" ".join(page.replace("\u200b", "").split()) for page in done.stdout.decode().split("\f")[:-1]]


def picture():
    output = io.BytesIO()
    Image.new("RGB", (300, 100), "blue").save(output, "JPEG")
    return SimpleUploadedFile("logo.jpg", output.getvalue())
