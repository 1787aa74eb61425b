import gc
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if os.name == "nt":  # off screen, Qt does not ask Windows for its fonts
    os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["WINDIR"], "Fonts")))

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
if os.environ.get("CI") == "true":  # making a failing study smaller takes minutes
    settings.register_profile("quick", settings(), phases=[Phase.explicit, Phase.generate])
    settings.load_profile("quick")

CASES = Path(__file__).resolve().parents[2] / "shared" / "cases"


@pytest.fixture(scope="session", autouse=True)
def own_home(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TULIPA_DESKTOP_HOME", str(tmp_path_factory.mktemp("home")))
        yield


@pytest.fixture(scope="session")
def cases():
    """The reference studies, which are not part of the project."""
    if not CASES.is_dir():
        message = "The reference studies are not in ../shared/cases."
        if os.environ.get("CI") == "true":
            pytest.fail(message)
        pytest.skip(message)
    return CASES


def pytest_itemcollected(item):
    if "cases" in item.fixturenames:
        item.add_marker(pytest.mark.needs_cases)


def pytest_collection_finish():
    """Searching the libraries for garbage took a tenth of the time."""
    gc.freeze()
    gc.set_threshold(50_000)
