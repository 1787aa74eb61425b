"""Shows what other rules would change in this study, and switches to them in one step."""

from __future__ import annotations

from html import escape

from PySide6.QtWidgets import QTextBrowser, QWidget

from tulipa_desktop.gui.dialogs import messages
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.style import theme
from tulipa_desktop.gui.widgets.controls import label, tooltip
from tulipa_desktop.kind.rule_sets import Conversion, Difference, RuleSets
from tulipa_desktop.kind_registry import find_problems
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import StudyError, counted, listed, sentence
from tulipa_desktop.study.schema import SETTINGS

_MOST_NAMED, _MOST_CELLS = 12, 300


def switch_rules(parent: QWidget, document: Document, rules: str) -> None:
    rule_sets = document.kind.rule_sets
    assert rule_sets
    document.typing_ends.emit()
    inputs, title = document.inputs, f"Switch to {rule_sets.names[rules]}"
    if (old := inputs.setting(rule_sets.setting)) == rules:
        return
    with messages.refusals_shown(parent, title):
        if old not in rule_sets.names:  # a misspelt cell of a workbook: there is nothing to convert from
            document.edit(title, lambda draft: draft.put(SETTINGS, rule_sets.setting, [0], [rules]))
            return
        _refuse_errors(inputs, rule_sets.setting, rules)
        found, conversion = rule_sets.differences(inputs), rule_sets.switch(Draft(inputs), rules)
        has_effects = found or conversion.cells
        if has_effects and not messages.run(RuleDialog(parent, rule_sets, (old, rules), found, conversion)):
            return

        def switch(draft: Draft) -> None:
            rule_sets.switch(draft, rules)

        if document.edit(title, switch):
            done = f"The study now follows {rule_sets.names[rules]}"
            done += f", and {counted(len(conversion.cells), 'cell')} changed unit." if conversion.cells else "."
            if document.results.result and found:
                done += " Solve again, and Compare shows what that changes."
            document.said.emit("info", done)


def _refuse_errors(inputs: Inputs, setting: str, rules: str) -> None:
    """Cells cannot be converted while some are wrong under both rules."""
    studies = (inputs, Inputs(inputs.study.with_settings(**{setting: rules})))
    now, then = ({p for p in find_problems(each) if p.severity == "error" and p.row} for each in studies)
    if lasting := now & then:
        errors = counted(len(lasting), "error")
        raise StudyError(f"The study has {errors}. Correct what Problems lists, and then switch.")


class RuleDialog(messages.Dialog):
    def __init__(
        self,
        parent: QWidget,
        rule_sets: RuleSets,
        way: tuple[str, str],
        found: list[Difference],
        conversion: Conversion,
    ) -> None:
        old, new = (rule_sets.names[rules] for rules in way)
        super().__init__(parent, f"Switch to {new}", "Switch")
        rows = []
        for difference in found:
            subject = f"<b>{difference.subject}</b><br>{escape(listed(difference.elements, _MOST_NAMED))}"
            rows.append((subject, *(escape(difference.effects[rules]) for rules in way)))
        html = _table(("What it touches", f"Now: {old}", f"Then: {new}"), rows) if rows else ""
        if cells := conversion.cells:
            rows = [(escape(each.place), escape(each.old), escape(each.new)) for each in cells[:_MOST_CELLS]]
            if len(cells) > _MOST_CELLS:
                rows.append((f"And {len(cells) - _MOST_CELLS:,} more", "", ""))
            html += "<p>These cells are converted, so that they keep their meaning.</p>"
            html += _table(("Cell", "Now", "Then"), rows)
        self.text = QTextBrowser()
        self.text.setAccessibleName("What changes")
        self.text.setHtml(html + tooltip(*conversion.remarks))
        lead = sentence(f"{new} treat these parts of your study differently, so its results may change. ")
        self.lay_out(label(lead + "Earlier runs are kept, and Undo switches back.", wrap=True), self.text)
        self.text.document().setTextWidth(860)
        self.resize(900, min(640, int(self.text.document().size().height()) + 130))


def _table(headings: tuple[str, ...], rows: list[tuple[str, ...]]) -> str:
    line = f"border-bottom: 1px solid {theme.BORDER.name()}"
    widths = zip(headings, (28, 36, 36), strict=True)
    head = "".join(f'<th align="left" width="{width}%" style="{line}">{escape(text)}</th>' for text, width in widths)
    body = "".join("<tr>" + "".join(f'<td style="{line}">{cell}</td>' for cell in row) + "</tr>" for row in rows)
    return f'<table width="100%" cellpadding="7" style="border-collapse: collapse"><tr>{head}</tr>{body}</table>'
