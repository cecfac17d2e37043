import os
from pathlib import Path

import needs
import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """Third-party sample files, which are kept beside the checkout and not in it."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("the third-party samples are not beside the checkout")
    return folder


@pytest.fixture(scope="session")
def prefix():
    """Where `make test` installed the C++ library."""
    folder = os.environ.get("STEADYRUN_PREFIX")
    if folder is None:
        needs.give_up("the C++ library is not installed in STEADYRUN_PREFIX: run `make test`")
    return Path(folder)
