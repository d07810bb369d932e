"""The table [size]."""

import numpy as np
import pytest
from directing import edits, first_of_order, limbs
from running import BUSH, florigen, generate, info, read_independently, refusal
from test_species import NAMES

KEYS = ("height", "crown_width", "trunk_diameter", "clear_trunk")
OAK = ("oak", "--age=22")
ALONE = [factor * np.eye(4)[place] for place in range(4) for factor in (0.5, 2)]
TOGETHER = [(0.5, 0.5, 0.5, 0.5), (2, 2, 2, 2), (2, 0.5, 0.5, 2), (0.5, 2, 2, 0.5)]


def sized(natural, factors):
    return {
        key: natural[key] * by for key, by in zip(KEYS, factors, strict=True) if natural[key] * by
    }


def options(size):
    return [f"--set=size.{key}={value}" for key, value in size.items()]


@pytest.mark.parametrize(
    "plant",
    [
        OAK,
        ("tomato",),
        ("grammars/shrub",),
        *(pytest.param((name,), marks=pytest.mark.slow) for name in NAMES),
    ],
    ids=" ".join,
)
def test_each_measure_is_met_from_half_to_twice(plant, tmp_path):
    plant = (*plant, "--cache", tmp_path)
    natural = info(*plant)
    for factors in (*ALONE, *TOGETHER):
        size = sized(natural, factors)
        found = info(*plant, *options(size))
        assert {key: found[key] for key in size} == pytest.approx(size, rel=0.02), factors


def test_info_measures_what_the_limbs_show():
    size = {"height": 5, "crown_width": 4, "clear_trunk": 1.7, "trunk_diameter": 0.3}
    listed = limbs(*OAK, *options(size), "--set=wood.root_flare=0")
    points = np.concatenate([limb["points"] for limb in listed.values()])
    assert points[:, 2].max() == pytest.approx(5, rel=0.005)
    assert np.ptp(points[:, :2], axis=0).mean() == pytest.approx(4, rel=0.005)
    lowest = min(limb["points"][0, 2] for limb in listed.values() if limb["order"] == 1)
    assert lowest == pytest.approx(1.7, rel=0.005)
    assert 0.15 <= first_of_order(listed, 0)["radius"] < 0.17


def test_a_measure_that_is_not_given_stays_as_it_grew():
    natural = info(*OAK)
    found = info(*OAK, f"--set=size.height={0.7 * natural['height']}")
    assert [found[key] for key in KEYS[1:]] == pytest.approx(
        [natural[key] for key in KEYS[1:]], rel=0.02
    )


def test_a_size_is_met_between_two_ages():
    assert info("oak", "--age=7.3", "--set=size.height=2")["height"] == pytest.approx(2, rel=0.02)


@pytest.mark.parametrize("factor", [0.5, 2])
def test_it_is_the_same_tree_with_twigs_and_leaves_of_true_size(factor):
    natural = info(*OAK)
    size = options(sized(natural, [factor] * 4))
    before, after, found = limbs(*OAK), limbs(*OAK, *size), info(*OAK, *size)
    assert set(list(before)[:8]) <= set(after)

    def twigs(listed):
        bearers = {limb["parent"] for limb in listed.values()}
        tips = [limb for limb in listed.values() if limb["id"] not in bearers]
        return [np.median([limb[key] for limb in tips]) for key in ("length", "radius")]

    assert twigs(after) == pytest.approx(twigs(before), rel=0.1)
    leaf, natural_leaf = (each["leaf_area"] / each["leaves"] for each in (found, natural))
    assert leaf == pytest.approx(natural_leaf, rel=0.02)
    # Between as many to a square metre of the crown's surface, and to a cubic metre of it.
    assert 2 < np.log(found["leaves"] / natural["leaves"]) / np.log(factor) < 3


def test_limbs_that_are_pressed_shorter_do_not_coil():
    def turn_by_the_metre(listed):
        boughs = [limb for limb in listed.values() if limb["length"] > 1.5]
        turn = 0
        for limb in boughs:
            chords = np.diff(limb["points"], axis=0)
            chords /= np.linalg.norm(chords, axis=1, keepdims=True)
            turn += np.arccos(np.clip((chords[1:] * chords[:-1]).sum(axis=1), -1, 1)).sum()
        return turn / sum(limb["length"] for limb in boughs)

    plant = ("oak", "--age=35")
    pressed = limbs(*plant, *options(sized(info(*plant), [0.5] * 4)))
    # Scaling alone would double it.
    assert turn_by_the_metre(pressed) == pytest.approx(turn_by_the_metre(limbs(*plant)), rel=0.15)


@pytest.mark.parametrize("plant", [OAK, ("spruce", "--age=10")], ids=" ".join)
def test_foliage_multiplies_the_leaves(plant):
    natural = info(*plant)
    for factor in (0, 0.3, 1.01, 1.15, 2.5, 3):
        found = info(*plant, f"--set=size.foliage={factor}")
        assert found["leaves"] == pytest.approx(factor * natural["leaves"], rel=0.005)
        assert found["leaf_area"] == pytest.approx(factor * natural["leaf_area"], rel=0.05)


def test_foliage_moves_no_wood_and_no_bud(tmp_path):
    def winter_wood(factor):
        path = generate(
            tmp_path / "x.glb",
            "oak",
            "--age=6",
            "--day=20",
            "--set=season.litter=0",
            f"--set=size.foliage={factor}",
        )
        data = path.read_bytes()
        return data[data.index(b"BIN\0") :]

    assert len({winter_wood(factor) for factor in (0, 1, 2.2)}) == 1
    assert florigen("limbs", *OAK, "--json", "--set=size.foliage=0.4") == florigen(
        "limbs", *OAK, "--json"
    )


def test_the_leaf_area_of_rectangles_is_their_sum(tmp_path):
    path = tmp_path / "blades.lsys"
    path.write_text("angle: 90\naxiom: F[{.f(2).+f(3).+f(2).}]F[{.f.+f.+f.}]\nF -> F\n")
    assert info(path, "--age=1")["leaf_area"] == pytest.approx(2 * 3 + 1)


def test_a_limb_that_an_edit_names_is_never_thinned_out():
    small = "--set=size.height=3", "--set=size.crown_width=3"
    left = limbs(*OAK, *small)
    lost = next(name for name in limbs(*OAK) if name not in left)
    assert lost in limbs(*OAK, *small, edits({"kind": "kill", "limb": lost}))


@pytest.mark.parametrize("animate", ["wind", "growth", "seasons"])
def test_a_sized_plant_moves(tmp_path, animate):
    size = "--set=size.height=2", "--set=size.foliage=1.5"
    path = generate(tmp_path / "x.glb", BUSH, "--age=5", *size, "--wind=3", "--animate", animate)
    assert read_independently(path)["issues"] == []


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("tulip", "--set=size.clear_trunk=0.1"), "size.clear_trunk = 0.1: this plant has none"),
        ((*OAK, "--set=size.height=2", "--set=size.clear_trunk=3"), "must be below size.height"),
        ((*OAK, "--set=size.foliage=3.1"), "from 0 to 3"),
        ((*OAK, "--set=size.crown_width=0.001"), "comes no nearer than"),
    ],
)
def test_a_size_that_cannot_be_had_is_refused(arguments, words):
    assert words in refusal("info", *arguments)
