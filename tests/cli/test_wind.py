"""Shots in wind, as files."""

import pytest
from florigen.engine.glb import read_glb
from running import generate, gltf_json, info, read_independently, refusal

WIND = ("--animate=wind", "--wind=6")


@pytest.mark.parametrize(
    "arguments",
    [
        ["birch", "--age=8"],
        ["birch", "--age=8", "--day=20"],
        ["spruce", "--age=6"],
        ["watermelon", "--age=7"],
        ["soda_apple", "--age=3", "--set=hair.output=tubes"],
        ["tropism/plain"],
        ["models/rauh", "--view=diagram"],
    ],
)
def test_a_swaying_plant_is_valid_and_whole(tmp_path, arguments):
    path = generate(tmp_path / "x.glb", *arguments, *WIND)
    read = read_independently(path)
    still = read_independently(generate(tmp_path / "still.glb", *arguments))
    assert read["issues"] == []
    assert read["organs"] == still["organs"] != {}
    # A vine that lies on the ground only flutters.
    sway = read_glb(path).animation.sway
    assert abs(sway.twists if arguments[0] == "watermelon" else sway.levers).max() > 0


def test_a_seed_in_wind_is_a_valid_empty_file(tmp_path):
    read = read_independently(generate(tmp_path / "x.glb", "birch", "--age=0", *WIND))
    assert [issue["code"] for issue in read["issues"]] == ["NODE_EMPTY"]


def test_the_bytes_depend_on_no_thread_count(tmp_path):
    files = {
        generate(tmp_path / "x.glb", "birch", "--age=10", *WIND, "--threads", count).read_bytes()
        for count in (1, 5)
    }
    assert len(files) == 1


def test_a_full_tree_in_wind_is_far_less_than_twice_its_still(tmp_path):
    still = generate(tmp_path / "still.glb", "birch")
    shot = generate(tmp_path / "shot.glb", "birch", *WIND)
    assert gltf_json(shot)["asset"]["extras"]["florigen"]["shot"]["frames"] == 240
    assert shot.stat().st_size < 1.5 * still.stat().st_size
    assert info("birch", *WIND) == info("birch")


def test_a_grammar_sways_though_the_automaton_that_it_replaces_trails(tmp_path):
    drawn = ("--age=1", "--quality=draft", "--set=grammar.text=axiom: FFF[+FF][-FF]FF")
    path = generate(tmp_path / "x.glb", "watermelon", *drawn, "--set=grammar.scale=0.2", *WIND)
    assert abs(read_glb(path).animation.sway.levers).max() > 0


# Jackson and others (2019) measured these in forests.
@pytest.mark.parametrize(
    ("species", "height", "diameter", "hertz"),
    [
        ("birch", 16.5, 0.16, 0.19),
        ("birch", 16.1, 0.28, 0.24),
        ("birch", 19.9, 0.25, 0.26),
        ("oak", 18.1, 0.66, 0.24),
    ],
)
def test_a_trunk_swings_as_fast_as_a_measured_one(tmp_path, species, height, diameter, hertz):
    size = ("--quality=draft", f"--set=size.height={height}", f"size.trunk_diameter={diameter}")
    sway = read_glb(generate(tmp_path / "x.glb", species, *size, *WIND)).animation.sway
    assert sway.frequencies[sway.tracks[1]] == pytest.approx(hertz, rel=0.25)


@pytest.mark.parametrize(
    "speed",
    [
        '{ over = "time", curve = [[0, 2], [1, 41]] }',
        '{ over = "time", curve = [[2, 2], [1, 4]] }',
        '{ over = "age", curve = [[0, 2], [1, 4]] }',
        "{ mean = 4, spread = 1 }",
    ],
)
def test_a_wind_that_is_no_curve_over_time_is_refused(speed):
    assert "wind.speed" in refusal("info", "tulip", f"--set=wind.speed={speed}")
