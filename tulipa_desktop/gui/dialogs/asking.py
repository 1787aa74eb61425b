"""Puts the questions of an edit to the analyst. Backing out of one cancels the edit."""

from __future__ import annotations

from PySide6.QtWidgets import QWidget

from tulipa_desktop.gui import preferences
from tulipa_desktop.gui.dialogs import messages
from tulipa_desktop.solver.cancellation import Cancelled
from tulipa_desktop.study.asking import SMALLEST_RATE, Asker, Exchange
from tulipa_desktop.study.cells import exact_text


class DialogAsker(Asker):
    def __init__(self, parent: QWidget) -> None:
        self._parent = parent
        self._rates: dict[Exchange, float] = {}  # the last that were given, to offer again

    def rate(self, exchange: Exchange) -> float:
        earlier = exact_text(self._rates.get(exchange)).replace(".", preferences.decimal_mark())
        rate = messages.ask_number(self._parent, "Convert", exchange.question, earlier, SMALLEST_RATE, "Exchange rate")
        if rate is None:
            raise Cancelled
        self._rates[exchange] = rate
        return rate

    def agrees(self, question: str, yes: str, no: str) -> bool:
        if (answer := messages.ask(self._parent, "Before the change", question, no, yes)) is None:
            raise Cancelled
        return answer == yes
