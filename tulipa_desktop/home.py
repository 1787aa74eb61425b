"""Where the application keeps what belongs to no study."""

import os
from pathlib import Path

import platformdirs


def home() -> Path:
    """The folder of the preferences, the error log, unsaved work and the record of the folders that were written."""
    return Path(os.environ.get("TULIPA_DESKTOP_HOME") or platformdirs.user_data_dir("tulipa-desktop", appauthor=False))
