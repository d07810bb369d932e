"""The smallest and oddest plants, paths and locales, and a long day's editing."""

import os
import shutil
import tempfile
from pathlib import Path

import bpy
import florigen
import numpy as np
import pytest
from florigen.cli import run
from florigen.compatibility import HAS_FREE_NORMALS
from florigen.document import live
from florigen.engine.glb import read_glb
from florigen.engine.memory import release_memory
from looking import all_data, attribute, finish_growing, orphans, shown_points
from PIL import Image
from running import BUSH, FLORIGEN_BLENDER, attempt, generate

TINY = ("--size=16x16", "--samples=1", "--light=backlit-studio")
ODD = "Été à 東京 #1 {Ελ} עץ 🌳"
NO_LEAVES = [f"--set=automaton.macrostate.{n}.microstates.1.leaves=0" for n in (1, 2, 3)]
EXTREMES = {
    "age 0": (BUSH, "--age=0"),
    "age 0 in wind": (BUSH, "--age=0", "--animate=wind", "--wind=3", "--frames=2"),
    "age 0 in seasons": (BUSH, "--age=0", "--animate=seasons", "--frames=2"),
    "no leaves": (BUSH, "--age=3", *NO_LEAVES),
    "no leaves in seasons": (BUSH, "--age=3", *NO_LEAVES, "--animate=seasons", "--frames=2"),
    "no leaves in growth": (BUSH, "--age=3", *NO_LEAVES, "--animate=growth", "--frames=2"),
    "no wind": ("tulip", "--quality=draft", "--animate=fall", "--wind=0", "--frames=2"),
    "one frame of wind": (BUSH, "--age=3", "--animate=wind", "--wind=3", "--frames=1"),
    "one frame of growth": (BUSH, "--age=3", "--animate=growth", "--frames=1"),
    "one frame of bloom": ("tulip", "--quality=draft", "--animate", "bloom", "fall", "--frames=1"),
    "a large mesh": (BUSH, "--age=10", "--quality=preview", "--set=instancing=none"),
}


def test_a_mesh_past_65535_vertices_keeps_every_index(tmp_path):
    path = generate(tmp_path / "x.glb", *EXTREMES["a large mesh"])
    parts = read_glb(path).prototypes[0].parts
    assert max(len(part.positions) for part in parts) > 65535
    mesh = florigen.import_plant(path).evaluated_get(bpy.context.evaluated_depsgraph_get()).data
    corners = attribute(mesh, ".corner_vert", "value", np.int32).reshape(-1, 3)
    assert corners.max() == sum(len(part.positions) for part in parts) - 1
    # Before Blender 4.5, the four vertices that mark the plant's axes stay.
    assert corners.max() == len(mesh.vertices) - 1 - (0 if HAS_FREE_NORMALS else 4)
    # An index that had wrapped round would join far parts of the plant.
    points = attribute(mesh, "position", "vector", np.float32, 3)[corners]
    assert np.ptp(points, axis=1).max() < 0.3


@pytest.mark.slow
@pytest.mark.parametrize("kind", EXTREMES)
def test_an_extreme_plant_renders_and_exports(tmp_path, kind):
    plant = [*map(str, EXTREMES[kind]), *TINY]
    assert run(["render", *plant, "-o", str(tmp_path / "x.png")]) == 0
    assert Image.open(tmp_path / "x.png").size == (16, 16)
    for name, start in (("x.usdz", b"PK"), ("x.abc", b"Ogawa"), ("x.blend", b"\x28\xb5\x2f\xfd")):
        assert run(["export", *plant, "-o", str(tmp_path / name)]) == 0
        assert (tmp_path / name).read_bytes().startswith(start)


def test_the_add_on_works_where_every_path_is_odd(tmp_path, monkeypatch):
    (folder := tmp_path / ODD).mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    monkeypatch.setenv("FLORIGEN_LIBRARY", str(folder))
    root = florigen.add_plant(shutil.copy(BUSH, folder / f"{ODD}.toml"), age=3)
    bpy.ops.mesh.primitive_cube_add(size=0.2, location=(0.1, 0, 0.4))
    florigen.add_obstacle(root, bpy.context.object)
    preset = florigen.save_preset(root, "Été 東京")
    again = florigen.import_plant(generate(folder / f"{ODD}.glb", "Été 東京"))
    assert (root.name, again.name, preset.parents[1]) == (ODD, "Été 東京", folder)
    assert np.array_equal(shown_points(again), shown_points(root))


@pytest.fixture(scope="module")
def german(tmp_path_factory):
    """An environment with a decimal comma."""
    folder = tmp_path_factory.mktemp("locales")
    attempt("-i", "de_DE", "-f", "UTF-8", folder / "de_DE.UTF-8", program="localedef")
    added = {"LOCPATH": str(folder), "LC_ALL": "de_DE.UTF-8"}
    said = attempt("decimal_point", program="locale", env=os.environ | added).stdout
    assert said == ",\n", "the package `locales` has the sources"
    return added


@pytest.mark.slow
def test_every_output_is_the_same_with_odd_paths_and_a_decimal_comma(tmp_path, german):
    endings = ("glb", "png", "jpg", "exr", "mp4", "blend", "usda", "usdz", "abc")
    made = []
    for name, added in (("plain", {}), (ODD, german)):
        (folder := tmp_path / name).mkdir()
        shutil.copy(BUSH, folder / f"{name}.toml")
        bpy.data.images.new("sky", 8, 4, float_buffer=True).save_render(str(folder / "sky.png"))
        (folder / "sky.png").rename(folder / f"{name}.hdr")
        outputs = [f"{{plant}}/{{plant}}.{ending}" for ending in endings]
        (folder / f"job {name}.toml").write_text(
            f'format = 1\n[[shot]]\nplant = "{name}.toml"\nage = 2.5\nset = {{ name = "x" }}\n'
            f'animate = "wind"\nwind = 2.5\nframes = 2\nfps = 12.5\nlight = "{name}.hdr"\n'
            f'size = "16x16"\nsamples = 1\noutput = {outputs}'
        )
        alone = (f"{name}.toml", "--age=2.5", "--set=name=x", "--turn=0.5", *TINY, "-o")
        for arguments in (
            ("batch", f"job {name}.toml"),
            ("render", *alone, folder / name / f"{name} ###.png", "--camera=push-in", "--frames=1"),
            ("export", *alone, folder / name / f"{name} still.abc"),
        ):
            environment = os.environ | added | {"TMPDIR": str(folder)}
            result = attempt(*arguments, program=FLORIGEN_BLENDER, cwd=folder, env=environment)
            assert result.returncode == 0, result.stderr
        out = folder / name
        made.append(
            [
                sorted(path.name.replace(name, "") for path in out.iterdir()),
                (out / f"{name}.glb").read_bytes(),
                (out / f"{name}.usda").read_text().replace(name, ""),
                *(Image.open(out / f"{name}{end}.png").tobytes() for end in ("", " 001")),
            ]
        )
    assert made[0] == made[1]


def resident_megabytes():
    # Otherwise it would count free pages, of which earlier tests leave more or fewer.
    release_memory()
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def edit_again_and_again(root, numbers):
    """Each has new shapes and maps. Some show a draft first, some sway, and some are cancelled."""
    for number in numbers:
        settings = {
            "seed": number,
            "leaf.veins": 2 + number % 7,
            "leaf.length": 0.05 + number / 1e4,
        }
        settings["animation.animate"] = ("", "", "wind", "", "growth")[number % 5]
        if number % 7 == 3:
            florigen.edit_plant(root, settings, wait=False)
            live.tick()
            live.cancel()
        florigen.edit_plant(root, settings, wait=number % 2 == 0)
        finish_growing()
        assert live.error_of(root) == ""
        bpy.context.view_layer.update()
        # As a viewport would.
        assert all(image.size[0] for image in bpy.data.images)


def census():
    return {kind: len(names) for kind, names in all_data().items()}, len(os.listdir("/dev/fd"))


def small_plant(quality):
    return florigen.add_plant(BUSH, age=3, quality=quality, wind=3, frames=5)


def test_regenerating_adds_no_data():
    root = small_plant("draft")
    before = census()
    edit_again_and_again(root, range(1, 6))
    florigen.edit_plant(root, {"seed": 1})
    assert (census(), orphans()) == (before, [])


@pytest.mark.slow
def test_two_hundred_regenerations_add_no_data_and_no_memory():
    # Each step of undo holds a plant, so the history must be full before the count starts.
    bpy.context.preferences.edit.undo_steps = 4
    root = small_plant("preview")
    edit_again_and_again(root, range(1, 21))
    florigen.edit_plant(root, {"seed": 1})
    before, memory = census(), [resident_megabytes()]
    for first in range(21, 221, 20):
        edit_again_and_again(root, range(first, first + 20))
        memory.append(resident_megabytes())
    florigen.edit_plant(root, {"seed": 1})
    print(before, [round(each) for each in memory])
    assert (census(), orphans()) == (before, [])
    assert memory[-1] < memory[0] + 20


def test_settings_that_a_blend_has_spoilt_are_refused(add_on):
    root = florigen.add_plant(BUSH, age=1)
    for key, value in (
        ("florigen_recipe", "[" * 100_000),
        ("florigen_recipe", '{"values": 1}'),
        ("florigen_links", {"<link 1>": "/etc"}),
        ("florigen_format", "one"),
    ):
        copy = root.copy()
        copy[key] = value
        with pytest.raises(florigen.InputError, match=r"settings of bush\.\d+ are damaged"):
            florigen.regenerate(copy)


def test_a_plant_in_edit_mode_is_left_alone():
    bpy.context.view_layer.objects.active = root = florigen.add_plant(BUSH, age=1)
    bpy.ops.object.mode_set(mode="EDIT")
    with pytest.raises(florigen.InputError, match="only in Object Mode"):
        florigen.regenerate(root)
