"""Commands of the Study and Solve menus that ask or tell the analyst something."""

from __future__ import annotations

from tulipa_desktop.gui.dialogs import messages
from tulipa_desktop.gui.shell.workspace import Workspace


def sweep(workspace: Workspace) -> None:
    """Of the selected number, or of one that the dialog asks for."""
    commands = workspace.page.commands
    commands["sweep"]() if "sweep" in commands else workspace.what_if.sweep("", [])


def solve_variants(workspace: Workspace) -> None:
    workspace.what_if.solve_variants()


def solve_from_policy(workspace: Workspace) -> None:
    workspace.runner.solve(policy=workspace.runner.saved_policy())


def quick_check(workspace: Workspace) -> None:
    question = "Solve only the first steps, and leave the study as it is. How many steps?"
    if count := messages.ask_number(workspace, "Solve", question, "24", least=1, title="Quick check"):
        workspace.runner.solve(int(min(count, 1e9)))


def set_monthly_time(workspace: Workspace) -> None:
    question = (
        "The study gets twelve months that repeat, and learns what water is worth in each. For how many years do "
        "you have inflows?"
    )
    years = messages.ask_number(workspace, "Set", question, "10", least=1, title="Plan by month")
    document, change = workspace.document, workspace.document.kind.monthly_time
    if years and change and document.edit("Plan by month", lambda draft: change(draft, int(min(years, 1000)))):
        rate = document.inputs.setting("annual_discount_rate")
        said = f"Done, with a discount rate of {100 * rate:g}%. Import the inflows with a year for each scenario."
        document.said.emit("info", said)


def make_profile(workspace: Workspace) -> None:
    from tulipa_desktop.gui.time import recipe_dialog  # it draws charts

    table = next(table for table in workspace.document.schema.tables if table.step_hours)
    if recipe_dialog.make_profile(workspace, workspace.document, table):
        workspace.show_page(table.name)


def propose_labels(workspace: Workspace) -> None:
    document, before = workspace.document, workspace.document.inputs
    assert document.kind.propose_labels
    document.edit("Propose technologies and regions", document.kind.propose_labels)
    if document.inputs is before:
        said = "The names suggest nothing new. They need a form such as NL_Solar and BE_Solar."
    else:
        workspace.show_page("assets")
        said = "Technologies and regions were proposed from the names. Correct any that are wrong."
    document.said.emit("info", said)


def restore(workspace: Workspace) -> None:
    document, remarks = workspace.document, list[str]()
    reduction = document.kind.reduction
    assert reduction
    if document.edit("Go back to the full profiles", lambda draft: remarks.extend(reduction.restore(draft))):
        said = " ".join(["The study has its full profiles again.", *remarks])
        document.said.emit("warning" if remarks else "info", said)


def reduce(workspace: Workspace) -> None:
    from tulipa_desktop.gui.time.reduce_dialog import reduce_study  # it draws charts

    document = workspace.document
    document.typing_ends.emit()
    if document.kind.reduction and reduce_study(workspace, document, document.kind.reduction):
        document.said.emit("info", f"{document.history.undoText()}: done. See the tables under Time.")
