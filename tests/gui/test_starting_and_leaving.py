import os
import subprocess
import sys

import pytest

COPY_AND_QUIT = """
from PySide6.QtWidgets import QApplication
from tests.studies import STARTER
from tulipa_desktop.gui.commands.files import FileCommands
from tulipa_desktop.gui.shell.launch import launch

def work(files, path):
    window = files.parent()
    files.open(path)
    window.show_manual()
    window.workspace.open_page("assets").view.copy()
    window.close()

FileCommands.begin = work
launch(STARTER)
print(len(QApplication.allWidgets()), QApplication.clipboard().text().strip())
"""


@pytest.mark.parametrize("kind", ["planning", "operation"])
def test_a_new_study_has_no_problems_until_it_is_solved(analyst, kind):
    analyst.command(f"new_{kind}")
    assert analyst.problems() == []
    assert "is empty" in analyst.workspace.problems.when_empty
    assert all(each.icon(1).isNull() for each in analyst.workspace.navigation.entries.values())
    analyst.solve()
    assert "The study has no" in analyst.problems()[0].message


def test_a_study_with_everything_switched_off_is_not_taken_for_a_new_one(starter):
    starter.document.edit("Off", lambda draft: draft.put("assets", "active", range(4), [False] * 4))
    assert "no active assets" in starter.problems()[0].message


def test_quitting_leaves_only_the_copied_text_behind(tmp_path):
    environment = os.environ | {"TULIPA_DESKTOP_HOME": str(tmp_path)}
    done = subprocess.run(
        [sys.executable, "-c", COPY_AND_QUIT], env=environment, capture_output=True, text=True, timeout=120
    )
    assert (done.returncode, done.stdout.strip()) == (0, "0 Solar park"), done.stderr
