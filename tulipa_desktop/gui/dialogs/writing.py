"""Writes in the background, and asks first if that would harm a file that is not ours."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QDialogButtonBox, QPlainTextEdit, QWidget

from tulipa_desktop.files.safety.keeping import InTheWayError, Policy, keeping, kept_name
from tulipa_desktop.gui.dialogs import messages
from tulipa_desktop.gui.tasks import with_progress
from tulipa_desktop.gui.widgets.controls import label
from tulipa_desktop.solver.cancellation import Cancelled
from tulipa_desktop.study.problems import listed

_WINDOW = "window "


def write_with_care(parent: QWidget, path: Path, write: Callable[[Path], object], policy: Policy = "ask") -> str:
    """Gives what to tell the analyst. Raises `Cancelled` if they back out."""
    parent = parent.window()  # a chart may be replaced while its numbers are written

    def work() -> None:
        with keeping(policy, _WINDOW):
            write(path)

    try:
        with_progress(parent, f"Writing {path.name}", work, writes=True)
    except InTheWayError as found:
        copies, question = [kept_name(each).name for each in found.paths], _Question(parent, found)
        if not messages.run(question):
            raise Cancelled from None
        done = write_with_care(parent, path, write, question.policy)
        return f"{done}\nWhat was there is kept as {listed(copies)}." if question.policy == "keep" else done
    return f"Wrote {path}"


class _Question(messages.Dialog):
    def __init__(self, parent: QWidget, found: InTheWayError) -> None:
        first, is_one = found.paths[0], len(found.paths) == 1
        title = f"Write over {first.name}?" if is_one else "Write over these files?"
        super().__init__(parent, title, "Keep a copy and write")
        self.policy: Policy = "keep"
        if found.losses:
            lead, details = f"Writing to {first.name} touches your own work in it:", found.losses
        elif is_one:
            lead, details = f"{first.name} holds something else, or was changed after it was written here.", []
        else:
            lead = f"These files in {first.parent.name} hold something else, or were changed after they were written:"
            details = [", ".join(each.name for each in found.paths)]
        anyway = self.button_box.addButton("Write without a copy", QDialogButtonBox.ButtonRole.DestructiveRole)
        anyway.clicked.connect(self._write_without_a_copy)
        text = [QPlainTextEdit("\n\n".join(details), readOnly=True)] if details else []
        copy = f"The copy goes beside it, {'as' if is_one else 'such as'} {kept_name(first).name}."
        self.lay_out(label(lead, wrap=True), *text, label(copy, "muted", wrap=True))
        self.resize(680, 320 if details else 0)

    def _write_without_a_copy(self) -> None:
        self.policy = "replace"
        self.accept()
