"""What a kind of study with a library of technologies gives the palette, and what it asks about an element."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from tulipa_desktop.kind.network import Node, NodeType
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing.edits import Element
from tulipa_desktop.study.inputs import Inputs


@dataclass(frozen=True)
class Question:
    text: str
    answers: Mapping[str, Callable[[Draft], object]]


@dataclass(frozen=True)
class Library:
    """A shelf is a study that holds nothing but technologies."""

    tables: tuple[str, ...]  # that hold them
    standard: Callable[[], Inputs]
    node_types: Callable[[Inputs], list[NodeType]]  # of a shelf, or of a study's own technologies
    adopt: Callable[[Draft, Inputs, str], list[str]]  # copies a shelf's technology, if it is new; gives remarks
    wire: Callable[[Draft, Element, Sequence[Node]], None]  # connects a new element, given the nodes by distance
    keep: Callable[[Draft, Inputs, Element, str], None]  # puts a study's element on a shelf, under that name
