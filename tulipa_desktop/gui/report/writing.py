"""Writes a report, as a PDF or as a Word file."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from tulipa_desktop.files.safety.atomic import replacing, replacing_archive
from tulipa_desktop.files.safety.seals import Seal
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.report.pdf import CREATOR, pdf_of
from tulipa_desktop.gui.report.pictures import drawn
from tulipa_desktop.gui.style import theme
from tulipa_desktop.report.blocks import Block
from tulipa_desktop.report.contents import Exhibit, Subject, title_blocks
from tulipa_desktop.report.sections import Layout
from tulipa_desktop.results.charts import ChartSelection, Chosen
from tulipa_desktop.results.result import caveat

REPORT_FILES = {".pdf": "PDF document", ".docx": "Word document"}
Write = Callable[[Path], None]


def subject_of(document: Document, chosen: Chosen, exhibits: Sequence[Exhibit] = ()) -> Subject:
    shown, selection = document.results, ChartSelection(chosen, document.results.zooms)
    assert shown.result
    return Subject(document.title, document.inputs, shown.result, shown.scope, shown.facet, selection, exhibits)


def report_writer(document: Document, suffix: str, layout: Layout, subject: Subject) -> Write:
    """The report is drawn at once, on this thread. What is given may then write it from any."""
    blocks = subject.blocks(layout.sections or subject.usual_sections())
    return _writer(document, suffix, blocks, caveat(False, subject.result.is_partial), layout.logo)


def exhibit_writer(document: Document, suffix: str, exhibit: Exhibit) -> Write:
    return _writer(document, suffix, [*title_blocks(document.title), *exhibit.blocks(document.display)], exhibit.caveat)


def _writer(document: Document, suffix: str, blocks: list[Block], warning: str, logo: bytes = b"") -> Write:
    footer = " · ".join(filter(None, (document.title, warning)))
    with theme.on_paper(), drawn(document, blocks) as content:
        if suffix.lower() == ".pdf":
            return partial(_write_pdf, pdf_of(content, footer, logo))
        from tulipa_desktop.gui.report.word import word_file_of  # python-docx takes a while to load

        return partial(_write_word, word_file_of(content, footer, logo))


def _write_pdf(content: bytes, path: Path) -> None:
    is_ours = path.is_file() and CREATOR.encode("utf-16-be") in path.read_bytes()[:4000]
    with replacing(path, keeps_old=not is_ours) as temporary:
        temporary.write_bytes(content)


def _write_word(content: bytes, path: Path) -> None:
    with replacing_archive(path, Seal("report")) as temporary:
        temporary.write_bytes(content)
