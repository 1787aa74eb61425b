"""Puts long tables of plain numbers into a finished workbook, several times quicker than XlsxWriter's cell by cell."""

from __future__ import annotations

import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from tulipa_desktop.files import progress
from tulipa_desktop.files.text.grid import column_letters

_STYLED_COLUMNS = re.compile(rb'<col min="([0-9]+)" max="([0-9]+)"[^>]* style="([0-9]+)"')
_CELLS_AT_ONCE = 50_000
_MOST_BYTES_PER_CELL = 80


@dataclass(frozen=True)
class NumberRows:
    """The first `count` rows of `columns`. The sheet already holds the row after them."""

    sheet: str
    first_row: int
    count: int
    columns: Sequence[np.ndarray]


def splice(outline: Path, rows: Mapping[str, NumberRows], target: Path) -> None:
    with zipfile.ZipFile(outline) as old, zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new:
        for name in old.namelist():
            content = old.read(name)
            if not (numbers := rows.get(name)):
                new.writestr(name, content)
                continue
            at = content.index(b'<row r="%d"' % (numbers.first_row + numbers.count + 1))
            is_huge = numbers.count * len(numbers.columns) * _MOST_BYTES_PER_CELL > 2**31
            with new.open(name, "w", force_zip64=is_huge) as part:
                part.write(content[:at])
                part.writelines(_xml(numbers, content[:at]))
                part.write(content[at:])


def _xml(numbers: NumberRows, head: bytes) -> Iterator[bytes]:
    styles = {
        position: f' s="{int(style)}"'
        for first, last, style in _STYLED_COLUMNS.findall(head)
        for position in range(int(first) - 1, int(last))
    }
    places = [(column_letters(at), styles.get(at, "")) for at in range(len(numbers.columns))]
    step = max(1, _CELLS_AT_ONCE // len(places))
    for start in range(0, numbers.count, step):
        progress.tell(f"Writing '{numbers.sheet}'", start / numbers.count)
        end, pieces = min(start + step, numbers.count), []
        block = zip(*(cells[start:end].tolist() for cells in numbers.columns), strict=True)
        for line, cells in zip(map(str, range(numbers.first_row + start + 1, 2**31)), block, strict=False):
            filled = [
                f'<c r="{letters}{line}"{style}><v>{cell!r}</v></c>'
                for (letters, style), cell in zip(places, cells, strict=True)
                if cell == cell
            ]
            pieces.append(f'<row r="{line}">{"".join(filled)}</row>')
        yield "".join(pieces).encode()
