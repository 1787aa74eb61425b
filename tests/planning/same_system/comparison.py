"""Solves a random study as it is first drawn and as it is redrawn, and finds the figures that differ."""

from functools import lru_cache

from tests.planning.same_system.features import random_sketch
from tests.planning.same_system.figures import COST, differences, figures_of
from tests.planning.same_system.redrawings import REDRAWINGS, without_whole_numbers
from tests.studies import contents, solved


def _drawn(seed, names, is_relaxed):
    sketch = random_sketch(seed, names)
    if is_relaxed:
        without_whole_numbers(sketch)
    return sketch


@lru_cache(maxsize=100)
def _first_drawing(seed, names, is_relaxed):
    sketch = _drawn(seed, names, is_relaxed)
    study = sketch.as_study()
    return contents(study), figures_of(solved(study), sketch)


def faults(seed, names, redrawing_name, is_relaxed=False):
    """Each figure that differs, with its two values."""
    redrawing, sketch = REDRAWINGS[redrawing_name], _drawn(seed, names, is_relaxed)
    sketch.random.seed(f"{seed} {redrawing_name}")
    redrawing.redraw(sketch)
    study, (cells, before) = sketch.as_study(), _first_drawing(seed, names, is_relaxed)
    assert contents(study) != cells, "the redrawing has changed nothing"
    result = solved(study)
    found = differences(before, figures_of(result, sketch))
    first_cost, cost = found.get(COST, (0, 0))
    if cost < first_cost and not is_relaxed and redrawing.parts_differ(result):
        return faults(seed, names, redrawing_name, is_relaxed=True)  # that freedom gains nothing in a linear model
    return {key: values for key, values in found.items() if not redrawing.changes(*key)}
