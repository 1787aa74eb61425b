"""Lets the analyst choose and order the sections of the report, add their own text and logo, and write it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import (
    QAbstractItemView,
    QDialogButtonBox,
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
from tulipa_desktop.gui.widgets.controls import (
    check_state,
    column,
    holder,
    label,
    literal,
    menu_item,
    push_button,
    row,
    ticked,
)
from tulipa_desktop.report import sections
from tulipa_desktop.report.contents import Exhibit, Subject
from tulipa_desktop.report.sections import Layout, Section, save_layout, saved_layout
from tulipa_desktop.results.charts import Chosen

_HINT = "Drag to reorder. A chart is added as you last set it under Results. The choice is saved with the study."
_LOGO_PIXELS = (660, 210)
_POSITION = Qt.ItemDataRole.UserRole


class ReportDialog(messages.Dialog):
    def __init__(self, parent: QWidget, subject: Subject, saved: Layout) -> None:
        super().__init__(parent, "Report", "Write a PDF")
        self._subject = subject
        self._usual, self._logo, self.suffix = subject.usual_sections(), saved.logo, ".pdf"
        self._sections: list[Section] = []  # each item holds a position in this
        self.list, self.title, self.text = QListWidget(), QLineEdit(placeholderText="Heading"), QPlainTextEdit()
        self.list.setAccessibleName("Sections")
        self.list.setDragDropMode(QAbstractItemView.DragDropMode.InternalMove)
        self.text.setPlaceholderText("Your own text")
        self._editor = holder(column(self.title, self.text, spacing=6))
        charts = QPushButton("Add a chart", autoDefault=False)
        charts.setMenu(self._charts_menu())
        self._logo_button = push_button("", self._choose_logo)
        tools = [
            charts,
            push_button("Add text", self._add_text),
            push_button("Move up", partial(self._move, -1)),
            push_button("Move down", partial(self._move, 1)),
            push_button("Remove", self._remove),
            push_button("The usual sections", self._reset),
            self._logo_button,
        ]
        word = self.button_box.addButton("Write a Word file", QDialogButtonBox.ButtonRole.AcceptRole)
        self.button_box.clicked.connect(lambda button: setattr(self, "suffix", ".docx" if button is word else ".pdf"))
        body = row(column(self.list, self._editor, spacing=8, grow=0), column(*tools, None, spacing=6), grow=0)
        self.lay_out(label(_HINT, "muted", wrap=True), body, grow=1)
        self.resize(680, 560)
        self.list.currentRowChanged.connect(self._show_text)
        self.title.textEdited.connect(self._keep_text)
        self.text.textChanged.connect(self._keep_text)
        self._fill(saved.sections or self._usual)

    @property
    def layout_chosen(self) -> Layout:
        """The usual sections are not saved, so that they go on following the results."""
        shown = (self._sections[self.list.item(at).data(_POSITION)] for at in range(self.list.count()))
        chosen = ticked(self.list, shown)
        return Layout([] if chosen == self._usual else chosen or [Section(sections.SUMMARY)], self._logo)

    def _charts_menu(self) -> QMenu:
        menu = QMenu(self)
        for view in self._subject.views.values():
            menu_item(menu, literal(view.title), partial(self._add, self._subject.chart_section(view)))
        return menu

    def _fill(self, chosen: Sequence[Section]) -> None:
        self.list.clear()
        for section in [*chosen, *(each for each in map(Section, sections.LABELS) if each not in chosen)]:
            self._add(section, section in chosen, self.list.count())
        self.list.setCurrentRow(0)
        self._logo_button.setText("Remove the logo" if self._logo else "Logo…")

    def _add(self, section: Section, is_ticked: bool = True, at: int | None = None) -> None:
        item = QListWidgetItem(self._subject.described(section))
        item.setData(_POSITION, len(self._sections))
        item.setCheckState(check_state(is_ticked))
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
            how = Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
            self._logo = png_of(image.scaled(*_LOGO_PIXELS, *how))
        self._logo_button.setText("Remove the logo" if self._logo else "Logo…")


def compose_report(parent: QWidget, document: Document, chosen: Chosen, exhibits: Sequence[Exhibit]) -> None:
    subject = subject_of(document, chosen, exhibits)
    dialog = ReportDialog(parent, subject, saved_layout(document.base))
    if not messages.run(dialog):
        return
    layout, suffix, opened = dialog.layout_chosen, dialog.suffix, document.results.opened_run
    document.edit_base("Change the report", lambda draft: save_layout(draft, layout))
    document.results.open_run(opened)
    types = {suffix: REPORT_FILES[suffix]} | REPORT_FILES
    if path := paths.file_to_save(parent, "Write a report", document.file.name, types):
        with messages.refusals_shown(parent, f"{path.name} was not written"):
            write = report_writer(document, path.suffix, layout, subject)
            document.said.emit("info", write_with_care(parent, path, write))
