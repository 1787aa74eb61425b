import re
import runpy
from pathlib import Path

from tulipa_desktop.planning.checks.rule_differences import DIFFERENCES

DOCS = Path(__file__).parents[1] / "docs"
TOOLS = DOCS.with_name("tools")


def text_of(name):
    return (DOCS / name).read_text(encoding="utf-8")


def test_the_reference_page_is_current():
    assert text_of("tables.md") == runpy.run_path(TOOLS / "make_tables.py")["page"](), "Run tools/make_tables.py."


def test_every_tool_is_listed():
    guide = text_of("../CONTRIBUTING.md")
    assert sorted(set(re.findall(r"tools/(\w+\.py)", guide))) == sorted(tool.name for tool in TOOLS.glob("*.py"))


def test_the_manual_gives_each_difference_of_the_rules_in_the_words_of_the_dialog():
    lines = text_of("rules.md").splitlines()
    assert [r.subject for r in DIFFERENCES if f"| {r.subject} | {r.physical} | {r.tulipa} |" not in lines] == []
