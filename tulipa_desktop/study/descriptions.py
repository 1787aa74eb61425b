"""Columns in words, for tooltips, workbooks and the reference page."""

from __future__ import annotations

from tulipa_desktop.study.cells import exact_text
from tulipa_desktop.study.schema import Column


def when_empty(column: Column) -> str:
    return column.empty_means or exact_text(column.default)


def full_help(column: Column, money: str) -> str:
    sentences = [column.help]
    if column.unit:
        sentences.append(f"Unit: {column.unit_in(money)}".removesuffix(".") + ".")
    if when_empty(column):
        sentences.append(f"If empty: {when_empty(column)}.")
    if column.applies:
        sentences.append(f"For {column.applies.description}.")
    return " ".join(sentences)
