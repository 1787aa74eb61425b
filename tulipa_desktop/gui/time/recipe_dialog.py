"""Makes a profile from the weather, or from a typical shape."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from PySide6.QtWidgets import QDoubleSpinBox, QFormLayout, QLineEdit, QWidget

from tulipa_desktop.files.series.placing import EVERY, Placed, put_placed
from tulipa_desktop.gui.charts.chart_panel import ChartPanel
from tulipa_desktop.gui.dialogs import messages
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.widgets.controls import Banner, Chooser, column, holder, label, row
from tulipa_desktop.profiles.profile_recipes import RECIPES, Number, Recipe, Steps, WeatherSeries
from tulipa_desktop.results.charts import HOURS, LineChart, Series
from tulipa_desktop.results.dates import Dates
from tulipa_desktop.study.calendar import Calendar, calendar_of
from tulipa_desktop.study.cells import tidy_text
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing.edits import unused_name
from tulipa_desktop.study.problems import StudyError
from tulipa_desktop.study.schema import Table

TITLE = "Make a profile"
_NONE = "none"
_SEVERAL_PERIODS = "Profiles are made for one long period, and this study has several representative periods."


def make_profile(parent: QWidget, document: Document, table: Table) -> bool:
    document.typing_ends.emit()
    with messages.refusals_shown(parent, TITLE):
        dialog = RecipeDialog(parent, document, table)
        return messages.run(dialog) and document.edit(f"Make the profile {dialog.name.text()}", dialog.apply)
    return False


class RecipeDialog(messages.Dialog):
    def __init__(self, parent: QWidget, document: Document, table: Table) -> None:
        super().__init__(parent, TITLE, "Add")
        assert document.kind.profiles and table.step_hours
        self._table, self._inputs = table, (inputs := document.kind.profiles.whole(document.inputs))
        if (count := document.kind.profiles.steps(inputs, ())) is None:
            raise StudyError(_SEVERAL_PERIODS)
        hours, self._calendar = table.step_hours(inputs), calendar_of(inputs)
        if not count and not self._calendar:
            year = next(each for each in range(pd.Timestamp.now().year, 2200) if each % 4)
            self._calendar = Calendar.read(f"{year}-01-01", inputs.setting("time_zone") or "")
        self._edges = np.arange((count or round(8760 / hours)) + 1) * hours
        self._steps = Steps(self._calendar.times(self._edges[:-1] + hours / 2) if self._calendar else None, hours)
        self._values = np.empty(0)
        self.fields: dict[str, Any] = {}
        self.recipes, self.name, self._form = Chooser(RECIPES), QLineEdit(), QFormLayout()
        self._method = label(role="muted", wrap=True)
        self.verdict, self.panel = Banner(closable=False), ChartPanel("Preview")
        side = holder(column(self.recipes, self._method, self._form, label("Name"), self.name, None, spacing=8))
        side.setFixedWidth(400)
        foot = row(self.verdict, self.button_box, grow=0)
        self.setLayout(column(row(side, self.panel, spacing=14), foot, margin=14, spacing=10, grow=0))
        self.resize(1080, 500)
        self.recipes.setCurrentIndex(list(map(self._has_weather_for, RECIPES.values())).index(True))
        self.recipes.activated.connect(self._ask)
        self.name.textEdited.connect(self._preview)
        self._ask()

    @property
    def _recipe(self) -> Recipe:
        return RECIPES[self.recipes.currentText()]

    def _unit(self, name: str) -> str:
        return self._inputs.column(self._table.name, name).unit

    def _choices(self, measure: WeatherSeries) -> tuple[list[str], str]:
        """The study's series, and the likeliest, if any is likely."""
        merits = {name: measure.merit(name, self._unit(name)) for name in self._inputs.series_names(self._table.name)}
        return list(merits), max((name for name in merits if merits[name]), key=merits.__getitem__, default="")

    def _has_weather_for(self, recipe: Recipe) -> bool:
        needed = (asked for key, asked in recipe.asks.items() if key not in recipe.optional)
        return all(self._choices(asked)[1] for asked in needed if isinstance(asked, WeatherSeries))

    def _ask(self) -> None:
        while self._form.rowCount():
            self._form.removeRow(0)
        self._method.setText(self._recipe.method)
        self.fields, known = {}, dict[str, Any]()
        for key, asked in self._recipe.asks.items():
            if isinstance(asked, Number):
                field: Any = QDoubleSpinBox(minimum=asked.least, maximum=asked.most, suffix=f" {asked.unit}")
                field.setDecimals(2 if key in ("latitude", "longitude") else 0)
                field.setValue(known.get(key, asked.default))
                field.setKeyboardTracking(False)
                field.valueChanged.connect(self._preview)
            else:
                options, likeliest = (asked, asked[0]) if isinstance(asked, tuple) else self._choices(asked)
                field = Chooser(options if isinstance(asked, tuple) else [_NONE, *options], letters=10)
                field.setCurrentText(likeliest or _NONE)
                field.activated.connect(self._preview)
                known = self._inputs.facts_of(self._table.name, likeliest) | known
                known |= {"azimuth": 0} if known.get("latitude", 0) < 0 else {}
            self.fields[key] = field
            self._form.addRow(key if isinstance(asked, tuple) else asked.label, field)
        self.name.setText("")  # after clear(), it would count as typed
        self._preview()

    def _answer(self, key: str) -> Any:
        asked, field = self._recipe.asks[key], self.fields[key]
        if not isinstance(asked, WeatherSeries):
            return field.value() if isinstance(asked, Number) else field.currentText()
        if not field.currentIndex():
            if key in self._recipe.optional:
                return None
            advice = "If the study lacks it, import it as a time series first."
            raise StudyError(f"Choose the {asked.label.lower()}. {advice}")
        name, order = field.currentText(), self._inputs.in_time_order(self._table.name)
        return asked.converted(name, self._inputs.values(self._table.name, name)[order], self._unit(name))

    def _preview(self) -> None:
        taken = self._inputs.cells(self._table.name)
        if not self.name.isModified():
            usual = self._recipe.name or f"{self.fields['Shape'].currentText()} (synthetic)"
            self.name.setText(unused_name(usual, taken))
        try:
            if not (name := tidy_text(self.name.text())) or name in self._table.declared:
                raise StudyError("Give the profile another name.")
            self._values = self._recipe.make(self._steps, **{key: self._answer(key) for key in self.fields}).round(6)
        except StudyError as refusal:
            self.verdict.say("error", refusal.problems[0].message)
            self.panel.show_chart("")
            self.go.setEnabled(False)
            return
        dates, mean = Dates(self._calendar) if self._calendar else None, self._values.mean()
        self.panel.show_chart(LineChart(HOURS, "Value (p.u.)", self._edges, (Series(name, self._values),), dates=dates))
        hours = f", which is {8760 * mean:,.0f} full-load hours a year" if self._values.max() <= 1 else ""
        replaces = f" It replaces {name}." if name in taken else ""
        self.verdict.say("warning" if replaces else "info", f"Its mean is {mean:.3g}{hours}.{replaces}")
        self.go.setEnabled(True)

    def apply(self, draft: Draft) -> None:
        name = tidy_text(self.name.text())
        fields = self.fields.values()
        answers = (field.text() if isinstance(field, QDoubleSpinBox) else field.currentText() for field in fields)
        facts = {name: {"source": f"{self.recipes.currentText()}: {', '.join(answers)}"}}
        put_placed(draft, Placed(self._table, {EVERY: {name: self._values}}, self._calendar), facts)
