"""Prints every number that the product shows for some studies. With `reworded`, each label is first given new words.

Every place gets other words, so code that compares one label with another finds no match.
"""

import ast
import json
import re
import sys
from importlib.machinery import SourceFileLoader

import numpy as np

# Where labels and messages are made or read. The rest holds the words of files, which are data.
FOLDERS = re.compile(
    r"tulipa_desktop\.(results|report|procedures|runs|cli|files\.results|gui\.(charts|report|variants)|(planning|operation)\.(results|model|features))"
)
WORDS = re.compile(r"[A-Z][a-z]+( |$)|CO2 ")


class Rewording(ast.NodeTransformer):
    count = 0

    def visit_Constant(self, node):
        if isinstance(node.value, str) and WORDS.match(node.value):
            Rewording.count += 1
            node.value = f"Z{Rewording.count}{node.value[1:].swapcase()}"
        return node


def reword():
    plain = SourceFileLoader.get_code

    def get_code(loader, name):
        if not FOLDERS.match(name):
            return plain(loader, name)
        return compile(Rewording().visit(ast.parse(loader.get_source(name))), loader.path, "exec")

    SourceFileLoader.get_code = get_code


def numbers_in(rows):
    return sorted(float(f"{cell:.9g}") for row in rows for cell in row if isinstance(cell, float) and np.isfinite(cell))


def shown(study):
    import tulipa_desktop as td
    from tests.studies import summary_of
    from tulipa_desktop.kind_registry import kind_of
    from tulipa_desktop.procedures.sweep.procedure import figures_of_runs
    from tulipa_desktop.report.comparison import Comparison
    from tulipa_desktop.report.comparison_findings import comparison_findings
    from tulipa_desktop.report.contents import Subject
    from tulipa_desktop.report.findings import findings
    from tulipa_desktop.results.breakdown.listings import listings_of
    from tulipa_desktop.results.chart_numbers import numbers_of, readable
    from tulipa_desktop.results.run import Job, Run
    from tulipa_desktop.study.inputs import Inputs
    from tulipa_desktop.study.units.display import Display

    kind, display, result = kind_of(study), Display.of(study), td.solve(study)
    runs = [Run(name, Job(name, study), result) for name in "ab"]
    summary, comparison, subject = summary_of(result), Comparison(runs, kind, {}), Subject("", Inputs(study), result)
    sentences = [*findings(summary, display), *comparison_findings(comparison, display)]
    found = {
        "figures": [(value.figure.id, value.number) for value in summary.values(kind.figures)],
        "headlines": [value.figure.id for value in summary.headlines(8)],
        "findings": [re.findall(r"(?<![\w.])\d[\d,.]*", sentence) for sentence in sentences],
        "sweep": [numbers[0] for numbers in figures_of_runs(runs, kind).values()],
        "sections": [(section.sort, section.title) for section in subject.usual_sections()],
        "blocks": [type(block).__name__ for block in subject.blocks(subject.usual_sections())],
    }
    for listing in (*listings_of(summary), *comparison.listings()):
        found[f"listing {listing.id}"] = numbers_in(listing.rows())
    for view in subject.views.values():
        chart = readable(view.chart(*[0] * len(view.choices)), display)
        found[f"chart {view.id}"] = [numbers_in(numbers_of(chart)), bool(getattr(chart, "dates", None))]
    return found


if __name__ == "__main__":
    if sys.argv[1] == "reworded":
        reword()
    import tulipa_desktop as td

    print(json.dumps({"shown": [shown(td.load(path)) for path in sys.argv[2:]], "reworded": Rewording.count}))
