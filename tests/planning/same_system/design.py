"""Sets of features in which every pair that can stand together does so at least once."""

import random
from functools import cache
from itertools import combinations

from tests.planning.same_system.features import FEATURES

# They bring whole numbers, or further copies of time.
_SLOW = {"commitment", "negative_prices", "representative_periods", "seasons", "scenarios", "years"}


@cache
def _with_its_needs(name):
    return frozenset({name}).union(*map(_with_its_needs, FEATURES[name].needs))


def with_needs(names):
    return frozenset().union(*map(_with_its_needs, names))


def is_compatible(names, apart=()):
    """`apart` holds further groups of features that may not all stand together."""
    return not any(other in names for name in names for other in FEATURES[name].excludes) and not any(
        names.issuperset(group) for group in apart
    )


def pairs_in(names):
    return set(combinations(sorted(names), 2))


@cache
def covering_sets(seed, most, needs=(), apart=()):
    """Each starts from a pair that is still missing, and grows by the feature that brings the most new pairs."""
    draw, sets = random.Random(seed), []
    missing = {pair for pair in pairs_in(FEATURES) if is_compatible(with_needs(pair + needs), apart)}
    while missing:
        chosen = with_needs(draw.choice(sorted(missing)) + needs)
        while len(chosen) < most:
            options = [chosen | _with_its_needs(name) for name in FEATURES if name not in chosen]
            options = [each for each in options if is_compatible(each, apart) and _stays_quick(chosen, each)]
            draw.shuffle(options)
            gains = [_gain(chosen, each, missing) for each in options]
            if not any(gains):
                break
            chosen = options[gains.index(max(gains))]
        missing -= pairs_in(chosen)
        sets.append(chosen)
    return sets


def _stays_quick(chosen, larger):
    """It has more than two slow features only where a pair asks for them."""
    return len(larger & _SLOW) <= max(2, len(chosen & _SLOW))


def _gain(chosen, larger, missing):
    added = larger - chosen
    return sum((min(new, old), max(new, old)) in missing for new in added for old in larger) / len(added)
