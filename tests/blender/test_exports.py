"""USD, Alembic and .blend, read back beside the glTF and beside what the add-on shows."""

import json

import bpy
import florigen
import numpy as np
import pytest
from florigen.exports import write_model
from florigen.glb import read_glb
from florigen.stage.shot import Shot
from looking import attribute, distances
from running import BUSH, CHECKOUT, generate
from running import florigen as run

TULIP = ("tulip", "--animate", "bloom", "fall", "--wind=2", "--quality=draft", "--frames=40")
HAIRY = ("tomato", "--age=2", "--quality=preview")
STORM = ("cherry", "--age=5", "--quality=draft", "--set", "fall.count=300", "fall.litter=0")
SHOTS = {
    "wind": (BUSH, "--animate=wind", "--wind=12"),
    "crowd": ("lupin", "--quality=draft", "--animate=bloom"),
    "storm": (*STORM, "--animate", "fall", "wind", "--wind=4"),
    "seasons": ("maple", "--age=4", "--quality=draft", "--animate=seasons"),
    "growth": (BUSH, "--animate", "growth", "wind", "--wind=9"),
    "hair in wind": (*HAIRY, "--animate=wind", "--wind=9"),
    "hair in growth": (*HAIRY, "--animate=growth"),
}


def export(glb, name):
    write_model(read_glb(glb), Shot(light="backlit-studio"), glb.with_name(name))
    bpy.ops.wm.read_factory_settings(use_empty=True)
    return glb.with_name(name)


def read_usd(path, *frames):
    """What the stage holds, and its points by frame, kind and path."""
    script, out = CHECKOUT / "tests/blender/read_usd.py", path.with_suffix(".npz")
    facts = json.loads(run(script, path, out, *frames, program=CHECKOUT / ".venv/bin/python"))
    assert (facts["faults"], facts["missing"], facts["unshaded"]) == ([], [], 0)
    return facts, dict(np.load(out))


def clouds_at(frame, kind, name=""):
    """The name and the points in the world of each thing that Blender shows."""
    bpy.context.scene.frame_set(frame)
    for each in bpy.context.evaluated_depsgraph_get().object_instances:
        if not each.object.name.startswith(name) or each.object.type != kind:
            continue
        data, matrix = each.object.data, np.array(each.matrix_world)
        if len(data.polygons if kind == "MESH" else data.points):
            points = attribute(data, "position", "vector", np.float32, 3)
            yield each.object.name, points @ matrix[:3, :3].T + matrix[:3, 3]


def shown_at(frame, kind):
    return np.concatenate([np.empty((0, 3)), *(points for _, points in clouds_at(frame, kind))])


def open_model(path):
    if path.suffix == ".blend":
        bpy.ops.wm.open_mainfile(filepath=str(path))
    else:
        bpy.ops.wm.alembic_import(filepath=str(path), as_background_job=False)


@pytest.mark.parametrize("ending", [".usd", ".usdz", ".abc", ".blend"])
def test_a_moving_petal_is_where_the_gltf_has_it(tmp_path, ending):
    glb, frames = generate(tmp_path / "x.glb", *TULIP), [1, 9, 17, 26, 33, 40]
    script, times = CHECKOUT / "tests/gltf_check/play.js", [(f - 1) / 24 for f in frames]
    played = np.array(json.loads(run(script, glb, *times, program="node")))
    assert np.ptp(played[:, :, 2], axis=0).min() > 0.4
    path = export(glb, f"a #1 {{x}}@{ending}")
    if ending.startswith(".usd"):
        facts, clouds = read_usd(path, *frames)
        assert facts["time"] == [1, 40, 24]
        named = [
            [(key.split("/")[2], each) for key, each in clouds.items() if key.startswith(f"{f} ")]
            for f in frames
        ]
    else:
        open_model(path)
        named = [
            sorted(clouds_at(frame, "MESH", "petal"), key=lambda each: each[0]) for frame in frames
        ]
    found = [[each.mean(axis=0) for name, each in at if name.startswith("petal")] for at in named]
    assert np.array(found) == pytest.approx(played, abs=2e-4)


@pytest.mark.parametrize("name", ["x.usda", "x.USDC", "x.usdz"])
def test_usd_has_instancers_curves_and_mapped_materials(tmp_path, name):
    facts, _ = read_usd(export(generate(tmp_path / "x.glb", *HAIRY), name))
    assert {"PointInstancer", "BasisCurves", "Mesh", "Material"} <= facts["types"].keys()
    assert facts["maps"] >= 2


@pytest.mark.parametrize("ending", [".usd", ".abc"])
@pytest.mark.parametrize("shot", SHOTS)
def test_every_kind_of_shot_moves_as_the_add_on_shows_it(tmp_path, shot, ending):
    glb, frames = generate(tmp_path / "x.glb", *SHOTS[shot], "--frames=14"), [5, 10]
    path = export(glb, f"x{ending}")
    kinds = {"mesh": "MESH", "hair": "CURVES"} if "hair" in shot else {"mesh": "MESH"}
    moments = [(frame, kind) for kind in kinds for frame in frames]
    if ending == ".usd":
        _, clouds = read_usd(path, *frames)
        found = [
            np.concatenate([each for key, each in clouds.items() if key.startswith(f"{f} {kind}")])
            for f, kind in moments
        ]
    else:
        open_model(path)
        found = [shown_at(frame, kinds[kind]) for frame, kind in moments]
        bpy.ops.wm.read_factory_settings(use_empty=True)
    florigen.import_plant(glb)
    expected = [shown_at(frame, kinds[kind]) for frame, kind in moments]
    # Alembic's stray hair at the origin has no length.
    found = [points[points.any(axis=1)] for points in found]
    expected = [points[points.any(axis=1)] for points in expected]
    tolerance = 2e-4 * np.ptp(expected[1], axis=0).max()
    assert distances(expected[1], expected[0]).max() > 10 * tolerance
    for ours, theirs in zip(found, expected, strict=True):
        assert max(distances(ours, theirs).max(), distances(theirs, ours).max()) < tolerance
