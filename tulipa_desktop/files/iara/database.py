"""The SQLite file of an IARA case, as rows."""

import re
import sqlite3
from contextlib import closing
from pathlib import Path, PurePath
from typing import Any

from tulipa_desktop.study.problems import StudyError

DATABASE, VERSION = "study.iara", 37
Row = dict[str, Any]


def read_only_uri(path: PurePath) -> str:
    """SQLite refuses a host in a URI, and a Windows network drive has one. It has to be part of the path."""
    return re.sub("^file://(?!/)", "file:////", path.as_uri()) + "?mode=ro&immutable=1"


class Database:
    def __init__(self, path: Path) -> None:
        self.folder, self._tables = path.parent, dict[str, list[Row]]()
        path.open("rb").close()  # SQLite would not say why it cannot
        try:
            with closing(sqlite3.connect(read_only_uri(path.resolve()), uri=True)) as connection:
                connection.row_factory = sqlite3.Row
                version = connection.execute("pragma user_version").fetchone()[0]
                for (name,) in connection.execute("select name from sqlite_master where type = 'table'").fetchall():
                    quoted = name.replace('"', '""')
                    self._tables[name] = [dict(row) for row in connection.execute(f'select * from "{quoted}"')]
        except sqlite3.Error as fault:
            raise StudyError(f"{path.name} is damaged ({fault}). Ask for the case to be sent again.") from None
        if version != VERSION:
            raise StudyError(
                f"{path.name} has version {version} of IARA's database, and only version {VERSION} can be opened. "
                "Save the case again with an IARA that writes that version."
            )
        if len(self.rows("Configuration")) != 1:
            raise StudyError(f"{path.name} has no single configuration. Build the case again in IARA.")
        self.configuration = self.rows("Configuration")[0]

    def rows(self, table: str) -> list[Row]:
        return self._tables.get(table, [])

    def vector(self, name: str, column: str) -> list[Any]:
        return [row[column] for row in sorted(self.rows(name), key=lambda row: row["vector_index"])]

    def label(self, table: str, number: int | None) -> str | None:
        return next((row["label"] for row in self.rows(table) if row["id"] == number), None)

    def file(self, table: str, column: str) -> str | None:
        """The name of the series that is linked there, without its suffix."""
        return next((row[column] for row in self.rows(f"{table}_time_series_files") if row.get(column)), None)
