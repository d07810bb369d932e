"""Edits with an age, which the plant lives on with."""

import csv

import numpy as np
import pytest
from directing import changed, distances_to, edits, first_of_order, limbs, subtree
from running import BUSH, attempt, generate, info, read_independently, refusal


def oak(age, *entries):
    return "oak", f"--age={age}", edits(*entries)


@pytest.fixture(scope="module")
def limb():
    return first_of_order(limbs(*oak(16)), 1)


def test_before_its_age_an_edit_changes_nothing(limb):
    assert (
        changed(limbs(*oak(15)), limbs(*oak(15, {"kind": "prune", "limb": limb["id"], "age": 16})))
        == set()
    )


def test_a_wound_closes_and_neighbours_fill_the_gap(limb):
    past = {"kind": "prune", "limb": limb["id"], "age": 16}
    fresh, late = info(*oak(16, past)), oak(30, past)
    assert (fresh["cuts"], info(*late)["cuts"]) == (1, 0)
    assert limb["id"] not in limbs(*oak(16, past)) | limbs(*late)
    assert info(*late)["leaves"] > info(*oak(30, past | {"age": 0}))["leaves"]


@pytest.mark.parametrize("buds", [0, 3, 8])
def test_dormant_buds_break_just_behind_a_cut(buds):
    cut, setting = (
        {"kind": "prune", "limb": "trunk", "at": 0.5, "age": 10},
        f"--set=automaton.dormant_buds={buds}",
    )
    grown, after = limbs(*oak(10)), limbs(*oak(11, cut), setting)
    trunk = first_of_order(after, 0)
    assert trunk["length"] == pytest.approx(first_of_order(grown, 0)["length"] / 2, rel=0.01)
    natural = limbs(*oak(11)).keys() | grown.keys()
    sprouts = [each for name, each in after.items() if each["order"] == 1 and name not in natural]
    assert buds <= len(sprouts) <= 2 * buds
    assert all(np.linalg.norm(each["points"][0] - trunk["points"][-1]) < 0.6 for each in sprouts)
    assert all(each["length"] > 0.5 for each in sprouts)


@pytest.mark.parametrize("at", [0, 0.6], ids=["coppice", "pollard"])
def test_repeated_cuts_keep_the_stem_short_while_it_thickens(at):
    cut = {"kind": "prune", "limb": "trunk", "at": at, "age": 8, "every": 4}
    first, bare, grown = (limbs(*oak(age, cut)) for age in (8, 24, 27))
    assert len(first) == len(bare) == 1
    (young,), (old,) = first.values(), bare.values()
    assert old["length"] == young["length"]
    assert old["radius"] > 1.5 * young["radius"]
    assert sum(each["order"] == 1 and each["length"] > 1 for each in grown.values()) >= 5


def test_a_killed_limb_stops_growing_and_drops_its_twigs(limb):
    kill = {"kind": "kill", "limb": limb["id"], "age": 16}
    then, later = limbs(*oak(16, kill)), limbs(*oak(20, kill))
    assert later[limb["id"]]["length"] == limb["length"]
    assert later[limb["id"]]["radius"] == limb["radius"]
    assert subtree(later, limb["id"]) < subtree(then, limb["id"])
    assert (
        info(*oak(20, kill))["leaves"]
        == info(*oak(20, kill, {"kind": "prune", "limb": limb["id"]}))["leaves"]
    )


def test_a_bent_limb_stays_bent_and_grows_on(limb):
    target = limb["points"][0] + 0.7 * limb["length"] * np.array([0, 0.96, 0.28])
    bend = {"kind": "bend", "limb": limb["id"], "target": target, "age": 16}
    assert limbs(*oak(16, bend))[limb["id"]]["points"][-1] == pytest.approx(target, abs=0.01)
    later = limbs(*oak(20, bend))[limb["id"]]
    assert later["points"][len(limb["points"]) - 1] == pytest.approx(target, abs=0.05)
    assert later["length"] > limb["length"] + 0.5


@pytest.mark.parametrize("start", [{"limb": "trunk"}, {}], ids=["limb", "stem"])
def test_a_drawn_shoot_is_led_along_its_points_as_it_grows(start):
    t = np.linspace(0, 1, 7)
    base = first_of_order(limbs(*oak(10)), 0)["points"][12] if start else (1, 0, 0)
    points = base + np.stack([3 * t, t * t, t], axis=1)
    draw = {"kind": "draw", "points": points, "age": 10} | start
    lengths = []
    for age in (12, 20):
        (shoot,) = (
            each
            for each in limbs(*oak(age, draw)).values()
            if np.linalg.norm(each["points"][0] - base) < 0.02
            and distances_to(points, each["points"][:4]).max() < 0.05
            and each["length"] > 0.8
        )
        lengths.append(shoot["length"])
    assert distances_to(shoot["points"], points).max() < 0.08
    assert lengths[0] < 2.5 < 3.4 < lengths[1]


def test_thickening_shows_from_its_age_on(limb):
    thicken = {"kind": "thicken", "limb": limb["id"], "factor": 1.5, "age": 17}
    assert limbs(*oak(16, thicken))[limb["id"]]["radius"] == limb["radius"]
    natural = limbs(*oak(18))[limb["id"]]["radius"]
    assert limbs(*oak(18, thicken))[limb["id"]]["radius"] == pytest.approx(1.5 * natural, abs=2e-6)


def test_a_plant_that_is_sheared_each_year_is_denser_than_one_sheared_once():
    ball = {"kind": "clip", "position": [0, 0, 2.2], "size": [2, 2, 2]}
    yearly = ball | {"age": 5, "every": 1}
    points = np.concatenate(
        [each["points"] for each in limbs(*oak(18, yearly)).values() if each["order"] > 0]
    )
    assert np.linalg.norm(points - (0, 0, 2.2), axis=1).max() < 1.001
    assert info(*oak(18, yearly))["leaves"] > 2 * info(*oak(18, ball))["leaves"]


def test_a_shared_limb_lives_on_alone():
    plant = (BUSH, "--set=automaton.shared_from=1")
    name = first_of_order(limbs(*plant, "--age=4"), 1)["id"]
    before = limbs(*plant, "--age=7")
    after = limbs(*plant, "--age=7", edits({"kind": "prune", "limb": name, "at": 0.5, "age": 4}))
    assert after[name]["length"] < 0.5 * before[name]["length"]
    assert before.keys() - after.keys() <= subtree(before, name)
    assert after.keys() - before.keys() <= subtree(after, name)


def test_a_limb_that_was_not_yet_born_is_listed(limb):
    early = {"kind": "prune", "limb": limb["id"], "age": 1}
    assert info(*oak(16, {"kind": "thicken", "limb": "trunk", "factor": 2}, early))[
        "gone_edits"
    ] == [2]
    assert "at age 1" in attempt("limbs", *oak(16, early)).stderr


@pytest.mark.parametrize("age", [12, 12.5])
@pytest.mark.parametrize("animate", ["growth", "wind"])
def test_a_tree_with_a_past_moves(tmp_path, age, animate):
    name = first_of_order(limbs(*oak(8)), 1)["id"]
    past = oak(
        age,
        {"kind": "prune", "limb": name, "age": 8},
        {"kind": "prune", "limb": "trunk", "at": 0.7, "age": 9, "every": 2},
        {"kind": "clip", "position": [0, 0, 2], "size": [2, 2, 3], "age": 10, "every": 2},
        {"kind": "draw", "points": [[1, 0, 0], [0.5, 0, 1]], "age": 5},
    )
    path = generate(tmp_path / "x.glb", *past, "--wind=3", "--frames=6", "--animate", animate)
    assert read_independently(path)["issues"] == []


def test_a_stored_history_keeps_its_past_and_takes_no_other(tmp_path, limb):
    past = (
        {"kind": "prune", "limb": limb["id"], "at": 0.5, "age": 14},
        {"kind": "kill", "limb": "trunk", "age": 15},
    )
    stored = generate(tmp_path / "x.str", *oak(16, *past))
    assert info(stored) == info(*oak(16, *past))
    more = {"kind": "thicken", "limb": "trunk", "factor": 2}
    assert info(stored, edits(more, *past)) == info(*oak(16, more, *past))
    assert "fixed once a plant has grown" in refusal("info", stored, edits(past[0]))


def test_a_grammar_takes_no_age():
    assert "no buds to live on with" in refusal(
        "info", "grammars/shrub", edits({"kind": "kill", "limb": "trunk", "age": 1})
    )


@pytest.mark.slow
def test_the_hedge_has_flat_closed_faces(tmp_path):
    """Each square of 5 cm on a face has a leaf within 5 cm under it, and few stand out."""
    with generate(tmp_path / "x.csv", "directing/hedge").open() as file:
        rows = [row for row in csv.reader(file) if row[2] == "leaf"]
    table = np.array([row[5:12] for row in rows], float)
    leaves = table[:, :3] + table[:, 3:6] * table[:, 6:] / 2
    low, high = np.array([-3, -0.4, 0]), np.array([3, 0.4, 1.6])
    beyond = np.maximum(low - leaves, leaves - high).max(axis=1)
    # Stray shoots, within the sample's regrowth.
    assert 0.05 < beyond.max() < 0.14 + 0.02
    assert (beyond > 0.05).sum() < 0.01 * (beyond > -0.05).sum()
    for axis, face in ((0, low), (0, high), (1, low), (1, high), (2, high)):
        near = leaves[abs(leaves[:, axis] - face[axis]) < 0.05]
        others = [each for each in range(3) if each != axis]
        squares = np.round((high - low)[others] / 0.05).astype(int)
        counts, _ = np.histogramdd(near[:, others], squares, np.stack([low, high], axis=1)[others])
        assert (counts > 0).mean() > 0.97, (axis, face)
