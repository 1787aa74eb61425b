"""The rows and cells in a worksheet's XML, as the bytes that they are, so that they can be written back unchanged."""

from __future__ import annotations

import html
import re
from collections.abc import Iterable, Iterator
from functools import cache
from typing import IO, NamedTuple

from tulipa_desktop.files import progress
from tulipa_desktop.files.text.grid import column_letters

# Some programs put a prefix before every tag.
_ROW_TAG = re.compile(rb"<(\w+:)?row(\s[^>]*)?>")
_WHOLE_ROWS = re.compile(rb".*</(?:\w+:)?row>", re.DOTALL)
_CELL = re.compile(rb"<(?:\w+:)?c(\s[^>]*?)?(?:/>|>(.*?)</(?:\w+:)?c>)", re.DOTALL)
_LINE = re.compile(rb"""\sr=["']([0-9]+)""")
_LETTERS = re.compile(rb"""\sr=["']([A-Z]+)""")
_VALUE = re.compile(rb"<(?:\w+:)?v(?:\s[^>]*)?>([^<]*)</")
_TEXT = re.compile(rb"<(?:\w+:)?t(?:\s[^>]*)?>([^<]*)</")
_ADDRESS = re.compile(r"\$?([A-Za-z]{1,3})?\$?([0-9]+)?")
FORMULA = re.compile(rb"<(?:\w+:)?f(\s[^>]*?)?(?:/>|>([^<]*)</(?:\w+:)?f>)")


class XmlCell(NamedTuple):
    position: int
    attributes: bytes
    content: bytes

    @property
    def type(self) -> str:
        return attribute(self.attributes, "t")

    @property
    def value(self) -> str:
        """As it is stored: for shared text, that is its number."""
        return unescaped(found[1]) if (found := _VALUE.search(self.content)) else text_in(self.content)

    @property
    def formula(self) -> str | None:
        """Empty in a cell that shares another's."""
        return unescaped(found[2] or b"") if (found := FORMULA.search(self.content)) else None


class XmlRow(NamedTuple):
    line: int
    attributes: bytes
    content: bytes

    def cells(self) -> list[XmlCell]:
        cells, position = [], -1
        for attributes, content in _CELL.findall(self.content):
            letters = _LETTERS.search(attributes)
            position = column_position(letters[1].decode()) if letters else position + 1
            cells.append(XmlCell(position, attributes, content))
        return cells

    @property
    def width(self) -> int:
        """Without looking at every cell, if the last one states its place."""
        if found := _LETTERS.match(self.content, max(0, self.content.rfind(b' r="'))):
            return column_position(found[1].decode()) + 1
        return max((cell.position + 1 for cell in self.cells()), default=0)


class Area(NamedTuple):
    """A rectangle of cells, by lines from 1 and column positions from 0."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def of(cls, reference: str) -> Area:
        """From `B3`, `$B$3:C9`, `B:C` or `3:9`."""
        first, last = (_ADDRESS.match(part) for part in (reference.split(":")[0], reference.split(":")[-1]))
        assert first and last  # every part of the pattern is optional
        lines = sorted((int(first[2] or 1), int(last[2] or 1_048_576)))
        positions = sorted((column_position(first[1] or "A"), column_position(last[1] or "XFD")))
        return cls(lines[0], positions[0], lines[1], positions[1])

    def holds(self, line: int, position: int) -> bool:
        return self.top <= line <= self.bottom and self.left <= position <= self.right


def cell_xml(line: int, cell: XmlCell, prefix: bytes = b"") -> bytes:
    place = b' r="%s%d"' % (column_letters(cell.position).encode(), line)
    return b"<%sc%s%s>%s</%sc>" % (prefix, place, without(cell.attributes, "r"), cell.content, prefix)


def row_xml(row: XmlRow, prefix: bytes = b"") -> bytes:
    attributes = without(row.attributes, "r", "spans")
    return b'<%srow r="%d"%s>%s</%srow>' % (prefix, row.line, attributes, row.content, prefix)


def without(attributes: bytes, *names: str) -> bytes:
    return re.sub(rb"""\s(?:%s)=(["']).*?\1""" % "|".join(names).encode(), b"", attributes)


def pieces_of(file: IO[bytes], size: int, activity: str) -> Iterator[bytes]:
    """The whole XML in pieces, none of which cuts a row."""
    held: list[bytes] = []
    while chunk := file.read(1 << 18):
        progress.tell(activity, file.tell() / size)
        if whole := _WHOLE_ROWS.match(chunk):
            yield b"".join([*held, whole[0]])
            held, chunk = [], chunk[whole.end() :]
        held.append(chunk)
    yield b"".join(held)


def rows_in(pieces: Iterable[bytes]) -> Iterator[XmlRow]:
    line = 0
    for piece in pieces:
        end = 0
        while tag := _ROW_TAG.search(piece, end):
            attributes = tag[2] or b""
            line = int(found[1]) if (found := _LINE.search(attributes)) else line + 1
            end = tag.end() if attributes.endswith(b"/") else piece.index(b"</%srow>" % (tag[1] or b""), tag.end())
            yield XmlRow(line, attributes.removesuffix(b"/"), piece[tag.end() : end])


@cache
def column_position(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**at for at, letter in enumerate(reversed(letters.upper()))) - 1


def attribute(attributes: bytes, name: str) -> str:
    found = re.search(rb"""\s%s=(["'])(.*?)\1""" % name.encode(), attributes)
    return unescaped(found[2]) if found else ""


def text_in(xml: bytes) -> str:
    return unescaped(b"".join(_TEXT.findall(xml)))


def unescaped(xml: bytes) -> str:
    return html.unescape(xml.decode(errors="replace"))
