"""The light and dark looks. The colours here change in place, so whatever holds one follows the theme."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import qtawesome
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QIcon, QPalette
from PySide6.QtWidgets import QApplication

_SHADES: list[tuple[QColor, str, str]] = []


def _colour(light: str, dark: str) -> QColor:
    _SHADES.append((QColor(light), light, dark))
    return _SHADES[-1][0]


WINDOW = _colour("#f3f4f6", "#23262b")
BASE = _colour("#ffffff", "#191b1f")
BUTTON = _colour("#fbfbfc", "#32363d")
TEXT = _colour("#1c2128", "#e6e8eb")
MUTED = _colour("#5f6975", "#9da5b0")
FAINT = _colour("#868f9b", "#838c98")
BORDER = _colour("#d3d8de", "#3c414a")
GRID = _colour("#e6e9ed", "#2c3036")
IDLE = _colour("#eef0f3", "#24272c")
SEA = _colour("#e8f1f8", "#1d2733")
ACCENT = _colour("#1565c0", "#5ea8f5")
ON_ACCENT = _colour("#fefefe", "#0d1b2a")
SELECTED = _colour("#d9e9fb", "#23415f")
ERROR = _colour("#c62828", "#ff8078")
ERROR_FILL = _colour("#fde5e3", "#4d2523")
WARNING = _colour("#a86200", "#f0b44c")
WARNING_FILL = _colour("#fff3d6", "#453819")
CHANGED = _colour("#7b3fb5", "#c9a0f5")
CHANGED_FILL = _colour("#efe3fb", "#3d2d52")
GOOD = _colour("#1b7f4b", "#5fcf94")

SEVERITY_COLOURS = {"error": ERROR, "warning": WARNING, "info": ACCENT}
SEVERITY_FILLS = {"error": ERROR_FILL, "warning": WARNING_FILL, "info": SELECTED}
_SEVERITY_ICONS = {"error": "alert-circle", "warning": "alert", "info": "information-outline"}


class _Announcer(QObject):
    changed = Signal()


announcer = _Announcer()


def icon(name: str, colour: QColor = TEXT) -> QIcon:
    return qtawesome.icon(f"mdi6.{name}", color=colour, color_disabled=FAINT)


def severity_icon(severity: str) -> QIcon:
    return icon(_SEVERITY_ICONS[severity], SEVERITY_COLOURS[severity])


def faded(colour: QColor, alpha: int) -> QColor:
    copy = QColor(colour)
    copy.setAlpha(alpha)
    return copy


def apply(choice: str) -> None:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    follows_system = choice not in ("light", "dark")
    dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark if follows_system else choice == "dark"
    for colour, *shades in _SHADES:
        colour.setRgba(QColor(shades[dark]).rgba())
    application.setPalette(_palette())
    application.setStyleSheet(_style_sheet())
    announcer.changed.emit()


@contextmanager
def on_paper() -> Iterator[None]:
    """The light colours, whatever the theme, for what is drawn meanwhile."""
    now = [colour.rgba() for colour, _, _ in _SHADES]
    try:
        for colour, light, _ in _SHADES:
            colour.setRgba(QColor(light).rgba())
        yield
    finally:
        for (colour, _, _), rgba in zip(_SHADES, now, strict=True):
            colour.setRgba(rgba)


def _palette() -> QPalette:
    role, palette = QPalette.ColorRole, QPalette(BUTTON, WINDOW)
    for colour, roles in (
        (BASE, (role.Base, role.ToolTipBase)),
        (IDLE, (role.AlternateBase,)),
        (TEXT, (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)),
        (FAINT, (role.PlaceholderText,)),
        (ACCENT, (role.Highlight, role.Link, role.Accent)),
        (ON_ACCENT, (role.HighlightedText,)),
    ):
        for each in roles:
            palette.setColor(each, colour)
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, FAINT)
    return palette


def _style_sheet() -> str:
    window, base, text, muted, border = (each.name() for each in (WINDOW, BASE, TEXT, MUTED, BORDER))
    accent, selected = ACCENT.name(), SELECTED.name()
    banners = "".join(
        f'Notice[severity="{name}"] {{ background: {SEVERITY_FILLS[name].name()}; border: 1px solid {colour.name()};'
        "border-radius: 5px; }"
        for name, colour in SEVERITY_COLOURS.items()
    )
    marks = "".join(
        f'Chooser[role="{role}"], Form > QLineEdit[role="{role}"] {{ background: {fill.name()}; }}'
        for role, fill in (("changed", CHANGED_FILL), ("warning", WARNING_FILL), ("error", ERROR_FILL))
    )
    return f"""
        QToolBar {{ border: none; border-bottom: 1px solid {border}; background: {window}; padding: 3px; spacing: 2px }}
        QToolBar::separator {{ background: {border}; width: 1px; margin: 5px; }}
        QToolBar > QToolButton {{ padding: 3px 4px; border: 1px solid transparent; border-radius: 4px; }}
        QToolBar > QToolButton:hover, QToolBar > QToolButton:checked {{ background: {selected}; }}
        QToolBar > QToolButton:focus {{ border-color: {accent}; }}
        QToolBar > QToolButton#solve {{ background: {accent}; color: {ON_ACCENT.name()}; padding: 3px 12px; }}
        QToolBar > QToolButton#solve:disabled {{ background: {border}; color: {FAINT.name()}; }}
        QToolBar > QToolButton[popupMode="1"], QToolBar > QToolButton[popupMode="MenuButtonPopup"] {{
            padding-right: 16px; }}
        QToolBar > QToolButton::menu-button {{ border: none; }}
        QToolButton::menu-indicator {{ image: none; }}
        QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
        QCheckBox::indicator:unchecked, QAbstractItemView::indicator:unchecked, QRadioButton::indicator:unchecked {{
            width: 12px; height: 12px; background: {base}; border: 1px solid {FAINT.name()}; }}
        QRadioButton::indicator:unchecked {{ border-radius: 7px; }}
        QCheckBox::indicator:unchecked:focus {{ border-color: {accent}; }}
        AxisForm > QLineEdit, Form > QLineEdit, QToolBar > QLineEdit, QDialog > QLineEdit, Form > QPlainTextEdit {{
            background: {base}; border: 1px solid {border}; border-radius: 3px; padding: 1px; }}
        AxisForm > QLineEdit:focus,
        Form > QLineEdit:focus, QToolBar > QLineEdit:focus, QDialog > QLineEdit:focus, Form > QPlainTextEdit:focus {{
            border-color: {accent}; }}
        QSplitter::handle {{ background: {border}; }}
        QStatusBar {{ border-top: 1px solid {border}; }}
        QStatusBar::item {{ border: none; }}
        QToolTip {{ color: {text}; background: {base}; border: 1px solid {border}; padding: 4px; }}
        QTabWidget::pane {{ border: none; border-top: 1px solid {border}; }}
        QTabBar::tab {{ padding: 6px 7px; border: none; border-bottom: 2px solid transparent; color: {muted}; }}
        QTabBar::tab:selected {{ border-bottom-color: {accent}; color: {text}; }}
        QTabBar::tab:hover {{ color: {text}; }}
        QHeaderView {{ background: {window}; }}
        QHeaderView::section, QTableCornerButton::section {{ background: {window}; color: {muted}; padding: 3px 6px;
            border: none; border-right: 1px solid {border}; border-bottom: 1px solid {border}; }}
        QHeaderView::section:horizontal {{ color: {text}; }}
        QTableView {{ gridline-color: {GRID.name()}; }}
        .List::item, RunsPanel::item {{ padding: 2px; }}
        Navigation {{ background: {window}; outline: none; padding: 6px; }}
        Navigation::item {{ padding: 3px 2px; border: none; }}
        Navigation::item:selected {{ background: {selected}; color: {text}; }}
        QLabel[role="muted"] {{ color: {muted}; }}
        QLabel[role="section"] {{ color: {muted}; font-weight: 600; padding-top: 8px; }}
        QLabel[role="error"] {{ color: {ERROR.name()}; }}
        QLabel[role="warning"] {{ color: {WARNING.name()}; }}
        QLabel[role="changed"] {{ color: {CHANGED.name()}; }}
        {marks}
        Remarks {{ border-top: 1px solid {border}; }}
        Card {{ background: {base}; border: 1px solid {border}; border-radius: 8px; }}
        Card:hover, Card:focus {{ border-color: {accent}; }}
        Palette QToolButton {{ border: none; border-radius: 4px; padding: 2px 4px; }}
        Palette QToolButton:hover, Palette QToolButton:focus {{ background: {selected}; }}
        Sheet {{ background: {base}; }}
        {banners}
    """
