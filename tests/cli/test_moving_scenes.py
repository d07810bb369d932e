"""Scenes that move, as files."""

import numpy as np
import pytest
from florigen.engine.glb import read_glb
from running import CHECKOUT, generate, read_independently

GLADE = CHECKOUT / "tests/data/glade.toml"
SHOT = ("--wind=3", "--frames=24", "--set=fall.count=200")


@pytest.mark.parametrize("acts", ["wind", "bloom fall wind", "seasons fall", "growth wind"])
def test_a_moving_scene_is_valid_and_depends_on_no_thread_count(tmp_path, acts):
    first, second = (
        generate(tmp_path / f"{count}.glb", GLADE, f"--animate={acts}", *SHOT, "--threads", count)
        for count in (1, 3)
    )
    assert read_independently(first)["issues"] == []
    assert first.read_bytes() == second.read_bytes()


def test_variants_are_out_of_step_within_the_stagger(tmp_path):
    options = ("--animate=growth", "--frames=120", "--set=animation.stagger=0.2")
    delays = [
        each.delay for each in read_glb(generate(tmp_path / "x.glb", GLADE, *options)).variants
    ]
    assert len(set(delays)) == 3
    assert np.ptp(delays) <= 0.2 * 5


def test_litter_lies_on_a_slope_round_its_trees(tmp_path):
    (tmp_path / "slope.obj").write_text(
        "v -30 -9 -30\nv 30 9 -30\nv 30 9 30\nv -30 -9 30\nf 1 4 3 2\n"
    )
    (tmp_path / "scene.toml").write_text(
        'format = 1\nday = 320\nquality = "draft"\nterrain.file = "slope.obj"\n'
        '[[plant]]\nspecies = "maple"\nage = 8\nplaces = [[-12, 0, 0], [12, 0, 0]]'
    )
    file = read_glb(generate(tmp_path / "x.glb", tmp_path / "scene.toml"))
    x, y, z = np.concatenate(
        [each.instances.translations for each in file.prototypes if each.role == "litter"]
    ).T
    assert min((x < 0).sum(), (x > 0).sum()) > 100
    assert np.abs(z - 0.3 * x).max() < 0.08
    assert np.median(np.hypot(np.abs(x) - 12, y)) < 3


def test_every_leaf_that_leaves_the_nearest_tree_flies(tmp_path):
    (tmp_path / "scene.toml").write_text(
        'format = 1\nday = 300\nquality = "draft"\nfall.count = 300\n'
        '[[plant]]\nspecies = "maple"\nage = 8\nvariants = 1\nneighbours = "ignore"\n'
        "places = [[-4, 0, 0], [4, 0, 0], [0, 4, 0]]"
    )
    file = read_glb(generate(tmp_path / "x.glb", tmp_path / "scene.toml", "--animate=fall"))
    leaving, flying = (
        sum(len(each.tracks.counts) for each in animation.instanced if each.tracks)
        for animation in (file.variants[0].animation, file.animation)
    )
    assert 200 < flying <= 300
    assert flying == pytest.approx(3 * leaving, rel=0.05)
