"""What the manual names exists, and its examples run. The names are read out of its pages."""

import contextlib
import importlib
import inspect
import io
import json
import re
import shlex

import pytest
from pyomo.core import Var

import tulipa_desktop as td
from tests.operation.policy.test_traps import dam, rivers
from tests.operation.systems import operation, random_system
from tests.studies import COUPLED, STARTER, YEAR, consumer, flow, producer, storage, study
from tulipa_desktop.bundled import DOCS
from tulipa_desktop.cli import main
from tulipa_desktop.files.pypsa.attributes import default_of
from tulipa_desktop.gui.manual.viewer import PAGES
from tulipa_desktop.kind_registry import KINDS
from tulipa_desktop.operation.tables.time import IN_SERVICE
from tulipa_desktop.results.result import STATUS_LABELS

TEXTS = {page: (DOCS / page).read_text(encoding="utf-8") for page in PAGES}
SCRIPTING = TEXTS["scripting.md"]
FLAG = r"--[a-z][a-z-]+"


def quoted(text):
    return re.findall(r"`([^`\n]+)`", text)


def names_in(text):
    return {each for each in quoted(text) if re.fullmatch(r"[a-z][a-z0-9_]+", each)}


def rows_under(heading, text=SCRIPTING):
    """The cells of each row, in the tables whose first column has that heading."""
    tables = re.findall(rf"(?m)^\| {heading} \|.*\n\|-.*\n((?:\|.*\n)+)", text)
    assert tables, f"No table starts with '{heading}'."
    return [line.strip("| ").split(" | ") for table in tables for line in table.splitlines()]


def blocks(language):
    found = (re.findall(r"(?ms)^```(\w*)\n(.*?)^```", text) for text in TEXTS.values())
    return [code for of_page in found for given, code in of_page if given == language]


def printed_by(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.suppress(SystemExit):
        main(list(map(str, arguments)))
    return out.getvalue()


def families_of(kind):
    return {each.name for each in importlib.import_module(f"tulipa_desktop.{kind}.model.constraints").FAMILIES}


def plain_signature(function):
    parameters = [each.replace(annotation=each.empty) for each in inspect.signature(function).parameters.values()]
    return f"{function.__name__}{inspect.Signature(parameters)}".replace(", /", "")


@pytest.fixture(scope="module")
def helps():
    """The help of each command that the program itself lists."""
    commands = re.findall(r"(?m)^    ([a-z][a-z-]+)\b", printed_by("--help"))
    return {command: printed_by(command, "--help") for command in commands}


@pytest.fixture(scope="module")
def answers():
    """What `--json` prints."""
    return {
        "solve": json.loads(printed_by("solve", STARTER, "--json")),
        "sweep": json.loads(printed_by("sweep", STARTER, "--set", "flows/Gas*/variable_cost=1", "--json")),
        "check": json.loads(printed_by("check", STARTER / "nothing", "--json")),
    }


@pytest.fixture(scope="module")
def models():
    return {"planning": td.build_model(td.load(COUPLED)), "operation": td.build_model(operation(**random_system(0)))}


def test_the_python_names_and_their_parameters_are_those_of_the_package():
    public = [getattr(td, name) for name in td.__all__]
    real = {plain_signature(each) if inspect.isfunction(each) else each.__name__ for each in public}
    assert {name for row in rows_under("Name") for name in quoted(row[0])} == real


def test_a_result_and_a_problem_have_the_fields_that_are_named(answers):
    (said,) = (row[1] for row in rows_under("Name") if row[0].startswith("`solve("))
    result = td.solve(td.load(STARTER))
    assert {name for name in names_in(said) if not hasattr(result, name)} <= set(inspect.signature(td.solve).parameters)
    (fields,) = (each.strip("{}").split(", ") for each in quoted(SCRIPTING) if each.startswith("{severity"))
    assert list(answers["check"]["problems"][0]) == fields
    assert all(hasattr(td.StudyError("A fault.").problems[0], name) for name in fields)


def test_the_commands_and_their_options_are_those_of_the_program(helps):
    (synopsis,) = (each for each in blocks("") if "[STUDY]" in each)
    usages = dict(re.findall(r"(?m)^tulipa-desktop ([a-z-]+)(.*(?:\n +\[.*)*)", synopsis))
    assert usages.keys() == helps.keys()
    for command, usage in usages.items():
        assert set(re.findall(FLAG, usage)) <= set(re.findall(FLAG, helps[command])), command
    options = set(re.findall(FLAG, " ".join(helps.values()))) - {"--help"}
    assert set(re.findall(FLAG, SCRIPTING)) == options
    choices = {each for listed in re.findall(r"\{(\S+)\}", " ".join(helps.values())) for each in listed.split(",")}
    assert choices and [each for each in choices if each not in SCRIPTING] == []
    ours = [
        each for text in TEXTS.values() for each in quoted(text) if re.match("|".join(["--", "tulipa-", *helps]), each)
    ]
    assert set(re.findall(FLAG, " ".join(ours))) <= options


def test_the_json_keys_are_those_that_are_printed(answers):
    rows = rows_under("Key")
    assert {key for row in rows for key in names_in(row[0])} == {key for each in answers.values() for key in each}
    said = {row[0].strip("`"): names_in(row[1]) for row in rows}
    assert said["seconds"] == answers["solve"]["seconds"].keys()
    assert answers["sweep"]["runs"][0].keys() - answers["solve"].keys() <= said["runs"]
    of_check = {"check", json.loads(printed_by("check", STARTER, "--json"))["status"]}
    assert said["status"] - of_check <= STATUS_LABELS.keys()


def test_the_planning_variables_have_the_index_that_is_given(models):
    for name, index in rows_under("Planning variable"):
        variable = models["planning"].component(name.strip("`"))
        assert variable is not None and variable.ctype is Var, name
        first = next(iter(variable))
        assert (len(first) if isinstance(first, tuple) else 1) == len(index.split(", ")), name


def test_the_operation_variables_have_result_tables_of_their_names(models):
    named = names_in(re.search(r"(?s)The variables of an operation study.*?`\.", SCRIPTING)[0])
    assert named and named <= {each.name for each in models["operation"].component_objects(Var)}
    assert named <= {table.name for table in KINDS["operation"].result_tables}


@pytest.mark.parametrize("kind", KINDS)
def test_the_constraint_families_are_those_of_the_model(kind):
    rows = rows_under("Family", TEXTS[f"{kind}-model.md"])
    assert {name for row in rows for name in names_in(row[0])} == families_of(kind)


def test_every_other_name_with_an_underscore_exists(models, answers, tmp_path):
    """Such as those of result tables, columns and choices."""
    (tmp_path / "series.csv").write_text("load\n1\n2\n")
    known = {*td.__all__, IN_SERVICE.name, *STATUS_LABELS, *answers["solve"], *dir(td.solve(td.load(STARTER)))}
    known |= td.read_series(tmp_path / "series.csv").attrs.keys()
    for name, kind in KINDS.items():
        known |= families_of(name) | {each.name for each in models[name].component_objects()}
        for table in (*kind.schema.tables, *kind.result_tables):
            known |= {table.name, *(word for column in table.columns for word in (column.name, *column.choices))}
    # pypsa.md speaks of PyPSA's own results and constraints, and other pages may name an attribute of PyPSA's.
    named = {(page, name) for page, text in TEXTS.items() if page != "pypsa.md" for name in names_in(text)}
    unknown = [(page, name) for page, name in sorted(named) if "_" in name and name not in known]
    assert [(page, name) for page, name in unknown if default_of("carriers", name) is None] == []


def test_the_python_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for code in blocks("python"):
        exec(code.replace('"resources/examples/', f'"{STARTER.parent.as_posix()}/'), names)
    assert names["capped"].tables["investments"].loc["Solar park", "capacity"] == pytest.approx(200)
    assert names["capped"].objective > names["result"].objective


def gas_and_a_battery():
    battery = storage("Battery", initial_capacity=0, investable=True, overnight_cost=900, technical_lifetime=10)
    flows = [flow("Gas", "Town", 0.05), flow("Town", "Battery"), flow("Battery", "Town")]
    made = study([producer("Gas"), consumer("Town", 10), battery], flows, 1, rep_periods_mapping=YEAR)
    return made.with_settings(discount_rate=0.05)


def test_the_command_line_examples_run(tmp_path, monkeypatch, capsys):
    """The lines of a block run in turn, and each workbook that a line starts from is a small study of ours."""
    examples = [each for each in blocks("") if each.startswith("tulipa-desktop") and "STUDY" not in each]
    assert examples
    for number, block in enumerate(examples):
        (folder := tmp_path / str(number)).mkdir()
        monkeypatch.chdir(folder)
        for _, command, source, *rest in map(shlex.split, block.splitlines()):
            if source.endswith(".xlsx") and not (folder / source).exists():
                td.save(dam(rivers(3, 2)) if "policy" in block else gas_and_a_battery(), source)
            assert main([command, source, *rest]) == 0, (command, source, rest, capsys.readouterr())
