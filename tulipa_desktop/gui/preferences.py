"""What the application remembers between starts, and where."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import QByteArray, QLocale, QSettings

from tulipa_desktop.home import home
from tulipa_desktop.study.parsing import Mark

_MOST_RECENT = 8


def _settings() -> QSettings:
    return QSettings(str(home() / "preferences.ini"), QSettings.Format.IniFormat)


def text(key: str) -> str:
    value = _settings().value(key)
    return value if isinstance(value, str) else ""


def state(key: str) -> QByteArray:
    value = _settings().value(key)
    return value if isinstance(value, QByteArray) else QByteArray()


def remember(key: str, value: str | QByteArray) -> None:
    _settings().setValue(key, value)


def recent_files() -> list[Path]:
    return [Path(line) for line in text("recent").splitlines()]


def add_recent_file(path: Path) -> None:
    paths = list(dict.fromkeys([path.absolute(), *recent_files()]))
    remember("recent", "\n".join(map(str, paths[:_MOST_RECENT])))


def decimal_mark() -> str:
    """The one that a spreadsheet on this machine expects."""
    return "," if QLocale().decimalPoint() == "," else "."


def typing_mark() -> Mark:
    """Where commas mark decimals, 1.500 may well mean 1500, so it is not guessed."""
    return "unknown" if decimal_mark() == "," else "plain"
