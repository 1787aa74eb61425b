"""What an edit cannot know, and asks the analyst."""

from __future__ import annotations

from dataclasses import dataclass

from tulipa_desktop.study.money import NAMELESS, money_parts
from tulipa_desktop.study.problems import StudyError

SMALLEST_RATE = 1e-9


@dataclass(frozen=True)
class Exchange:
    """Of costs in `theirs` that are to be in `ours`. A rate is between whole currencies, if both have a name."""

    theirs: str
    ours: str

    @property
    def is_between_names(self) -> bool:
        return NAMELESS not in (self.theirs, self.ours)

    @property
    def needs_rate(self) -> bool:
        return money_parts(self.theirs)[0] != money_parts(self.ours)[0]

    @property
    def question(self) -> str:
        if self.theirs == NAMELESS:
            return f"These costs name no currency. How many {self.ours} does a cost of 1 stand for?"
        if self.ours == NAMELESS:
            return f"These costs are in {self.theirs}, and your money has no name. How much of it is 1 {self.theirs}?"
        theirs, ours = money_parts(self.theirs)[0], money_parts(self.ours)[0]
        return f"These costs are in {self.theirs}, and yours are in {self.ours}. How many {ours} is 1 {theirs}?"

    def factor(self, rate: float = 1.0) -> float:
        """What each cost is multiplied by."""
        return rate * money_parts(self.theirs)[1] / money_parts(self.ours)[1] if self.is_between_names else rate


class Asker:
    """With nobody to answer, an edit that needs a rate is refused, and any proposal is declined."""

    def rate(self, exchange: Exchange) -> float:
        raise StudyError(f"{exchange.question} Nothing is changed without that rate.")

    def agrees(self, question: str, yes: str, no: str) -> bool:
        return False

    def factor(self, theirs: str, ours: str) -> float:
        """What a cost in the one money is multiplied by, to be in the other."""
        exchange = Exchange(theirs, ours)
        return exchange.factor(self.rate(exchange) if exchange.needs_rate else 1.0)
