"""Lets the analyst choose and order the sections of the report, add their own text and logo, and write it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import (
    QAbstractItemView,
    QDialog,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QMenu,
    QPlainTextEdit,
    QPushButton,
    QWidget,
)

from tulipa_desktop.gui.dialogs import messages, paths
from tulipa_desktop.gui.dialogs.pictures import png_of
from tulipa_desktop.gui.dialogs.writing import write_with_care
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.report.writing import REPORT_FILES, report_writer, subject_of
from tulipa_desktop.gui.widgets.controls import action, column, holder, label, literal, row
from tulipa_desktop.report import sections
from tulipa_desktop.report.contents import Exhibit, Subject
from tulipa_desktop.report.sections import Layout, Section, save_layout, saved_layout
from tulipa_desktop.results.charts import Chosen

_HINT = "Drag to reorder. A chart is added as you last set it under Results. The choice is saved with the study."
_LOGO_PIXELS = (660, 210)
_POSITION = Qt.ItemDataRole.UserRole


class ReportDialog(QDialog):
    def __init__(self, parent: QWidget, subject: Subject, saved: Layout) -> None:
        super().__init__(parent)
        self.setWindowTitle("Report")
        self._subject = subject
        self._usual, self._logo, self.suffix = subject.usual_sections(), saved.logo, ".pdf"
        self._sections: list[Section] = []  # each item holds a position in this
        self.list, self.title, self.text = QListWidget(), QLineEdit(placeholderText="Heading"), QPlainTextEdit()
        self.list.setAccessibleName("Sections")
        self.list.setDragDropMode(QAbstractItemView.DragDropMode.InternalMove)
        self.text.setPlaceholderText("Your own text")
        self._editor = holder(column(self.title, self.text, spacing=6))
        self.buttons = {
            text: QPushButton(text, autoDefault=False)
            for text in ("Add a chart", "Add text", "Move up", "Move down", "Remove", "The usual sections", "Logo…")
        }
        self.buttons["Add a chart"].setMenu(self._charts_menu())
        up, down = partial(self._move, -1), partial(self._move, 1)
        runs = self._add_text, up, down, self._remove, self._reset, self._choose_logo
        for button, run in zip(list(self.buttons.values())[1:], runs, strict=True):
            button.clicked.connect(lambda _=False, run=run: run())
        ends, _ = messages.buttons_for(self, "Write a PDF")
        word = ends.addButton("Write a Word file", ends.ButtonRole.AcceptRole)
        ends.clicked.connect(lambda button: setattr(self, "suffix", ".docx" if button is word else ".pdf"))
        body = row(
            column(self.list, self._editor, spacing=8, grow=0), column(*self.buttons.values(), None, spacing=6), grow=0
        )
        self.setLayout(column(label(_HINT, "muted", wrap=True), body, ends, margin=14, spacing=10, grow=1))
        self.resize(680, 560)
        self.list.currentRowChanged.connect(self._show_text)
        self.title.textEdited.connect(self._keep_text)
        self.text.textChanged.connect(self._keep_text)
        self._fill(saved.sections or self._usual)

    @property
    def layout_chosen(self) -> Layout:
        """The usual sections are not saved, so that they go on following the results."""
        items = (self.list.item(at) for at in range(self.list.count()))
        chosen = [self._sections[each.data(_POSITION)] for each in items if each.checkState() == Qt.CheckState.Checked]
        return Layout([] if chosen == self._usual else chosen or [Section(sections.SUMMARY)], self._logo)

    def _charts_menu(self) -> QMenu:
        menu = QMenu(self)
        for view in self._subject.views.values():
            menu.addAction(action(menu, literal(view.title), partial(self._add, self._subject.chart_section(view))))
        return menu

    def _fill(self, chosen: Sequence[Section]) -> None:
        self.list.clear()
        for section in [*chosen, *(each for each in map(Section, sections.LABELS) if each not in chosen)]:
            self._add(section, section in chosen, self.list.count())
        self.list.setCurrentRow(0)
        self.buttons["Logo…"].setText("Remove the logo" if self._logo else "Logo…")

    def _add(self, section: Section, is_ticked: bool = True, at: int | None = None) -> None:
        item = QListWidgetItem(self._subject.described(section))
        item.setData(_POSITION, len(self._sections))
        item.setCheckState(Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked)
        self._sections.append(section)
        self.list.insertItem(self.list.currentRow() + 1 if at is None else at, item)
        self.list.setCurrentItem(item)

    def _add_text(self) -> None:
        self._add(Section(sections.TEXT, "Our view"))
        self.text.setFocus()

    def _move(self, step: int) -> None:
        if 0 <= (at := self.list.currentRow()) + step < self.list.count() and at >= 0:
            self.list.insertItem(at + step, item := self.list.takeItem(at))
            self.list.setCurrentItem(item)

    def _remove(self) -> None:
        """A fixed section is only unticked, so that it can come back."""
        if (item := self.list.currentItem()) and self._sections[item.data(_POSITION)].sort in sections.LABELS:
            item.setCheckState(Qt.CheckState.Unchecked)
        else:
            self.list.takeItem(self.list.currentRow())

    def _reset(self) -> None:
        texts = [each for each in self.layout_chosen.sections if each.sort == sections.TEXT]
        self._fill([self._usual[0], *texts, *self._usual[1:]])

    def _show_text(self) -> None:
        item = self.list.currentItem()
        section = self._sections[item.data(_POSITION)] if item else Section("")
        self._editor.hide()
        self.title.setText(section.title)
        self.text.setPlainText(section.content)
        self._editor.setVisible(section.sort == sections.TEXT)

    def _keep_text(self, *_: object) -> None:
        if not self._editor.isHidden() and (item := self.list.currentItem()):
            at = item.data(_POSITION)
            self._sections[at] = replace(self._sections[at], title=self.title.text(), content=self.text.toPlainText())
            item.setText(self._subject.described(self._sections[at]))

    def _choose_logo(self) -> None:
        if self._logo:
            self._logo = b""
        elif path := paths.file_to_open(self, "Choose a logo", "Pictures (*.png *.jpg *.jpeg *.svg *.bmp)"):
            if (image := QImage(str(path))).isNull():
                messages.tell(self, "Logo", f"{path.name} cannot be read as a picture. Choose a PNG or JPEG file.")
                return
            fitted = image.scaled(
                *_LOGO_PIXELS, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
            )
            self._logo = png_of(fitted)
        self.buttons["Logo…"].setText("Remove the logo" if self._logo else "Logo…")


def compose_report(parent: QWidget, document: Document, chosen: Chosen, exhibits: Sequence[Exhibit]) -> None:
    subject = subject_of(document, chosen, exhibits)
    dialog = ReportDialog(parent, subject, saved_layout(document.base))
    if not messages.run(dialog):
        return
    layout, suffix, opened = dialog.layout_chosen, dialog.suffix, document.results.opened_run
    document.edit_base("Change the report", lambda draft: save_layout(draft, layout))
    document.results.open_run(opened)
    if path := paths.file_to_save(
        parent, "Write a report", document.file.name, {suffix: REPORT_FILES[suffix]} | REPORT_FILES
    ):
        with messages.refusals_shown(parent, f"{path.name} was not written"):
            write = report_writer(document, path.suffix, layout, subject)
            document.said.emit("info", write_with_care(parent, path, write))
