"""Any run of edits undoes to the start, redoes to the end, and survives saving and a crash."""

import random

import pytest

from tests.gui.analyst import has_saved
from tests.strategies import AWKWARD
from tests.studies import STARTER, VALLEY, contents
from tulipa_desktop.files.project.recovery import recover
from tulipa_desktop.gui.dialogs import messages
from tulipa_desktop.gui.shell.navigation import NETWORK
from tulipa_desktop.home import home

TYPED = [
    *AWKWARD,
    "1",
    "2",
    "0,5",
    "",
    "true",
    "storage",
    "Town",
    "Battery",
    "Sunshine",
    "City",
    "Weir",
    "flexible",
    "hydro_units",
    "period",
]
TYPED = [text for text in TYPED if text.isascii() and text.isprintable()]


def edit_a_table(analyst, chance):
    page = analyst.go_to(
        chance.choice(
            [
                name
                for name in analyst.workspace.navigation.entries
                if name in analyst.document.schema.by_name
                and name != "settings"
                and analyst.document.inputs.is_offered(name)
            ]
        )
    )
    model = page.model
    row, column = chance.randrange(min(8, model.rowCount())), chance.randrange(model.columnCount())
    analyst.click_cell(row, model.columns[column].name)
    analyst.press(*chance.choices(["Shift+Down", "Shift+Right", "Shift+Space"], k=chance.randrange(2)))
    match chance.randrange(6):
        case 0 | 1:
            analyst.type(chance.choice(TYPED) + "\n")
        case 2:
            width = chance.randint(1, 3)
            analyst.paste("\n".join("\t".join(chance.choices(TYPED, k=width)) for _ in range(chance.randint(1, 3))))
        case 3:
            analyst.command("sort")
        case _:
            analyst.press(
                chance.choice(["Del", "Ctrl+D", "Ctrl+Shift+D", "Ctrl+-", "Ctrl+=", "Ctrl+X", "Ctrl+V"]), "Esc"
            )


def edit_the_canvas(analyst, chance):
    canvas = analyst.go_to(NETWORK).canvas
    analyst.press("Ctrl+0")
    names, spot = [node.name for node in canvas.scene.nodes], (chance.randint(50, 600), chance.randint(50, 350))
    match chance.randrange(5) if names else 0:
        case 0:
            analyst.place(chance.choice(list(analyst.page.buttons)), chance.choice(TYPED), spot)
        case 1:
            analyst.connect(chance.choice(names), chance.choice(names))
        case 2:
            analyst.drag(canvas, analyst.spot(chance.choice(names)), spot)
        case 3:
            analyst.click_node(chance.choice(names))
            analyst.press("F4")
            analyst.type(chance.choice(TYPED) + "\n")
        case 4:
            analyst.drag(canvas, (2, 2), spot)
            analyst.command(chance.choice(["delete", "duplicate", "cut", "paste", "arrange", "connect"]))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("example", [STARTER, VALLEY], ids=["planning", "operation"])
@pytest.mark.long
def test_any_edits_undo_redo_and_are_kept(analyst, monkeypatch, tmp_path, example, seed):
    analyst.open(example)
    monkeypatch.setattr(messages, "ask", lambda *words: words[3])
    chance, history = random.Random(seed), analyst.document.history
    states = {0: contents(analyst.study)}
    analyst.document.changed.connect(lambda: states.setdefault(len(states), contents(analyst.study)))
    while history.count() < 20:
        chance.choice([edit_a_table, edit_a_table, edit_the_canvas])(analyst, chance)
        if chance.random() < 0.2:
            analyst.problems()
    analyst.document.typing_ends.emit()
    last = history.count()
    assert len(states) == last + 1
    for command, stops in (("undo", range(last - 1, -1, -1)), ("redo", range(1, last + 1))):
        for stop in stops:
            analyst.command(command)
            assert contents(analyst.study) == states[stop]
    analyst.wait_for(lambda: has_saved(analyst.workspace.autosave))
    (journal,) = home().glob("unsaved/*/state.json")
    assert contents(recover(journal.parent)) == states[last]
    analyst.command("save", tmp_path / "edited.tulipa")
    assert contents(analyst.open(tmp_path / "edited.tulipa").study) == states[last]
