"""Puts a report together from its sections: words and tables from the analysis, and pictures from the charts."""

from __future__ import annotations

import json
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QWidget

from tulipa_desktop import __version__
from tulipa_desktop.analysis.comparison import facet_in_words
from tulipa_desktop.analysis.report import sections
from tulipa_desktop.analysis.report.assumptions import assumptions
from tulipa_desktop.analysis.report.blocks import Heading, Paragraph, Text, Tiles, tables_of
from tulipa_desktop.analysis.report.sections import Section
from tulipa_desktop.analysis.report.summary import decision_page, what_is_built
from tulipa_desktop.gui.canvas.map.view import MapView
from tulipa_desktop.gui.canvas.overlay import OverlayBar
from tulipa_desktop.gui.canvas.view import CanvasView
from tulipa_desktop.gui.charts.drawing import row_pixels, time_extent
from tulipa_desktop.gui.charts.view_panel import ChartSelection, ViewPanel, key_of
from tulipa_desktop.gui.dialogs.pictures import Picture
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.style.colours import Colours
from tulipa_desktop.results.breakdown.grouped import Breakdown
from tulipa_desktop.results.breakdown.listings import listings_of
from tulipa_desktop.results.breakdown.scope import GROUPINGS, Scope
from tulipa_desktop.results.business_case import CASH_FLOW, business_figures, business_remarks, cash_flow_view
from tulipa_desktop.results.charts import BandChart, BarChart, Chart, ChartView, SankeyChart, StackChart
from tulipa_desktop.results.daily_means import busiest_week, daily_means
from tulipa_desktop.results.result import Listing

WIDTH = 920  # of a page's content, in the units that charts are drawn in
Block = Text | Picture
Chosen = dict[tuple[str, str], str]
Zooms = dict[float, tuple[float, float]]
_MOST_ROWS, _MANY_NODES = 60, 40


@dataclass(frozen=True)
class ReportChart:
    """A comparison or a sweep, as it goes into a workbook or a report."""

    title: str
    listings: list[Listing]
    printed: list[Listing]  # those that fit on paper
    views: list[ChartView]
    chosen: Chosen
    remarks: list[str]
    findings: Sequence[str] = ()  # for the report's first page

    @property
    def section(self) -> str:
        return sections.COMPARISON if self.title == "Comparison" else sections.SWEEP


def chart_section(document: Document, view: ChartView, chosen: Chosen, zooms: Zooms | None = None) -> Section:
    """The chart as it is set now."""
    keys = {each.label: key_of(view, each) for each in view.choices}
    state = {"choices": {label: chosen[key] for label, key in keys.items() if key in chosen}}
    state |= {
        "scope": {name: value for name, value in asdict(document.scope).items() if value != getattr(Scope(), name)}
    }
    zoom = [[extent, *span] for extent, span in (document.zooms if zooms is None else zooms).items()]
    return Section(
        sections.CHART, view.title, json.dumps({name: each for name, each in (state | {"zoom": zoom}).items() if each})
    )


def described(section: Section) -> str:
    """A chart with what its drop-downs and its filter are set to."""
    with suppress(ValueError, TypeError, AttributeError):
        state = json.loads(section.content) if section.sort == sections.CHART else {}
        parts = [each.strip() for part in ("choices", "scope") for each in state.get(part, {}).values()]
        return ", ".join([section.label, *parts, *["zoomed in"] * ("zoom" in state)])
    return section.label


def _worth_printing(document: Document, view: ChartView, chosen: Chosen) -> list[Section]:
    """One bar is no chart. A long stack comes as days, and then with the hours of one week."""
    assert view.chart
    texts = (chosen.get(key_of(view, each)) for each in view.choices)
    chart = view.chart(*(c.options.index(t) if t in c.options else 0 for c, t in zip(view.choices, texts, strict=True)))
    if isinstance(chart, BarChart) and len(chart.categories) < 2:
        return []
    if isinstance(chart, StackChart) and daily_means(chart) and (extent := time_extent(chart)):
        week = {extent: document.zooms.get(extent) or busiest_week(chart)}
        days = [chart_section(document, view, chosen, {})] * bool(chart.line)
        return [*days, chart_section(document, view, chosen, week)]
    return [chart_section(document, view, chosen)]


def usual_sections(document: Document, chosen: Chosen) -> list[Section]:
    """A chart of one carrier comes for each carrier that has a demand."""
    assert document.part
    breakdown, charts = Breakdown(document.kind.ledger(document.part), document.scope), []
    wanted = [each for each in breakdown.carriers if breakdown.of_carrier(each, "demand")["taken"].sum() > 0][:3]
    for view in (
        each for each in document.kind.charts(document.part, document.scope) if each.chart and each.is_headline
    ):
        first = view.choices[0] if view.choices else None
        key = key_of(view, first) if first else ("", "")
        options = [each for each in (first.options if first else ()) if each.removeprefix("All ").strip() in wanted]
        options = list(view.headline_options) or options
        variations = [chosen | {key: each} for each in options] if len(options) > 1 and key not in chosen else [chosen]
        if view.title == "Regions":
            variations.append(chosen | {(view.title, "Show"): "Net imports"})
        if view.title != "Months" or wanted:
            charts += [section for each in variations for section in _worth_printing(document, view, each)]
    lead = (sections.SUMMARY, sections.BUSINESS, sections.NETWORK)
    tail = (sections.STATISTICS, sections.COMPARISON, sections.SWEEP, sections.ASSUMPTIONS)
    return [*map(Section, lead), *dict.fromkeys(charts), *map(Section, tail)]


class _PaperPanel(ViewPanel):
    averages_lines = True


class Content:
    """Its pictures can be painted until it is closed."""

    def __init__(self, document: Document, exhibits: Sequence[ReportChart] = ()) -> None:
        self._document, self._exhibits, self._display = document, exhibits, document.display
        self._widgets: list[QWidget] = []
        self._findings: list[str] = []
        chosen = document.result.settled(document.facet) if document.result else {}
        self._facets = [facet_in_words(chosen)] * bool(chosen)

    def close(self) -> None:
        for each in self._widgets:
            each.hide()
            each.deleteLater()

    def title(self) -> list[Block]:
        made = f"{time.strftime('%d %B %Y').lstrip('0')}. Made with Tulipa Desktop {__version__}."
        return [Heading(self._document.title, 0), Paragraph(made, "muted")]

    def of(self, chosen: Sequence[Section]) -> list[Block]:
        blocks, is_in_charts = self.title(), False
        sorts = {each.sort for each in chosen}
        self._findings = [found for each in self._exhibits if each.section in sorts for found in each.findings]
        for before, section in zip([Section(""), *chosen], chosen, strict=False):
            own = list(self._section(section, before.sort == sections.SUMMARY))
            blocks += [Heading("Results")] * (section.sort == sections.CHART and bool(own) and not is_in_charts) + own
            is_in_charts = section.sort == sections.CHART and (is_in_charts or bool(own))
        return blocks

    def _section(self, section: Section, follows_summary: bool) -> Iterator[Block]:
        document, part = self._document, self._document.part
        assert part
        match section.sort:
            case sections.SUMMARY:
                yield from self._summary()
            case sections.BUSINESS if CASH_FLOW in part.tables:
                yield Heading("Business case", 2 if follows_summary else 1)
                figures = {each.name: each.text(self._display) for each in business_figures(part)}
                yield from [Tiles(figures)] * (not follows_summary)
                yield from self._chart(cash_flow_view(part), document.colours, ChartSelection({}))
                yield Paragraph(" ".join(business_remarks(part)), "muted")
            case sections.NETWORK:
                yield from (Heading("The system"), self._network())
            case sections.CHART:
                yield from self._saved_chart(section)
            case sections.STATISTICS:
                yield Heading(", ".join(["Statistics", *self._facets]))
                for listing in listings_of(Breakdown(document.kind.ledger(part), document.scope)):
                    yield from self._listing(listing) if listing.title in ("Statistics", "Regions") else ()
            case sections.TEXT:
                yield from [Heading(section.title)] * bool(section.title)
                yield from (Paragraph(each) for each in section.content.splitlines() if each.strip())
            case sections.COMPARISON | sections.SWEEP:
                for each in self._exhibits:
                    yield from self.exhibit(each) if each.section == section.sort else ()
            case sections.ASSUMPTIONS:
                yield from assumptions(document.inputs, self._display, document.result)
                warnings = [each.message for each in part.problems if each.table is not None]
                yield from [Heading("What the checks have noted", 2)] * bool(warnings)
                yield from (Paragraph(each, "bullet") for each in warnings[:_MOST_ROWS])

    def _summary(self) -> Iterator[Block]:
        document, result, part = self._document, self._document.result, self._document.part
        assert result and part
        yield from map(Paragraph, filter(None, [document.inputs.setting("description")]))
        yield from (Paragraph(each.message, "warning") for each in result.problems if each.table is None)
        chosen = result.settled(document.facet)
        scope = [f"Apart from the total cost and the business case, figures are for {facet_in_words(chosen)}."] * bool(
            chosen
        )
        if scope := scope + [f"Only {document.scope.in_words} is counted."] * bool(document.scope.filters):
            yield Paragraph(" ".join(scope), "muted")
        parts = {year: result.part({**chosen, "year": year}) for year in result.facets.get("year", ())} or {"": part}
        breakdowns = {year: Breakdown(document.kind.ledger(each), document.scope) for year, each in parts.items()}
        built = [each for year, breakdown in breakdowns.items() for each in what_is_built(breakdown, year)]
        yield from decision_page(breakdowns[year := chosen.get("year", "")], self._display, year, built, self._findings)

    def _network(self) -> Picture:
        document = self._document
        canvas, chart, results = CanvasView(document), MapView(document), OverlayBar(document)
        results.setParent(canvas)
        self._widgets += [canvas, chart]
        canvas.refresh()
        if len(document.network.nodes) <= _MANY_NODES or len(chart.sites.all) < 3:
            return canvas.picture(WIDTH)
        results.follow_view(is_map=True)
        chart.show_results(results.overlay(canvas.scene))
        return chart.picture(WIDTH, 780)

    def _saved_chart(self, section: Section) -> Iterator[Block]:
        """One that the results no longer have is left out. A state that cannot be read gives the plain chart."""
        document, scope, selection = self._document, Scope(), ChartSelection({})
        assert document.part
        with suppress(ValueError, TypeError, AttributeError):
            state = json.loads(section.content)
            scope = Scope(**state.get("scope", {}))
            selection.chosen.update(
                {(t, label): str(v) for label, v in state.get("choices", {}).items() for t in ("", section.title)}
            )
            selection.zooms.update({extent: (low, high) for extent, low, high in state.get("zoom", ())})
        scope = scope if scope.grouping in GROUPINGS else Scope()
        for view in (each for each in document.kind.charts(document.part, scope) if each.title == section.title):
            facets = self._facets * ("year" not in view.title.casefold())
            yield from self._chart(
                view, document.colours, selection, ", ".join(filter(None, [*facets, scope.in_words]))
            )

    def _chart(
        self, view: ChartView, colours: Colours | None, selection: ChartSelection, scope: str = ""
    ) -> Iterator[Picture]:
        if not view.chart:
            return
        self._widgets.append(panel := _PaperPanel(view, colours, selection, self._display))
        panel.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        panel.resize(*_size_for(panel.chart))
        panel.show()
        panel.subtitle = ", ".join(filter(None, (panel.subtitle, scope)))
        QApplication.sendPostedEvents()
        if panel.chart:
            panel.grab()  # its axes find their size while they are first drawn
            yield panel.picture()

    def _listing(self, listing: Listing) -> Iterator[Block]:
        extent = f": the first {_MOST_ROWS} of {len(listing):,} rows" * (len(listing) > _MOST_ROWS)
        yield from [Heading(listing.title + extent, 2)] * (listing.title != "Statistics" or bool(extent))
        yield from [Paragraph(listing.help, "muted")] * bool(listing.help)
        columns = [(heading, cells[:_MOST_ROWS]) for heading, cells in listing.columns]
        yield from tables_of(replace(listing, columns=columns, row_units=listing.row_units[:_MOST_ROWS]), self._display)

    def exhibit(self, exhibit: ReportChart) -> Iterator[Block]:
        yield Heading(exhibit.title)
        yield from (Paragraph(each, "muted") for each in exhibit.remarks)
        yield from map(Paragraph, exhibit.findings)
        for listing in exhibit.printed:
            yield from self._listing(listing)
        for view in exhibit.views:
            yield from self._chart(view, None, ChartSelection(dict(exhibit.chosen)))


def _size_for(chart: Chart | None) -> tuple[int, int]:
    if isinstance(chart, SankeyChart):
        return 1200, 620  # it is scaled down to the page, which leaves room for its names
    if isinstance(chart, BarChart | BandChart):
        return WIDTH, 130 + 30 * (len(chart.parts) > 1) + min(
            950, (row_pixels(chart) + 3) * max(3, len(chart.categories))
        )
    return WIDTH, 350
