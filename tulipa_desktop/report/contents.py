"""Puts a report together from its sections."""

from __future__ import annotations

import json
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from itertools import pairwise, product

from tulipa_desktop import __version__
from tulipa_desktop.kind.interface import Kind
from tulipa_desktop.kind_registry import kind_of
from tulipa_desktop.report import sections
from tulipa_desktop.report.assumptions import assumptions
from tulipa_desktop.report.blocks import Block, ChartBlock, Heading, NetworkBlock, Paragraph, Tiles, tables_of
from tulipa_desktop.report.comparison import facet_in_words
from tulipa_desktop.report.first_page import MOST_WARNINGS, first_page, texts_of, warnings_on
from tulipa_desktop.report.sections import Section
from tulipa_desktop.results.breakdown.listings import listings_of
from tulipa_desktop.results.breakdown.scope import EVERYTHING, GROUPINGS, Scope
from tulipa_desktop.results.business_case import BUSINESS_FIGURES, CASH_FLOW, business_remarks, cash_flow_view
from tulipa_desktop.results.charts import BarChart, ChartSelection, ChartView, Chosen, StackChart, Zooms
from tulipa_desktop.results.daily_means import busiest_week, daily_means, time_extent
from tulipa_desktop.results.result import Listing, Result, caveat
from tulipa_desktop.results.summary import Summary
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.units.display import Display

_MOST_ROWS = 60


@dataclass(frozen=True)
class Exhibit:
    """A comparison or a sweep, as it goes into a workbook or a report."""

    section: str
    title: str
    listings: list[Listing]
    printed: list[Listing]  # those that fit on paper
    views: list[ChartView]
    chosen: Chosen
    remarks: list[str]
    findings: Sequence[str] = ()  # for the report's first page
    caveat: str = ""

    def blocks(self, display: Display) -> Iterator[Block]:
        yield Heading(self.title)
        yield from (Paragraph(remark, "muted") for remark in self.remarks)
        yield from map(Paragraph, self.findings)
        for listing in self.printed:
            yield from _listing(listing, display)
        yield from (ChartBlock(view, ChartSelection(dict(self.chosen)), self.caveat, True) for view in self.views)


@dataclass(frozen=True)
class Subject:
    """A result, with the study that it is of and the way in which the analyst looks at it."""

    title: str
    inputs: Inputs
    result: Result
    scope: Scope = EVERYTHING
    facet: Mapping[str, str] = field(default_factory=dict)
    selection: ChartSelection = field(default_factory=ChartSelection)
    exhibits: Sequence[Exhibit] = ()

    @property
    def kind(self) -> Kind:
        return kind_of(self.inputs.study)

    @cached_property
    def views(self) -> dict[str, ChartView]:
        return {view.id: view for view in self.kind.charts(self.result, self.scope, self.facet) if view.chart}

    def chart_section(self, view: ChartView, chosen: Chosen | None = None, zooms: Zooms | None = None) -> Section:
        """The chart as it is set now, unless it is said otherwise."""
        chosen, zooms = chosen or self.selection.chosen, self.selection.zooms if zooms is None else zooms
        state = {
            "choices": {
                choice.label: chosen[view.key_of(choice)] for choice in view.choices if view.key_of(choice) in chosen
            },
            "scope": {name: value for name, value in asdict(self.scope).items() if value != getattr(EVERYTHING, name)},
            "zoom": [[extent, *span] for extent, span in zooms.items()],
        }
        return Section(sections.CHART, view.id, json.dumps({name: part for name, part in state.items() if part}))

    def described(self, section: Section) -> str:
        """A chart comes with what its drop-downs and its filter are set to."""
        if section.sort != sections.CHART:
            return sections.LABELS.get(section.sort) or f"Text: {section.title}"
        scope, selection = _state_of(section)
        title = self.views[section.title].title if section.title in self.views else section.title
        parts = [*dict.fromkeys(text.strip() for text in selection.chosen.values()), *scope.filters.values()]
        parts += [] if scope.grouping == EVERYTHING.grouping else [scope.grouping]
        return ", ".join([f"Chart: {title}", *parts, *(["zoomed in"] if selection.zooms else [])])

    def usual_sections(self) -> list[Section]:
        charts = []
        for view in (view for view in self.views.values() if view.is_headline):
            for options in view.printed:
                own = {
                    view.key_of(choice): choice.options[at] for choice, at in zip(view.choices, options, strict=False)
                }
                charts += self._worth_printing(view, own | self.selection.chosen)
        lead = (sections.SUMMARY, sections.BUSINESS, sections.NETWORK)
        tail = (sections.STATISTICS, sections.COMPARISON, sections.SWEEP, sections.ASSUMPTIONS)
        return [*map(Section, lead), *dict.fromkeys(charts), *map(Section, tail)]

    def _worth_printing(self, view: ChartView, chosen: Chosen) -> list[Section]:
        """One bar is no chart. A long stack comes as days, and then with the hours of one week."""
        assert view.chart
        texts = ((choice.options, chosen.get(view.key_of(choice))) for choice in view.choices)
        chart = view.chart(*(options.index(text) if text in options else 0 for options, text in texts))
        if isinstance(chart, BarChart) and len(chart.categories) < 2:
            return []
        if isinstance(chart, StackChart) and daily_means(chart) and (extent := time_extent(chart)):
            week = self.chart_section(view, chosen, {extent: self.selection.zooms.get(extent) or busiest_week(chart)})
            return [self.chart_section(view, chosen, {}), week] if chart.line else [week]
        return [self.chart_section(view, chosen)]

    def blocks(self, chosen: Sequence[Section]) -> list[Block]:
        blocks, is_in_charts = title_blocks(self.title), False
        sorts = {section.sort for section in chosen}
        findings = [finding for exhibit in self.exhibits if exhibit.section in sorts for finding in exhibit.findings]
        for before, section in pairwise([Section(""), *chosen]):
            own = list(self._section(section, before.sort == sections.SUMMARY, findings))
            if section.sort == sections.CHART and own and not is_in_charts:
                blocks.append(Heading("Results"))
            blocks += own
            is_in_charts = section.sort == sections.CHART and (is_in_charts or bool(own))
        return blocks

    def _section(self, section: Section, follows_summary: bool, findings: list[str]) -> Iterator[Block]:
        result, display, chosen = self.result, Display.of(self.inputs.study), self.result.settled(self.facet)
        match section.sort:
            case sections.SUMMARY:
                yield from map(Paragraph, filter(None, [self.inputs.setting("description")]))
                yield from first_page(Summary(result, self.kind, self.scope), display, findings)
            case sections.BUSINESS if CASH_FLOW in result.tables:
                yield Heading("Business case", 2 if follows_summary else 1)
                if not follows_summary:
                    yield Tiles(texts_of(Summary(result, self.kind).values(BUSINESS_FIGURES), display))
                yield ChartBlock(cash_flow_view(result), ChartSelection())
                yield Paragraph(" ".join(business_remarks(result)), "muted")
            case sections.NETWORK:
                yield from (Heading("The system"), NetworkBlock())
            case sections.CHART:
                scope, selection = _state_of(section)
                for view in (view for view in self.kind.charts(result, scope, chosen) if view.id == section.title):
                    shown = {
                        name: option for name, option in chosen.items() if name != "year" or not view.is_of_all_years
                    }
                    caption = (facet_in_words(shown), scope.in_words, caveat(False, result.is_partial))
                    yield ChartBlock(view, selection, ", ".join(filter(None, caption)))
            case sections.STATISTICS:
                yield Heading(", ".join(filter(None, ["Statistics", facet_in_words(chosen)])))
                summary = Summary(result, self.kind, self.scope, {"scenario": chosen.get("scenario", "")})
                for listing in listings_of(summary, chosen.get("year", "")):
                    if listing.id in ("statistics", "regions"):
                        yield from _listing(listing, display, is_titled=listing.id != "statistics")
            case sections.TEXT:
                yield from map(Heading, filter(None, [section.title]))
                yield from (Paragraph(line) for line in section.content.splitlines() if line.strip())
            case sections.COMPARISON | sections.SWEEP:
                for exhibit in (exhibit for exhibit in self.exhibits if exhibit.section == section.sort):
                    yield from exhibit.blocks(display)
            case sections.ASSUMPTIONS:
                yield from assumptions(self.inputs, display, result)
                if further := warnings_on(result)[MOST_WARNINGS:]:
                    yield Heading("Further warnings", 2)
                    yield from (Paragraph(message, "bullet") for message in further[:_MOST_ROWS])


def title_blocks(title: str) -> list[Block]:
    made = f"{time.strftime('%d %B %Y').lstrip('0')}. Made with Tulipa Desktop {__version__}."
    return [Heading(title, 0), Paragraph(made, "muted")]


def _state_of(section: Section) -> tuple[Scope, ChartSelection]:
    """A state that cannot be read gives the plain chart."""
    scope, selection = EVERYTHING, ChartSelection()
    with suppress(ValueError, TypeError, AttributeError):
        state = json.loads(section.content)
        scope = Scope(**state.get("scope", {}))
        for (label, text), chart in product(state.get("choices", {}).items(), ("", section.title)):
            selection.chosen[chart, label] = str(text)
        selection.zooms.update({extent: (low, high) for extent, low, high in state.get("zoom", ())})
    return scope if scope.grouping in GROUPINGS else EVERYTHING, selection


def _listing(listing: Listing, display: Display, is_titled: bool = True) -> Iterator[Block]:
    if len(listing) > _MOST_ROWS:
        yield Heading(f"{listing.title}: the first {_MOST_ROWS} of {len(listing):,} rows", 2)
    elif is_titled:
        yield Heading(listing.title, 2)
    if listing.help:
        yield Paragraph(listing.help, "muted")
    columns = [(heading, cells[:_MOST_ROWS]) for heading, cells in listing.columns]
    yield from tables_of(replace(listing, columns=columns, row_units=listing.row_units[:_MOST_ROWS]), display)
