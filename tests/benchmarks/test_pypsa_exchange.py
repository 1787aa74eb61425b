"""PyPSA solves what we export to our cost, and we solve what it saves to its cost."""

import json
import os
import subprocess
from pathlib import Path

import pytest

import tulipa_desktop as td
from tests.files.pypsa.exports import exportable, losses_that_matter
from tulipa_desktop.bundled import example_folders
from tulipa_desktop.files.formats import write_for

FIRST, END = map(int, os.environ.get("RANDOM_SEEDS", "0:20").split(":"))


@pytest.fixture
def pypsa():
    if not (python := os.environ.get("PYPSA_PYTHON")):
        pytest.skip("Set PYPSA_PYTHON to a Python that has pypsa and highspy.")

    def run(*arguments):
        done = subprocess.run(
            [python, "-B", Path(__file__).with_name("pypsa_side.py"), *map(str, arguments)],
            capture_output=True,
            text=True,
        )
        assert not done.returncode, done.stderr[-3000:]
        return json.loads(done.stdout.splitlines()[-1])

    return run


def compare_exports(studies, pypsa, folder, figure, called, least):
    """A listed loss excuses another cost, so `least` keeps the export from listing losses instead of converting."""
    losses = {name: losses_that_matter(write_for("pypsa", study, folder / name)) for name, study in studies.items()}
    theirs, wrong, alike = pypsa("solve", *(folder / name for name in studies)), [], 0
    for name, study in studies.items():
        ours = td.solve(study, mip_gap=0).objective
        is_alike = theirs[str(folder / name)] == pytest.approx(ours, rel=1e-6)
        alike += is_alike
        wrong += [(name, ours, theirs[str(folder / name)])] * (not is_alike and not losses[name])
        print(name, is_alike, *losses[name], sep="\n  ")
    figure(f"{called} that PyPSA solves to our cost", alike, f"of {len(studies)}")
    assert not wrong
    assert alike >= least


def test_exported_examples(pypsa, tmp_path, figure):
    studies = {path.name: td.load(path) for path in example_folders()}
    planning = {
        name: each.with_settings(use_business_case=False)
        for name, each in studies.items()
        if each.schema.kind == "planning"
    }
    compare_exports(planning, pypsa, tmp_path, figure, "Exported examples", least=4)


def test_exported_random_studies(pypsa, tmp_path, figure):
    studies = {str(seed): exportable(seed) for seed in range(FIRST, END)}
    compare_exports(studies, pypsa, tmp_path, figure, "Exported random studies", least=len(studies) * 2 / 3)


def test_random_networks(pypsa, tmp_path, figure):
    solved = {path: cost for path, cost in pypsa("make", tmp_path, FIRST, END).items() if cost is not None}
    wrong, alike = [], 0
    for path, cost in solved.items():
        try:
            study = td.load(path)
        except td.StudyError as refusal:
            print(Path(path).name, refusal)
            continue
        ours = td.solve(study, mip_gap=0).objective
        alike += ours == pytest.approx(cost, rel=1e-6)
        if ours != pytest.approx(cost, rel=1e-6) or td.check(study):
            wrong.append((Path(path).name, ours, cost, list(map(str, td.check(study)))))
    figure("Random networks that we solve to PyPSA's cost", alike, f"of {len(solved)}")
    assert not wrong, "\n".join(map(str, wrong))
    assert alike > len(solved) / 2
