"""The one parser of cell text, for files, the clipboard and typing. Text that it cannot read stays text."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Literal

import numpy as np

from tulipa_desktop.study.cells import as_cell, as_stored, exact_text, tidy_text
from tulipa_desktop.study.schema import Cell, CellType, Column

# The decimal mark that settles 1,500 and 1.500. With "plain", a point is a decimal point and 1,500 stays unread.
Mark = Literal[".", ",", "plain", "unknown"]

_TRUE = {"true", "t", "yes", "y", "1", "1.0", "1,0", "wahr", "ja", "waar", "vrai", "oui", "verdadero", "verdadeiro"}
_TRUE |= {"vero", "si", "sí", "sim", "sant", "sand", "sann", "prawda", "tosi", "истина"}
_FALSE = {"false", "f", "no", "n", "0", "0.0", "0,0", "falsch", "nein", "onwaar", "nee", "faux", "non", "falso", "não"}
_FALSE |= {"falskt", "falsk", "usann", "fałsz", "epätosi", "ложь"}
_INFINITE = {"inf", "infinity", "∞"}

_GROUPED = r"[1-9][0-9]{0,2}(?:%s[0-9]{3})+"
_EXPONENT = r"(?:[eE][+-]?[0-9]{1,4})?"
_SPACES = "[ \u00a0\u202f\u2009'’]"
_FORMS = {
    mark: re.compile(
        rf"(?:(?:[0-9]+|{_GROUPED % group}|{_GROUPED % _SPACES})(?:[{mark}][0-9]*)?|[{mark}][0-9]+){_EXPONENT}"
    )
    for mark, group in ((".", ","), (",", r"\."))
}
_AMBIGUOUS = re.compile(r"[+\-−]?\s*[1-9][0-9]{0,2}[.,][0-9]{3}\s*%?")
_NOT_PLAIN = {mark: re.compile(rf"[^0-9eE+\-\n{mark}]") for mark in ".,"}


def parse_number(text: str, mark: Mark = "plain") -> float | None:
    text = text.strip().replace("−", "-")
    has_percent_sign = text.endswith("%")
    text = text.removesuffix("%").rstrip()
    if text.startswith("(") and text.endswith(")"):  # an accountant's minus
        text = "-" + text[1:-1]
    sign = -1.0 if text.startswith("-") else 1.0
    text = text[1:].lstrip() if text.startswith(("+", "-")) else text
    if text.casefold() in _INFINITE:
        return sign * math.inf
    readings = {
        each: re.sub(f"[^0-9eE+\\-{each}]", "", text).replace(",", ".") for each in ".," if _FORMS[each].fullmatch(text)
    }
    if len(set(readings.values())) == 2:
        settled = "." if mark == "plain" and "." in text else mark
        readings = {each: digits for each, digits in readings.items() if each == settled}
    if not readings:
        return None
    digits = readings.popitem()[1]
    # Through Decimal, so that 8.2% is the very same number as 0.082.
    return sign * float(Decimal(digits).scaleb(-2) if has_percent_sign else digits)


def marks_in(texts: Iterable[object]) -> set[str]:
    """The decimal marks that these cells prove to be in use."""
    pieces = [] if _is_floats(texts) else [text for text in texts if isinstance(text, str)]
    joined, found = "\n".join(pieces), set[str]()
    present = {mark for mark in ".," if mark in joined}
    for text in pieces if present else ():
        if "." in text or "," in text:
            bare = text.strip().lstrip("+-−(").rstrip("%) ")
            fitting = [mark for mark in ".," if _FORMS[mark].fullmatch(bare)]
            found.update(fitting if len(fitting) == 1 else ())
            if found >= present:
                break
    return found


def _is_floats(values: object) -> bool:
    return isinstance(values, np.ndarray) and values.dtype == float


def settled_mark(found: set[str], otherwise: Mark) -> Mark:
    if not found:
        return otherwise
    return "unknown" if len(found) > 1 else "." if "." in found else ","


def parse_cell(column: Column, value: object, mark: Mark = "plain") -> Cell:
    if not isinstance(value, str):
        return as_cell(column, value)
    text = tidy_text(value)
    if column.may_hold_number:
        return settled_text(text, mark)
    if column.type is CellType.TEXT:
        return next((choice for choice in column.choices if simplified(choice) == simplified(text)), text)
    if is_kept_as_text(text):  # so its neighbours settle nothing
        text, mark = text[1:].strip(), "unknown"
    if not text:
        return None
    if column.type is CellType.BOOLEAN:
        return True if text.casefold() in _TRUE else False if text.casefold() in _FALSE else text
    number = parse_number(text, mark) if column.takes_percentage or not is_percentage(text) else None
    return text if number is None else number


def is_kept_as_text(cell: object) -> bool:
    """On purpose, by an apostrophe."""
    return isinstance(cell, str) and cell.startswith("'") and len(cell) > 1


def is_percentage(text: str) -> bool:
    """=4000*80% is an amount."""
    return "%" in text and not re.search("[*×/]", text)


def percentage_text(share: float) -> str:
    """With all its digits, in a form that no decimal mark can misread."""
    text = f"{Decimal(repr(share)).scaleb(2):f}%"
    return text.replace("%", "0%") if _AMBIGUOUS.fullmatch(text) else text


def parse_column(column: Column, values: Sequence[object], mark: Mark) -> np.ndarray:
    if _is_floats(values):
        return as_stored(column, values)
    if column.is_numeric and (numbers := _plain_numbers(values, mark)) is not None:
        return numbers
    # By type too, because True and 1.0 are the same key.
    parsed = {key: parse_cell(column, key[1], mark) for key in {(type(value), value) for value in values}}
    cells = [parsed[type(value), value] for value in values]
    return np.array(cells, dtype=object) if column.type is CellType.TEXT else as_stored(column, cells)


def _plain_numbers(values: Sequence[object], mark: Mark) -> np.ndarray | None:
    """The quick way, for a column that holds nothing but ordinary numbers."""
    types = set(map(type, values))
    if types <= {float, int, type(None)}:
        return np.array(values, dtype=float)
    if types != {str} or mark == "unknown":
        return None
    joined = "\n".join(values)  # type: ignore[arg-type]
    if _NOT_PLAIN["," if mark == "," else "."].search(joined):
        return None
    try:
        numbers = np.array([text or "nan" for text in joined.replace(",", ".").split("\n")], dtype=float)
    except ValueError:
        return None
    return numbers if len(numbers) == len(values) else None


def settled_text(text: str, mark: Mark) -> str:
    """Text that will be read as a number later, without its file's decimal mark at hand."""
    if mark == "plain" or not _AMBIGUOUS.fullmatch(text):
        return text
    number = parse_number(text, mark)
    return f"'{text}" if number is None else exact_text(number)


def simplified(name: str) -> str:
    """A name without its letter case and word separators."""
    return re.sub(r"[\s_\-]+", "", name).casefold()


def why_unreadable(column: Column, text: str) -> str:
    """Continues '… holds '."""
    if column.type is CellType.BOOLEAN:
        return f"'{text}', which is not true or false. Enter true or false."
    if _AMBIGUOUS.fullmatch(text):
        whole, decimal = re.sub("[.,]", "", text), re.sub(r"[.,]([0-9]{3})", r".\g<1>0", text)
        separator = "comma" if "," in text else "point"
        return (
            f"'{text}', which is ambiguous: the {separator} could mark thousands or decimals. "
            f"Enter {whole} or {decimal}."
        )
    if is_percentage(text) and not column.takes_percentage:
        return f"'{text}', which is a share and not an amount. Enter a {column.type.value}."
    advice = ", without a unit or with one that is known" if any(map(str.isdigit, text)) else ""
    return f"'{text}', which is not a number. Enter a {column.type.value}{advice}."
