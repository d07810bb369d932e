"""The cache on disk saves work, and changes nothing else."""

import os
import subprocess
import sys

import pytest
from florigen.engine import commands
from PIL import Image
from running import FLORIGEN, florigen, generate, refusal

BIRCH = ("birch", "--age=7")
ANGLE = "--set=automaton.macrostate.2.branch_angle=50"


@pytest.fixture
def cache(tmp_path):
    return tmp_path / "a cache" / "é"


def made(folder, *arguments):
    return generate(folder / "x.glb", *arguments).read_bytes()


def entries(cache):
    """A result that is written again is a new file."""
    return {(path.name, path.stat().st_ino) for path in cache.iterdir()}


def kinds(names):
    return {name.split("-")[0] for name, _ in names}


@pytest.mark.parametrize(
    "arguments",
    [
        BIRCH,
        ("birch", "--age=4.5", "--quality=draft", "--day=300"),
        ("tomato", "--quality=draft"),
        ("tulip", "--quality=draft", "--animate", "bloom", "fall", "--frames=12"),
        ("birch", "--age=4", "--quality=draft", "--animate=growth", "--frames=12"),
    ],
)
def test_the_bytes_are_the_same_without_it_cold_and_warm(tmp_path, cache, arguments):
    expected = made(tmp_path, *arguments)
    assert made(tmp_path, *arguments, "--cache", cache) == expected
    cold = entries(cache)
    assert {"plant", "bark", "blade", "image"} <= kinds(cold)
    assert made(tmp_path, *arguments, "--cache", cache) == expected
    assert entries(cache) == cold


@pytest.mark.parametrize(
    ("plant", "edit", "redone"),
    [
        (BIRCH, ANGLE, {"plant"}),
        (BIRCH, "--set=leaf.color=[0.2, 0.1, 0.02]", set()),
        (BIRCH, "--set=bark.color=[0.3, 0.2, 0.1]", {"bark", "image"}),
        (BIRCH, "--set=wood.collar=0.2", set()),
        (("tulip", "--quality=draft"), "--set=leaf.length=0.2", {"blade", "image"}),
        (("tulip", "--quality=draft"), "--set=flower.furl=20", {"flower", "petal"}),
    ],
)
def test_an_edit_redoes_only_what_depends_on_it(tmp_path, cache, plant, edit, redone):
    before = made(tmp_path, *plant, "--cache", cache)
    known = entries(cache)
    after = made(tmp_path, *plant, edit, "--cache", cache)
    assert kinds(entries(cache) - known) == redone
    assert before != after == made(tmp_path, *plant, edit)


def test_it_sees_what_a_named_file_holds(tmp_path, cache):
    picture = tmp_path / "bark.png"
    arguments = (*BIRCH, "--quality=draft", f"--set=bark.image={picture}")
    for color in ("red", "blue"):
        Image.new("RGB", (8, 8), color).save(picture)
        assert made(tmp_path, *arguments, "--cache", cache) == made(tmp_path, *arguments)


@pytest.mark.parametrize(
    "damage",
    [
        lambda data, _: data[: len(data) // 2],
        lambda data, _: b"",
        lambda data, _: data[:40] + bytes([data[40] ^ 1]) + data[41:],
        lambda _, other: other,
    ],
)
def test_damaged_results_are_made_again(tmp_path, cache, damage):
    arguments = (*BIRCH, "--quality=draft", "--cache", cache)
    expected = made(tmp_path, *arguments)
    paths = sorted(cache.iterdir())
    contents = [path.read_bytes() for path in paths]
    for index, path in enumerate(paths):
        path.write_bytes(damage(contents[index], contents[index - 1]))
    assert made(tmp_path, *arguments) == expected
    assert len(paths) > 3
    assert [path.stat().st_size for path in paths] == [len(each) for each in contents]


def test_it_keeps_to_its_limit_and_what_is_in_use(tmp_path, cache, monkeypatch):
    monkeypatch.setenv("FLORIGEN_CACHE", str(cache))
    monkeypatch.setenv("FLORIGEN_CACHE_MB", "3")
    cache.mkdir(parents=True)
    (cache / "notes.txt").write_text("not the cache's")
    (cache / "part-0.florigen-cache").write_bytes(b"left by a killed run")
    made(tmp_path, *BIRCH, "--quality=draft")
    bark = {each for each in entries(cache) if each[0].startswith("bark")}
    for seed in range(2, 22):
        made(tmp_path, *BIRCH, "--quality=draft", "--seed", seed)
        assert sum(path.stat().st_size for path in cache.glob("*.florigen-cache")) <= 3e6
    assert 0 < len(list(cache.glob("plant-*"))) < 20
    assert len(bark & entries(cache)) == 1
    assert (cache / "notes.txt").exists()
    assert not list(cache.glob("part-*"))


def test_processes_share_it_while_they_push_each_other_out(tmp_path, cache):
    options = (*BIRCH, "--quality=draft")
    expected = [made(tmp_path, *options, "--seed", seed) for seed in (0, 1)]
    env = os.environ | {"FLORIGEN_CACHE": str(cache), "FLORIGEN_CACHE_MB": "1"}
    paths = [tmp_path / f"{index}.glb" for index in range(12)]
    runs = [
        subprocess.Popen(
            [FLORIGEN, "generate", *options, f"--seed={index % 2}", "-o", path], env=env
        )
        for index, path in enumerate(paths)
    ]
    assert [run.wait() for run in runs] == [0] * len(runs)
    assert [path.read_bytes() for path in paths] == expected * 6


def test_a_folder_that_cannot_be_used_only_saves_no_time(tmp_path):
    (tmp_path / "file").touch()
    arguments = (*BIRCH, "--quality=draft")
    assert made(tmp_path, *arguments, "--cache", tmp_path / "file") == made(tmp_path, *arguments)


@pytest.mark.skipif(sys.platform != "linux", reason="the folder differs")
def test_the_add_on_uses_the_users_own(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    commands.generate("birch", ["--age=2"])
    assert not (tmp_path / "florigen").exists()
    monkeypatch.delenv("FLORIGEN_CACHE")
    commands.generate("birch", ["--age=2"])
    assert "plant" in kinds(entries(tmp_path / "florigen"))


def test_an_empty_option_turns_it_off(cache, monkeypatch):
    monkeypatch.setenv("FLORIGEN_CACHE", str(cache))
    florigen("info", *BIRCH, "--cache", "")
    assert not cache.exists()


@pytest.mark.parametrize("size", ["0", "-1", "2GB", "1,5", "9" * 30])
def test_a_bad_limit_is_refused(cache, monkeypatch, size):
    monkeypatch.setenv("FLORIGEN_CACHE_MB", size)
    assert f"FLORIGEN_CACHE_MB={size}: must be" in refusal("info", *BIRCH, "--cache", cache)
