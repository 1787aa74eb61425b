"""What a release has promised to scripts is still there. It may grow, and never shrink or change."""

import json

import pytest

from tests.public_interface import SAMPLES, described

RELEASES = sorted(SAMPLES.glob("interface-*.json"))


def broken(promised, found, path=""):
    if isinstance(promised, dict):
        lost = [f"{path}/{name} is gone" for name in promised if name not in found]
        return lost + [each for n in promised if n in found for each in broken(promised[n], found[n], f"{path}/{n}")]
    if isinstance(promised, list):
        return [f"{path}/{name} is gone" for name in promised if name not in found]
    return [] if promised == found else [f"{path} was {promised}, and is {found}"]


@pytest.fixture(scope="module")
def today():
    return described()


def test_every_release_keeps_its_interface(today):
    assert RELEASES
    for release in RELEASES:
        promised = json.loads(release.read_text(encoding="utf-8"))
        assert broken(promised, today) == []
        for name, arguments in promised["functions"].items():
            added = today["functions"][name].keys() - arguments.keys()
            assert [each for each in added if today["functions"][name][each].endswith("required")] == []


def test_every_public_name_and_flag_is_in_the_manual(today):
    page = (SAMPLES.parents[1] / "docs" / "scripting.md").read_text(encoding="utf-8")
    flags = {flag for own in today["commands"].values() for flag in own} - {"--help"}
    keys = {key for own in today["json"].values() for key in own}
    arguments = {name for own in today["functions"].values() for name in own}
    assert [each for each in (*today["names"], *flags, *keys, *arguments) if each not in page] == []
