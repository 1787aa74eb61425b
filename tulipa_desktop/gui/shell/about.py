"""What the Help menu shows."""

from __future__ import annotations

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QGridLayout, QWidget

from tulipa_desktop import __version__
from tulipa_desktop.gui.application import NAME
from tulipa_desktop.gui.dialogs import messages
from tulipa_desktop.gui.widgets.controls import column, label
from tulipa_desktop.home import home

_KEYS = {
    "Anywhere": {"Find a command, a field or an element": "Ctrl+K"},
    "Network": {
        "Add": "Drag from the palette, or right-click",
        "Connect": "Point at an element and drag its arrow to another; or select both and press Ctrl+L",
        "Select": "Click, Shift+click or drag a frame; the arrow keys go from one element to the next",
        "Move": "Drag, or Ctrl+arrow keys",
        "Rename": "Double-click, or F2",
        "Pan and zoom": "Drag with the right or middle button, or with Space held; turn the wheel; Ctrl+0 fits",
    },
    "Tables": {
        "Edit": "Type, or F2; Alt+Down opens a list; Space ticks a box",
        "Add rows": "Type or paste in the last row",
        "Paste": "With its headings, a block updates rows by name and adds the new ones",
        "Sort": "Double-click a heading; in results, one click is enough",
        "Select": "Shift+Space for the row, Ctrl+Space for the column",
    },
    "Charts": {"Zoom": "Turn the wheel and drag; double-click to see all", "Hide a series": "Click it in the legend"},
}


def show_keys(parent: QWidget) -> None:
    dialog, grid = QDialog(parent), QGridLayout()
    dialog.setWindowTitle("Mouse and keys")
    grid.setHorizontalSpacing(20)
    for section, lines in _KEYS.items():
        grid.addWidget(label(section, "section"), grid.rowCount(), 0)
        for task, how in lines.items():
            at = grid.rowCount()
            grid.addWidget(label(task), at, 0)
            grid.addWidget(label(how, "muted"), at, 1)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    dialog.setLayout(column(grid, buttons, margin=16, spacing=12))
    messages.run(dialog)


def show_about(parent: QWidget) -> None:
    messages.tell(
        parent,
        f"About {NAME}",
        f"{NAME} {__version__}\n\n"
        "The planning model follows the formulation of the Tulipa Energy Model, and the operation model that of "
        "IARA. We are not affiliated with either.\n\n"
        "Built with HiGHS, Pyomo, pyqtgraph and Qt for Python, which is used under the LGPL version 3. An installed "
        "copy has the licences of all that it includes in its folder 'licences'.\n\n"
        f"Preferences, the error log and unsaved work are in {home()}",
    )
