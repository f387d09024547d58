from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def shared_data():
    """The folder of real files from the field, which is not part of the project."""
    folder = Path(__file__).parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the real data files are not beside this checkout")
    return folder
