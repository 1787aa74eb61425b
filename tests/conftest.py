import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

CASES = Path(__file__).resolve().parents[2] / "shared" / "cases"


@pytest.fixture(scope="session")
def cases():
    """The reference studies, which are not part of the project."""
    if not CASES.is_dir():
        message = "The reference studies are not in ../shared/cases."
        if os.environ.get("CI") == "true":
            pytest.fail(message)
        pytest.skip(message)
    return CASES
