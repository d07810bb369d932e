"""What users stored with an earlier version opens whole."""

import shutil
import tomllib

import bpy
import florigen
import pytest
from florigen.cli import run
from florigen.engine.glb import read_glb
from looking import distances, key_frames, points_at, shown_points
from running import CHECKOUT, generate, info
from running import florigen as run_generator

FROZEN = CHECKOUT / "tests/data/frozen/format-1"


@pytest.mark.parametrize(
    ("name", "internodes", "leaves", "flowers"),
    [
        ("species.toml", 8, 6, 2),
        ("resolved.toml", 8, 6, 2),
        ("plant.str", 8, 6, 2),
        ("scene.toml", 40, 30, 10),
        ("grammar.lsys", 9, 0, 0),
    ],
)
def test_a_plant_has_its_organs(tmp_path, name, internodes, leaves, flowers):
    counts = info(FROZEN / name)
    assert [counts[key] for key in ("internodes", "leaves", "flowers")] == [
        internodes,
        leaves,
        flowers,
    ]
    assert read_glb(generate(tmp_path / "x.glb", FROZEN / name)).prototypes


def holds(values, stored):
    if isinstance(stored, dict):
        return all(key in values and holds(values[key], each) for key, each in stored.items())
    if isinstance(stored, list):
        return len(values) == len(stored) and all(map(holds, values, stored))
    return values == stored


@pytest.mark.parametrize("name", ["species.toml", "resolved.toml", "plant.str"])
def test_every_key_is_still_known_and_keeps_its_default(name):
    stored = tomllib.loads((FROZEN / "resolved.toml").read_text())
    del stored["format"]
    assert holds(tomllib.loads(run_generator("resolve", FROZEN / name)), stored)


@pytest.mark.parametrize(("name", "frames"), [("plant", 0), ("moving", 6), ("growing", 6)])
def test_a_glb_imports_and_grows_again(scene, name, frames):
    file = read_glb(FROZEN / f"{name}.glb")
    assert (file.animation.frames if file.animation else 0) == frames
    root = florigen.import_plant(FROZEN / f"{name}.glb")
    assert root.name in scene.objects
    florigen.edit_plant(root, {"seed": 2})
    assert florigen.settings_of(root)["flower"]["whorl"][0]["count"] == 3


@pytest.mark.parametrize("folder", ["format-1", "format-2"])
def test_a_glb_keeps_the_bones_of_its_wood(folder):
    file = read_glb(FROZEN.with_name(folder) / "moving.glb")
    bones = file.prototypes[0].parts[0].bones
    assert 0 < bones.max() < len(file.animation.sway.parents)


def test_a_preset_grows():
    root = florigen.add_plant(FROZEN / "preset.toml")
    assert (root["florigen_frames"], florigen.settings_of(root)["age"]) == (24, 4)


@pytest.mark.skipif(bpy.app.version < (5, 0), reason="Blender 5.2 saved it")
@pytest.mark.filterwarnings("error::florigen.LossWarning")
def test_a_blend_opens_whole_and_is_edited_with_the_artists_work_kept(tmp_path):
    bpy.ops.wm.open_mainfile(filepath=str(FROZEN / "plants.blend"))
    bpy.context.scene.frame_start = 10
    roots, petal = (
        [bpy.data.objects[name] for name in ("bush", "tulip")],
        bpy.data.objects["petal 1.1"],
    )
    before, frames = [points_at(root, 12) for root in roots], key_frames(petal.data.shape_keys)
    modifiers = [root.modifiers.keys() for root in roots]
    assert min(frames) > 100
    # The bush meets other gusts once it has grown again.
    for root, points, margin in zip(roots, before, (0.1, 2e-3), strict=True):
        florigen.set_stand_in(root, False)
        florigen.edit_plant(root, {"leaf.underside": 0.75})
        assert distances(shown_points(root), points).max() < margin
        assert root["florigen_format"] == 2
    assert [root.modifiers.keys() for root in roots] == modifiers
    assert florigen.wind_of()["speed"] == 5
    assert key_frames(petal.data.shape_keys) == pytest.approx(frames)
    assert sum(bool(vertex.groups) for vertex in roots[0].data.vertices) == 20
    assert bpy.ops.export_scene.gltf(filepath=str(tmp_path / "x.glb")) == {"FINISHED"}


def test_a_job_runs(tmp_path):
    for name in ("job.toml", "species.toml"):
        shutil.copy(FROZEN / name, tmp_path)
    assert run(["batch", str(tmp_path / "job.toml")]) == 0
    assert [read_glb(path).settings["seed"] for path in sorted(tmp_path.glob("out/*.glb"))] == [
        1,
        2,
    ]
