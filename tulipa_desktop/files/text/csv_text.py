"""CSV as people really save it, and as we write it."""

from __future__ import annotations

import codecs
import csv
import io
import locale
import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from pathlib import Path

import numpy as np

from tulipa_desktop.files import limits, progress
from tulipa_desktop.files.text.grid import Grid, column_letters
from tulipa_desktop.files.text.strays import MOST_EMPTY_COLUMNS, MOST_EMPTY_ROWS, table_extent
from tulipa_desktop.study.parsing import parse_number
from tulipa_desktop.study.problems import StudyError

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip
_ALPHABETS = ["cp1251", "cp1253", "cp1255", "cp1256"]
_EAST_ASIAN = ["cp932", "gbk", "cp949", "cp950"]
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)
# What a spreadsheet would take for a formula, behind any apostrophes.
_FORMULA = re.compile(r"'*[=+\-@]")
_ESCAPED = re.compile(r"\s*'+[=+\-@]")
_SAMPLE_ROWS = 40

csv.field_size_limit(1 << 30)


def read_csv(path: Path, is_heading: Callable[[str], bool] = lambda _: False) -> Grid:
    text, remarks = read_text(path)
    return grid_of_text(text, path.name, is_heading, remarks)


def read_text(path: Path) -> tuple[str, tuple[str, ...]]:
    """In whatever encoding it has, with any remark on that."""
    progress.tell(f"Reading {path.name}")
    limits.check_file_size(path)
    return _decoded(path.read_bytes(), path.name)


def with_plain_line_ends(text: str) -> str:
    return re.sub("\r\r\n|\r\n|\r", "\n", text) if "\r" in text else text


def grid_of_text(
    text: str, source: str, is_heading: Callable[[str], bool], remarks: tuple[str, ...] = (), separator: str = ""
) -> Grid:
    text, first_line = with_plain_line_ends(text).rstrip("\x1a"), 1
    if declared := _SEPARATOR_LINE.match(text):
        separator, text, first_line = declared[1], text[declared.end() :], 2
    separator = separator or _separator(text, is_heading)
    limits.check_extent(source, text.count("\n"), text.count(separator) // (text.count("\n") + 1) + 1)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows, lines, line = list[list[str]](), list[int](), first_line
    for row in reader:
        if len(rows) % 100_000 == 99_999:
            progress.tell(f"Reading {source}")
        rows.append(row)
        lines.append(line)
        line = reader.line_num + first_line
    if '"' in text:
        _refuse_open_quote(text, separator, source, first_line)
    rows, lines, strays = _without_strays(source, rows, lines)
    if "'" in text:
        rows = [[cell.replace("'", "", 1) if _ESCAPED.match(cell) else cell for cell in row] for row in rows]
    # Where commas do not separate the fields, they may well mark the decimals, and points the thousands.
    return Grid(source, rows, lines, "unknown" if separator in ";\t" else "plain", remarks=remarks + strays)


def _without_strays(
    source: str, rows: list[list[str]], lines: list[int]
) -> tuple[list[list[str]], list[int], tuple[str, ...]]:
    """One long row would make every row as long."""
    widths = list(map(len, rows))
    is_ragged = max(widths, default=0) > MOST_EMPTY_COLUMNS and max(widths) * len(rows) > 2 * sum(widths)
    if not is_ragged and len(rows) - sum(map(any, rows)) <= MOST_EMPTY_ROWS:
        return rows, lines, ()
    filled = ((line, at) for line, row in zip(lines, rows, strict=True) for at, cell in enumerate(row) if cell.strip())
    places = np.fromiter(filled, dtype=(np.int64, 2))
    extent = table_extent(source, places[:, 0], places[:, 1], is_sheet=False)
    remarks, count = extent.remarks, bisect_right(lines, extent.last_line)
    if is_ragged and not remarks and max(widths) > extent.width:
        remarks = (
            f"{source}, line {lines[widths.index(max(widths))]} has stray separators up to column "
            f"{column_letters(max(widths) - 1)}, with nothing between them. They are not read.",
        )
    return [row[: extent.width] for row in rows[:count]], lines[:count], remarks


def _refuse_open_quote(text: str, separator: str, source: str, first_line: int) -> None:
    """An unclosed quote would swallow the rows after it."""
    padded = re.sub(f'" +(?={re.escape(separator)}|\n|$)', '"', text)
    reader = csv.reader(io.StringIO(padded), delimiter=separator, skipinitialspace=True, strict=True)
    line = first_line
    try:
        for _ in reader:
            line = reader.line_num + first_line
    except csv.Error:
        raise StudyError(
            f"{source}, line {line}: a quotation mark is not closed properly. Close or remove it."
        ) from None


def _decoded(data: bytes, name: str) -> tuple[str, tuple[str, ...]]:
    encoding = next((encoding for mark, encoding in _BYTE_ORDER_MARKS if data.startswith(mark)), "")
    if not encoding and data[:200].count(0) * 3 > len(data[:200]):
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    remarks: tuple[str, ...] = ()
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise StudyError(
                f"{name} is damaged: it is not valid {encoding.upper()}. Save it again as CSV UTF-8."
            ) from None
        encoding = _code_page(data)
        text = data.decode(encoding, errors="replace")
        remarks = (f"{name} is not UTF-8, so it was read as {encoding}. If letters look wrong, save it as CSV UTF-8.",)
    if "\x00" in text:
        raise StudyError(f"{name} is not a text file. Open it in a spreadsheet, and save it as CSV UTF-8.")
    return text, remarks


def _code_page(data: bytes) -> str:
    """Most files were saved on a machine like this one. Whole words in another script can be detected; accents not."""
    own = locale.getencoding().lower()
    if own != "cp1252" and own.startswith(("cp125", "cp9", "cp874")):
        return own
    if words := re.findall(rb"[\x80-\xff]{4,}", data[:200_000]):
        from charset_normalizer import from_bytes

        # In the wrong code page, capitals turn up in the middle of words.
        cased = [each for each in _ALPHABETS[:2] if all(_is_word(word.decode(each, "replace")) for word in words)]
        if best := from_bytes(data[:200_000], cp_isolation=cased or _ALPHABETS + _EAST_ASIAN).best():
            return best.encoding
    return "cp1252"


def _is_word(text: str) -> bool:
    return text.isalpha() and (text[1:].islower() or text.isupper())


def _separator(text: str, is_heading: Callable[[str], bool]) -> str:
    sample = text[:200_000]

    def fit(separator: str) -> tuple[int, int]:
        reader = csv.reader(io.StringIO(sample), delimiter=separator, skipinitialspace=True)
        rows = [row for row in islice(reader, _SAMPLE_ROWS) if len(row) > 1]
        if separator == "," and all(parse_number(",".join(row), ",") is not None for row in rows):
            return 0, 0  # one column of numbers with decimal commas
        headings = max((sum(map(is_heading, row)) for row in rows), default=0)
        return headings, max(Counter(map(len, rows)).values(), default=0)

    best = max("\t;,|", key=fit)
    return best if fit(best)[1] else "\x1f"


def escaped(text: str) -> str:
    """Text that no spreadsheet will run as a formula. Reading takes the apostrophe off again."""
    return f"'{text}" if _FORMULA.match(text) else text


def write_csv(path: Path, rows: Iterable[Sequence[str]], for_excel: bool = True) -> None:
    # The byte-order mark is how Excel knows UTF-8.
    with path.open("w", encoding="utf-8-sig" if for_excel else "utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)
