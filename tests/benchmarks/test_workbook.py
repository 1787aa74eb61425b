"""The European hourly year through a workbook, and the same with ten times as many hours."""

import json
import subprocess
import sys

import numpy as np
import pandas as pd

import tulipa_desktop as td

# Each in a process of its own, for its peak memory. Linux keeps `ru_maxrss` from the parent, so psutil watches.
MEASURE = """
import json, sys, threading, time, psutil, tulipa_desktop as td
load, save, peak, process = td.load, td.save, [0], psutil.Process()
study = load(sys.argv[2]) if len(sys.argv) > 2 else None
def watch():
    while True:
        peak[0] = max(peak[0], process.memory_info().rss)
        time.sleep(0.01)
threading.Thread(target=watch, daemon=True).start()
started = time.perf_counter()
study = save(study, sys.argv[1]) if study else load(sys.argv[1])
print(json.dumps([time.perf_counter() - started, peak[0] / 1e6]))
"""


def measured(*paths):
    return json.loads(subprocess.run([sys.executable, "-c", MEASURE, *paths], capture_output=True, check=True).stdout)


def test_export_and_import(year_project, tmp_path, figure):
    decade = td.load(year_project)
    profiles = pd.concat([decade.tables["profiles"]] * 10, ignore_index=True)
    decade.tables["profiles"] = profiles.assign(timestep=np.arange(1.0, len(profiles) + 1))
    td.save(decade, tmp_path / "decade.tulipa")
    one, ten = tmp_path / "year.xlsx", tmp_path / "decade.xlsx"
    for verb, target, small, large in (
        ("export", 15, (one, year_project), (ten, tmp_path / "decade.tulipa")),
        ("import", 5, (one,), (ten,)),
    ):
        (seconds, megabytes), (more_seconds, more_megabytes) = measured(*small), measured(*large)
        figure(f"{verb} of the year", seconds, "s", target)
        figure(f"{verb} of the year, peak memory", megabytes, "MB")
        figure(f"{verb} of ten years", more_seconds, "s", 10 * seconds)
        figure(f"{verb} of ten years, peak memory", more_megabytes, "MB", 10 * megabytes)
