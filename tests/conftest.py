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


@pytest.fixture
def kept(tmp_path):
    """An earlier output, which must be untouched and alone in its folder afterwards."""
    (tmp_path / "out").mkdir()
    path = tmp_path / "out/plant.glb"
    path.write_bytes(b"earlier work")
    yield path
    assert path.read_bytes() == b"earlier work"
    assert list(path.parent.iterdir()) == [path]
