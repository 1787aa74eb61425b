"""Changes to a workbook, made with another library than the ones that write and read it."""

import shutil
import subprocess
import zipfile
from contextlib import contextmanager

import openpyxl
import pytest

NAMES_ROW = 2


@contextmanager
def changed(path):
    book = openpyxl.load_workbook(path)
    yield book
    book.save(path)


def cell_of(sheet, row, name):
    """`row` counts the table's rows from 0."""
    return sheet.cell(NAMES_ROW + 1 + row, [cell.value for cell in sheet[NAMES_ROW]].index(name) + 1)


def rewrite_part(path, part, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    earlier, parts[part] = parts[part], change(parts[part])
    assert parts[part] != earlier
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)


def through_libreoffice(paths, folder, suffix="xlsx"):
    """Opens the files and saves them again as workbooks in `folder`."""
    if not (program := shutil.which("soffice")):
        pytest.skip("LibreOffice is not installed.")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [program, profile, "--headless", "--convert-to", suffix, "--outdir", folder]
    subprocess.run([*command, *paths], check=True, capture_output=True, timeout=300)
    return [folder / f"{path.stem}.{suffix}" for path in paths]
