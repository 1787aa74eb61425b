"""Small files with one cell far from the table, through `check` in a process of its own."""

import subprocess
import sys
import time

import psutil
import pytest

import tulipa_desktop as td
from tests.studies import STARTER
from tests.workbooks import changed


def checked(path):
    """What `check` says, its seconds and its peak megabytes."""
    started, peak = time.perf_counter(), 0
    with (log := path.with_name("log.txt")).open("w") as output:
        process = psutil.Popen(
            [sys.executable, "-m", "tulipa_desktop", "check", path], stdout=subprocess.DEVNULL, stderr=output
        )
        while process.poll() is None:
            peak = max(peak, process.memory_info().rss)
            time.sleep(0.01)
    return log.read_text(), time.perf_counter() - started, peak / 1e6


@pytest.mark.parametrize("address", ["A1048576", "BZ1048576", "XFD6000"])
def test_in_a_workbook(tmp_path, figure, address):
    td.save(td.load(STARTER), path := tmp_path / "study.xlsx")
    with changed(path) as book:
        book["profiles"][address] = "x"
    said, seconds, megabytes = checked(path)
    assert f"cell {address} is a stray cell" in said
    figure(f"a stray cell at {address}", seconds, "s", 3)
    figure(f"a stray cell at {address}, peak memory", megabytes, "MB", 500)


def test_in_a_csv_file(tmp_path, figure):
    td.save(td.load(STARTER), path := tmp_path / "study")
    header = (path / "profiles.csv").read_text(encoding="utf-8-sig").splitlines()[0]
    rows = [f"{step}{',1' * header.count(',')}" for step in range(1, 100_001)]
    (path / "profiles.csv").write_text("\n".join([header, "," * 16_000, *rows]))
    said, seconds, megabytes = checked(path)
    assert "line 2 has stray separators" in said
    figure("16,000 commas above 100,000 rows", seconds, "s", 3)
    figure("16,000 commas above 100,000 rows, peak memory", megabytes, "MB", 500)
