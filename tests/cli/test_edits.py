"""Edits on the finished plant."""

import json

import numpy as np
import pytest
from directing import changed, distances_to, edits, first_of_order, limbs, subtree
from running import (
    BUSH,
    CHECKOUT,
    attempt,
    florigen,
    generate,
    gltf_json,
    info,
    read_independently,
    refusal,
)
from sweep.soundness import Glb

OAK = ("oak", "--age=20")
PLANTS = [OAK, ("spruce", "--age=8"), ("tomato",), ("grammars/shrub",)]
each_plant = pytest.mark.parametrize("plant", PLANTS, ids=" ".join)


def lengths(points):
    return np.linalg.norm(np.diff(points, axis=0), axis=1)


@each_plant
@pytest.mark.parametrize("at", [0, 0.5])
def test_a_prune_takes_the_limb_and_nothing_else(plant, at):
    before = limbs(*plant)
    limb = first_of_order(before, 1)
    after = limbs(*plant, edits({"kind": "prune", "limb": limb["id"], "at": at}))
    assert after.keys() < before.keys()
    assert limb["id"] in changed(before, after) <= subtree(before, limb["id"])
    if at == 0:
        assert before.keys() - after.keys() == subtree(before, limb["id"])
    else:
        assert after[limb["id"]]["length"] == pytest.approx(limb["length"] / 2, rel=0.01)
        assert changed(after, before) == {limb["id"]}


def test_an_edit_in_a_shared_twig_changes_only_that_copy():
    before = limbs(*OAK)
    twig = list(before)[-1]
    assert changed(before, limbs(*OAK, edits({"kind": "prune", "limb": twig}))) == {twig}


@pytest.mark.parametrize(
    "quality", ["draft", "preview", pytest.param("film", marks=pytest.mark.slow)]
)
def test_a_cut_has_a_face_as_wide_as_its_wood(tmp_path, quality):
    plant = (*OAK, f"--quality={quality}", edits({"kind": "prune", "limb": "trunk", "at": 0.04}))
    assert info(*plant)["cuts"] == 1
    path = generate(tmp_path / "x.glb", *plant, "--set=instancing=none")
    assert read_independently(path)["issues"] == []
    glb = Glb(path.read_bytes())
    face, bark = [], []
    for part in (each for mesh in glb.gltf["meshes"] for each in mesh["primitives"]):
        name = glb.gltf["materials"][part["material"]]["name"]
        (face if name == "cut" else bark).append(glb.arrays[part["attributes"]["POSITION"]])
    trunk = first_of_order(limbs(*plant), 0)
    tip, axis = trunk["points"][-1], trunk["points"][-1] - trunk["points"][-2]

    def heights_and_reaches(parts):
        """From the sawn end, in its radii. The file's Y is up."""
        offsets = (np.concatenate(parts)[:, [0, 2, 1]] * (1, -1, 1) - tip) / trunk["radius"]
        heights = offsets @ axis / np.linalg.norm(axis)
        return heights, np.sqrt(np.maximum((offsets**2).sum(axis=1) - heights**2, 0))

    face_heights, face_reaches = heights_and_reaches(face)
    bark_heights, bark_reaches = heights_and_reaches(bark)
    # The outer tenth is bark, and none of it stands above the face.
    assert face_reaches.max() == pytest.approx(0.9, rel=0.08)
    assert 0 < face_heights[face_heights > -0.1].min() - bark_heights.max() < 0.03
    # The bark's furrows reach the edge, but do not cut under the face.
    edge = bark_reaches[(bark_heights > -0.01) & (bark_reaches > 0.97 * face_reaches.max())]
    assert (np.ptp(edge) > 0.12) == (quality == "film")
    under = bark_reaches[(bark_heights < -0.02) & (bark_heights > -0.2)]
    assert (under > 0.97 * face_reaches.max()).all()


@each_plant
@pytest.mark.parametrize("reach", [0.5, 0.85, 3])
def test_a_bent_limb_keeps_its_length_and_reaches_as_far_as_it_can(plant, reach):
    before = limbs(*plant)
    limb = first_of_order(before, 1)
    base, tip = limb["points"][[0, -1]]
    aside = np.cross(tip - base, (0, 0, 1))
    way = (tip - base) / np.linalg.norm(tip - base) + aside / np.linalg.norm(aside)
    target = base + reach * limb["length"] * way / np.linalg.norm(way)
    after = limbs(*plant, edits({"kind": "bend", "limb": limb["id"], "target": target}))
    bent = after[limb["id"]]["points"]
    assert changed(before, after) <= subtree(before, limb["id"])
    assert lengths(bent) == pytest.approx(lengths(limb["points"]), abs=1e-5)
    assert bent[0] == pytest.approx(base)
    if len(bent) > 4:
        short_by = max(reach - 1, 0) * limb["length"]
        assert np.linalg.norm(bent[-1] - target) == pytest.approx(
            short_by, abs=0.02 * limb["length"]
        )
    for child in (each for each in after.values() if each["parent"] == limb["id"]):
        assert np.linalg.norm(bent - child["points"][0], axis=1).min() < 1e-5


def test_a_bend_is_spread_along_the_limb():
    plant = (CHECKOUT / "samples/models/corner.toml",)
    (straight,) = limbs(*plant).values()
    target = np.array([0.5, 0, 0.6]) * straight["length"]
    (bent,) = limbs(*plant, edits({"kind": "bend", "limb": "trunk", "target": target})).values()
    headings = np.diff(bent["points"], axis=0) / lengths(bent["points"])[:, None]
    turns = np.arccos(np.clip((headings[1:] * headings[:-1]).sum(axis=1), -1, 1))
    assert bent["points"][-1] == pytest.approx(target, abs=1e-4)
    assert turns.max() < 3 * turns.mean()


@pytest.mark.parametrize("factor", [0.4, 1.8])
def test_thickening_changes_radii_alone(factor):
    before = limbs(*OAK)
    limb = first_of_order(before, 1)
    after = limbs(*OAK, edits({"kind": "thicken", "limb": limb["id"], "factor": factor}))
    assert after[limb["id"]]["radius"] == pytest.approx(factor * limb["radius"], abs=2e-6)
    assert changed(before, after) <= (subtree(before, limb["id"]) if factor < 1 else {limb["id"]})
    assert all(np.array_equal(before[name]["points"], after[name]["points"]) for name in before)
    assert all(
        each["radius"] <= 1.06 * after[limb["id"]]["radius"]
        for each in after.values()
        if each["parent"] == limb["id"]
    )


def test_a_killed_limb_keeps_its_wood_and_loses_its_leaves():
    before = limbs(*OAK)
    name = first_of_order(before, 1)["id"]
    killed, pruned = (edits({"kind": kind, "limb": name}) for kind in ("kill", "prune"))
    assert changed(before, limbs(*OAK, killed)) == set()
    assert info(*OAK, killed)["leaves"] == info(*OAK, pruned)["leaves"] < info(*OAK)["leaves"]


def arch(start, size, count=9):
    t = np.linspace(0, 1, count)
    return start + size * np.stack([t, 0.2 * t * t, 0.6 * t - 0.5 * t * t], axis=1)


@each_plant
@pytest.mark.parametrize("on_trunk", [True, False])
def test_a_drawn_limb_follows_its_points_and_bears_leaves(plant, on_trunk):
    before, natural = limbs(*plant), info(*plant)
    trunk = first_of_order(before, 0)
    size = 0.45 * natural["height"]
    points = arch(
        trunk["points"][len(trunk["points"]) // 3] if on_trunk else np.array([size, 0, 0]), size
    )
    edit = edits({"kind": "draw", "points": points} | ({"limb": trunk["id"]} if on_trunk else {}))
    after = limbs(*plant, edit)
    assert changed(before, after) == set()
    drawn = next(limb for name, limb in after.items() if name not in before)
    assert after.keys() - before.keys() == subtree(after, drawn["id"])
    assert (drawn["parent"], drawn["order"]) == ((trunk["id"], 1) if on_trunk else (None, 0))
    assert distances_to(points, drawn["points"]).max() < 0.02 * size
    assert drawn["points"][[0, -1]] == pytest.approx(points[[0, -1]], abs=1e-5)
    assert drawn["radius"] < trunk["radius"]
    assert info(*plant, edit)["leaves"] > natural["leaves"]


def test_a_numbered_limb_keeps_its_id_as_its_points_move_and_can_be_edited():
    before = limbs(*OAK)

    def drawing(size):
        return {
            "kind": "draw",
            "limb": "trunk",
            "number": 7,
            "points": arch(np.array([0, 0, 2]), size),
        }

    (name,) = {
        next(n for n in limbs(*OAK, edits(drawing(size))) if n not in before) for size in (3, 3.5)
    }
    assert limbs(*OAK, edits(drawing(3), {"kind": "prune", "limb": name})).keys() == before.keys()


def test_the_trunk_can_follow_a_curve_with_its_limbs():
    before = limbs(*OAK)
    t = np.linspace(0, 1, 12)
    points = np.stack([1.5 * np.sin(4 * t), 0 * t, 7 * t], axis=1)
    after = limbs(*OAK, edits({"kind": "follow", "limb": "trunk", "points": points}))
    assert distances_to(points, first_of_order(after, 0)["points"]).max() < 0.1
    assert len(before.keys() & after.keys()) > 0.9 * len(before)


CLIPS = {
    "box": (
        {"shape": "box", "position": [0, 0, 2], "size": [3, 2, 4]},
        lambda p: np.abs((p - (0, 0, 2)) / (1.5, 1, 2)).max(axis=1),
    ),
    "turned": (
        {"shape": "box", "position": [0, 0, 2], "size": [3, 2, 4], "turn": 90},
        lambda p: np.abs((p - (0, 0, 2)) / (1, 1.5, 2)).max(axis=1),
    ),
    "ball": (
        {"position": [0, 0, 4], "size": [3, 3, 3]},
        lambda p: np.linalg.norm(p - (0, 0, 4), axis=1) / 1.5,
    ),
    "hedge": (
        {"shape": "box", "points": [[-2, 0, 0], [2, 0, 0]], "size": [1, 2, 4]},
        lambda p: np.abs((p - (0, 0, 2)) / (2, 1, 2)).max(axis=1),
    ),
}


@pytest.mark.parametrize("name", CLIPS)
def test_a_clip_leaves_what_is_inside_where_it_was(name):
    keys, share_of_the_way_out = CLIPS[name]
    before, after = limbs(*OAK), limbs(*OAK, edits({"kind": "clip"} | keys))
    branches = [limb for limb in after.values() if limb["order"] > 0]
    outermost = [share_of_the_way_out(limb["points"]).max() for limb in branches]
    assert max(outermost) <= 1 + 1e-5
    assert sum(each > 0.98 for each in outermost) > 20
    for limb in branches:
        whole = before[limb["id"]]["points"]
        assert np.array_equal(limb["points"][:-1], whole[: len(limb["points"]) - 1])
    uncut = before.keys() - changed(before, after)
    for limb in before.values():
        if limb["parent"] in uncut and share_of_the_way_out(limb["points"]).max() < 0.99:
            assert limb["id"] in after


def test_a_mesh_clips_as_the_box_that_it_is(tmp_path):
    corners = [(x, y, z) for x in (-1.5, 1.5) for y in (-1, 4) for z in (-1, 1)]
    faces = ["1 2 4 3", "5 7 8 6", "1 5 6 2", "3 4 8 7", "1 3 7 5", "2 6 8 4"]
    path = tmp_path / "box.obj"
    text = "".join(f"v {x} {y} {z}\n" for x, y, z in corners) + "".join(
        f"f {each}\n" for each in faces
    )
    path.write_text(text)
    mesh = edits({"kind": "clip", "shape": "mesh", "file": str(path)})
    assert info(*OAK, mesh) == info(*OAK, edits({"kind": "clip"} | CLIPS["box"][0]))
    path.write_text(text.removesuffix("f 2 6 8 4\n"))
    assert "must be closed" in refusal("info", *OAK, mesh)


def every_kind(plant):
    listed = limbs(*plant)
    names = [limb["id"] for limb in listed.values() if limb["order"] == 1][:5]
    height = first_of_order(listed, 0)["points"][-1, 2]
    start = listed[names[4]]["points"][0]
    return [
        {"kind": "prune", "limb": names[0], "at": 0.4},
        {"kind": "bend", "limb": names[1], "target": [height / 3, 0, height / 2]},
        {"kind": "thicken", "limb": names[2], "factor": 3},
        {"kind": "kill", "limb": names[3]},
        {
            "kind": "follow",
            "limb": names[4],
            "points": arch(start, -height / 4) * (1, 1, -1) + (0, 0, 2 * start[2]),
        },
        {"kind": "draw", "limb": "trunk", "points": arch(np.array([0, 0, height / 3]), height / 2)},
        {"kind": "draw", "points": [[height / 4, 0, 0], [height / 3, 0, height / 2]]},
        {
            "kind": "clip",
            "position": [0, 0, height / 2],
            "size": [1.2 * height, 1.2 * height, 0.9 * height],
        },
    ]


@pytest.mark.parametrize(
    "change",
    [
        "--age=12",
        "--age=9.5",
        "--day=20",
        "--set=size.height=3",
        "--set=leaf.length=0.05",
        "--view=diagram",
        "--triangles=20000",
    ]
    + [f"--animate={act}" for act in ("wind", "seasons", "growth", "wind growth")],
)
def test_edits_survive(tmp_path, change):
    plant = ("oak", "--age=10", "--wind=3", "--frames=8")
    path = tmp_path / "x.glb"
    result = attempt("generate", *plant, edits(*every_kind(plant)), change, "-o", path)
    assert (result.returncode, result.stderr) == (0, "")
    assert read_independently(path)["issues"] == []
    assert (
        "cut" in [each["name"] for each in gltf_json(path)["materials"]]
        or "diagram" in change
        or "triangles" in change
    )


def test_the_bytes_depend_on_neither_threads_nor_the_cache_nor_a_stored_history(tmp_path):
    plant = ("oak", "--age=18", "--quality=draft")
    directed = edits(*every_kind(plant)), "--set=size.crown_width=4", "--set=size.foliage=1.3"
    stored = generate(tmp_path / "x.str", *plant)
    cache = f"--cache={tmp_path / 'cache'}"
    ways = [
        (*plant, "--threads=1"),
        (*plant, "--threads=4"),
        (*plant, cache),
        (*plant, cache),
        (stored,),
    ]
    assert len({generate(tmp_path / "x.glb", *way, *directed).read_bytes() for way in ways}) == 1


def test_a_resolved_file_holds_its_edits(tmp_path):
    plant = ("oak", "--age=10")
    directed = edits(*every_kind(plant))
    (tmp_path / "oak.toml").write_text(florigen("resolve", *plant, directed))
    assert info(tmp_path / "oak.toml") == info(*plant, directed) != info(*plant)


def test_an_edit_whose_limb_is_gone_is_listed_and_moves_nothing(tmp_path):
    young = ("oak", "--age=6")
    before = limbs(*young)
    unborn = next(name for name in limbs(*OAK) if name not in before)
    twig = list(before)[-1]
    gone = edits({"kind": "kill", "limb": unborn}, *[{"kind": "prune", "limb": twig}] * 2)
    assert info(*young, gone)["gone_edits"] == [1, 3]
    assert changed(before, limbs(*young, gone)) == {twig}
    result = attempt("generate", *young, gone, "-o", tmp_path / "x.glb")
    assert result.returncode == 0
    assert (
        f"edit.1 (kill) was not made: the limb {unborn} is not on the plant at age 6"
        in result.stderr
    )
    assert gltf_json(tmp_path / "x.glb")["asset"]["extras"]["florigen"]["gone_edits"] == [1, 3]


def test_an_unknown_limb_is_refused_by_file_and_line(tmp_path):
    name = first_of_order(limbs(*OAK), 1)["id"]
    path, output = tmp_path / "tree.toml", tmp_path / "x.glb"
    output.write_text("kept")
    mistyped = name[:3] + "01"[name[3] == "0"] + name[4:]
    for limb, seed in ((mistyped, 1), ("left one", 1), (name, 2)):
        edit = f'[[edit]]\nkind = "prune"\nlimb = "{limb}"\n'
        path.write_text(f'format = 1\nextends = "oak"\nseed = {seed}\n{edit}')
        assert f'tree.toml:6: edit.1.limb = "{limb}": unknown limb' in refusal(
            "generate", path, "-o", output
        )
    assert output.read_text() == "kept"
    assert info(path, "--age=5", "--set=edit.1.if_unknown=list")["gone_edits"] == [1]


def test_a_muted_edit_does_nothing():
    muted = [{"kind": "prune", "limb": "trunk", "state": "muted", "age": age} for age in (0, 2)]
    assert info(BUSH, edits(*muted)) == info(BUSH)


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        ({"kind": "prune"}, "edit.1.limb: must be given"),
        ({"kind": "bend", "limb": "trunk"}, "edit.1.target: must be given"),
        ({"kind": "draw", "points": [[0, 0, 1], [0, 0, 1]]}, "at least two points"),
        ({"kind": "draw", "points": [[0, 0]]}, "points [x, y, z]"),
        (
            {"kind": "kill", "limb": "trunk", "at": 0.5},
            'edit.1.at: has no meaning with kind = "kill"',
        ),
        ({"kind": "clip", "every": 2}, "needs the age of the first cut"),
        ({"kind": "clip", "shape": "mesh"}, "edit.1.file"),
        ({"kind": "chop"}, "must be one of prune, bend"),
    ],
    ids=json.dumps,
)
def test_a_bad_edit_is_refused(edit, words):
    assert words in refusal("info", BUSH, edits(edit))
