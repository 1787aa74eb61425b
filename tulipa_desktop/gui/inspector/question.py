"""In the inspector: what the selected element leaves open, with a button for each likely answer."""

from __future__ import annotations

from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton

from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.widgets.controls import Notice, clear, column, label, literal, set_property


class QuestionBox(Notice):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self.text, self._buttons = document, label(wrap=True), column(spacing=3)
        self._answers: dict[str, Any] = {}
        self.setLayout(column(self.text, self._buttons, margin=6, spacing=4))
        set_property(self, "severity", "info")
        self.hide()

    def refresh(self) -> None:
        document = self._document
        asked = document.kind.question(document.inputs, document.selection[0]) if len(document.selection) == 1 else None
        self.setVisible(asked is not None)
        earlier, self._answers = list(self._answers), dict(asked.answers) if asked else {}
        self.text.setText(asked.text if asked else "")
        if list(self._answers) != earlier:
            clear(self._buttons)
            for answer in self._answers:
                button = QPushButton(literal(answer), autoDefault=False)
                # Later, as the answer removes its own button.
                button.clicked.connect(partial(self._answer, answer), Qt.ConnectionType.QueuedConnection)
                self._buttons.addWidget(button)
                button.show()

    def _answer(self, answer: str, *_: object) -> None:
        if change := self._answers.get(answer):
            self._document.edit(answer, change)
