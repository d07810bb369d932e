import os

import pytest

# Never the real cache. The tests of the cache name their own.
os.environ["FLORIGEN_CACHE"] = ""


@pytest.fixture(autouse=True)
def user_library(tmp_path_factory, monkeypatch):
    """Never the real one, whose species would come first."""
    folder = tmp_path_factory.mktemp("user") / "library"
    monkeypatch.setenv("FLORIGEN_LIBRARY", str(folder))
    return folder
