"""Writes a report, as a PDF or as a Word file."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path

from tulipa_desktop.analysis.report.sections import Layout
from tulipa_desktop.files.safety.atomic import replacing, replacing_archive
from tulipa_desktop.files.safety.seals import Seal
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.report.content import Block, Chosen, Content, ReportChart, usual_sections
from tulipa_desktop.gui.report.pdf import CREATOR, pdf_of
from tulipa_desktop.gui.style import theme

REPORT_FILES = {".pdf": "PDF document", ".docx": "Word document"}
Write = Callable[[Path], None]


def report_writer(
    document: Document, suffix: str, layout: Layout, chosen: Chosen, exhibits: Sequence[ReportChart] = ()
) -> Write:
    """The report is drawn at once, on this thread. What is given may then write it from any."""
    sections = layout.sections or usual_sections(document, chosen)
    return _drawn(document, suffix, layout.logo, exhibits, lambda content: content.of(sections))


def exhibit_writer(document: Document, suffix: str, exhibit: ReportChart) -> Write:
    return _drawn(document, suffix, b"", (), lambda content: [*content.title(), *content.exhibit(exhibit)])


def _drawn(
    document: Document,
    suffix: str,
    logo: bytes,
    exhibits: Sequence[ReportChart],
    blocks_of: Callable[[Content], list[Block]],
) -> Write:
    title = document.title + " · partial results" * bool(document.result and document.result.is_partial)
    with theme.on_paper(), closing(Content(document, exhibits)) as content:
        if suffix.lower() == ".pdf":
            return partial(_write_pdf, pdf_of(blocks_of(content), title, logo))
        from tulipa_desktop.gui.report.word import word_file_of  # python-docx takes a while to load

        return partial(_write_word, word_file_of(blocks_of(content), title, logo))


def _write_pdf(content: bytes, path: Path) -> None:
    is_ours = path.is_file() and CREATOR.encode("utf-16-be") in path.read_bytes()[:4000]
    with replacing(path, keeps_old=not is_ours) as temporary:
        temporary.write_bytes(content)


def _write_word(content: bytes, path: Path) -> None:
    with replacing_archive(path, Seal("report")) as temporary:
        temporary.write_bytes(content)
