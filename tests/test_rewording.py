import json
import subprocess
import sys
from pathlib import Path

import tulipa_desktop as td
from tests.results.test_money import village
from tests.studies import COUPLED, PATHWAY, RESERVOIRS, VALLEY

ROOT = Path(__file__).parents[1]


def test_with_every_label_reworded_the_numbers_are_the_same(tmp_path):
    valley = td.load(VALLEY).with_settings(start_date="2030-01-01")
    policy = td.load(RESERVOIRS).with_settings(iteration_limit=2, sampled_paths=3, risk_weight=0.3, risk_tail=0.5)
    made = {"village": village(), "valley": valley, "policy": policy}
    for name, study in made.items():
        td.save(study, tmp_path / f"{name}.tulipa")
    paths = [COUPLED, PATHWAY, *(tmp_path / f"{name}.tulipa" for name in made)]
    started = [
        subprocess.Popen([sys.executable, "-m", "tests.rewording", words, *paths], stdout=subprocess.PIPE, cwd=ROOT)
        for words in ("plain", "reworded")
    ]
    plain, reworded = (json.loads(process.communicate()[0]) for process in started)
    assert plain["reworded"] == 0 and reworded["reworded"] > 500
    for before, after in zip(plain["shown"], reworded["shown"], strict=True):
        assert len(before) > 15
        assert [name for name in before | after if before.get(name) != after.get(name)] == []
