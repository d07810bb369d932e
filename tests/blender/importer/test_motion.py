"""Shots in real Blender, beside what three.js and the stock importer play."""

import json
import sys

import bpy
import florigen
import numpy as np
import pytest
from florigen.engine.glb import read_glb
from looking import import_with_stock_importer, show_only
from PIL import Image
from running import CHECKOUT, FLORIGEN_BLENDER, generate, refusal
from running import florigen as run

TULIP = ("tulip", "--animate", "bloom", "fall", "--wind=2", "--quality=draft")
STORM = ("cherry", "--age=12", "--quality=draft", "--set=fall.count=1000", "fall.litter=0")
TINY = ("--size=48x64", "--samples=2")


def centres_of_petals(scene, frame):
    scene.frame_set(frame)
    graph = bpy.context.evaluated_depsgraph_get()
    shown = [each.evaluated_get(graph) for each in scene.objects if each.name.startswith("petal")]
    return [
        np.mean([each.matrix_world @ vertex.co for vertex in each.data.vertices], axis=0)
        for each in sorted(shown, key=lambda each: each.name)
    ]


def instances_of(scene, name, frame):
    """Their places, and the size of each one's mesh."""
    scene.frame_set(int(frame), subframe=frame % 1)
    found = [
        (*each.matrix_world.translation, np.ptp(each.object.bound_box, axis=0).max())
        for each in bpy.context.evaluated_depsgraph_get().object_instances
        if each.is_instance and each.parent.name == name
    ]
    return np.array(found)


def test_hero_petals_play_alike_here_in_the_stock_importer_and_in_three_js(tmp_path, scene):
    path = generate(tmp_path / "x.glb", *TULIP)
    frames = [170, 0, 200, 55, 130, 239, 70]  # in any order
    script = CHECKOUT / "tests/gltf_check/play.js"
    played = np.array(json.loads(run(script, path, *(f / 24 for f in frames), program="node")))
    assert np.ptp(played[:, :, 2], axis=0).min() > 0.4
    florigen.import_plant(path)
    assert np.array([centres_of_petals(scene, 1 + f) for f in frames]) == pytest.approx(
        played, abs=2e-4
    )
    bpy.ops.wm.read_factory_settings(use_empty=True)
    import_with_stock_importer(path)
    stock = [centres_of_petals(bpy.context.scene, frame) for frame in frames]
    assert np.array(stock) == pytest.approx(played, abs=2e-4)


def test_a_second_stays_a_second_in_a_scene_of_another_rate(scene):
    florigen.add_plant("tulip", animate=["bloom", "fall"], wind=2, quality="draft")
    expected = centres_of_petals(scene, 1 + 180)
    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.context.scene.render.fps = 48
    florigen.add_plant("tulip", animate="bloom fall", wind=2, quality="draft")
    assert np.allclose(centres_of_petals(bpy.context.scene, 1 + 360), expected, atol=1e-5)


def test_a_storm_follows_its_tracks_between_frames_too(tmp_path, scene):
    path = generate(tmp_path / "x.glb", *STORM, "--animate=fall")
    show_only(florigen.import_plant(path), "cherry petals")
    assert set(scene.objects.keys()) == {"cherry petals", "Wind"}
    tracks = [each.tracks for each in read_glb(path).animation.instanced if each.tracks]
    for frame in (150.25, 0, 9000, 77):
        expected = [
            [np.interp(frame, first + np.arange(count), way) for way in samples.T]
            for each in tracks
            for first, count, samples in zip(
                each.first_frames,
                each.counts,
                np.split(each.translations, np.cumsum(each.counts)),
                strict=False,
            )
        ]
        assert np.allclose(
            instances_of(scene, "cherry petals", 1 + frame)[:, :3], expected, atol=1e-4
        )


def test_a_storm_is_blurred_by_its_motion(tmp_path, scene):
    settings = {"fall.count": 1000, "fall.litter": 0}
    root = florigen.add_plant(
        "cherry", age=12, quality="draft", animate="fall", wind=3, frames=48, settings=settings
    )
    show_only(root, "cherry petals")
    bpy.ops.object.camera_add(location=(2, -5, 3), rotation=(np.pi / 2, 0, 0))
    scene.camera = bpy.context.object
    render = scene.render
    render.engine, render.film_transparent, render.motion_blur_shutter = "CYCLES", True, 1
    render.resolution_x, render.resolution_y, render.filepath = 600, 400, str(tmp_path / "x.png")
    scene.cycles.samples, scene.cycles.use_denoising = 32, False
    scene.frame_set(30)

    def pixels_touched(is_blurred):
        render.use_motion_blur = is_blurred
        bpy.ops.render.render(write_still=True)
        return np.count_nonzero(np.asarray(Image.open(render.filepath))[..., 3])

    assert pixels_touched(True) > 1.5 * pixels_touched(False) > 100


def test_a_crowd_of_flowers_opens(scene):
    show_only(
        florigen.add_plant("lupin", animate="bloom", frames=40, quality="draft"), "lupin flowers"
    )
    buds, halfway, opened = (instances_of(scene, "lupin flowers", frame) for frame in (1, 20, 40))
    assert (opened[:, 3] > 1.5 * buds[:, 3]).all()
    progress = halfway[:, 3] / opened[:, 3]
    assert np.corrcoef(progress, halfway[:, 2])[0, 1] < -0.3


def test_a_saved_shot_renders_any_frame_without_the_add_on(tmp_path):
    blend = tmp_path / "shot.blend"
    run(
        "export",
        *TULIP,
        "--wind=0",
        "--size=150x200",
        "--samples=4",
        "-o",
        blend,
        program=FLORIGEN_BLENDER,
    )
    script = """
import os, sys, bpy
bpy.ops.wm.open_mainfile(filepath=sys.argv[1])
scene = bpy.context.scene
assert (scene.frame_end, scene.render.use_motion_blur) == (240, True)
assert all(image.packed_file for image in bpy.data.images if image.source == "FILE")
for frame in (240, 96, 1):
    scene.frame_set(frame)
    scene.render.filepath = f"{sys.argv[1]}{frame}.png"
    bpy.ops.render.render(write_still=True)
assert "florigen" not in sys.modules
os._exit(0)
"""
    run("-c", script, blend, program=sys.executable)

    def red_rows(frame):
        pixels = np.asarray(Image.open(f"{blend}{frame}.png")).astype(int)
        return np.nonzero(pixels[..., 0] > pixels[..., 1] + 60)[0]

    assert len(red_rows(1)) == 0  # a green bud
    assert red_rows(96).mean() < 80 < 130 < red_rows(240).mean()


def test_a_film_has_its_frames(tmp_path):
    film = tmp_path / "take #1 {a}.mp4"
    run("render", *TULIP, "--frames=4", "--fps=30", *TINY, "-o", film, program=FLORIGEN_BLENDER)
    assert list(tmp_path.iterdir()) == [film]
    clip = bpy.data.movieclips.load(str(film))
    assert (clip.frame_duration, clip.fps, tuple(clip.size)) == (4, 30, (48, 64))


@pytest.mark.parametrize(
    ("arguments", "name", "words"),
    [
        (("render", "tulip"), "x.mp4", "a film needs --animate"),
        (("render", *TULIP, "--size=33x64"), "x.mp4", "sides must be even"),
        (("render", *TULIP, "--size=64x8"), "x.mp4", "and at least 16"),
        (("render", *TULIP, "--frames=10", "--frame=11"), "x.png", "must be from 1 to 10"),
        (("export", *TULIP), "x.fbx", "must end in .blend, .usd"),
    ],
)
def test_a_bad_shot_leaves_the_output_alone(tmp_path, arguments, name, words):
    (tmp_path / name).write_text("kept")
    assert words in refusal(*arguments, "-o", tmp_path / name, program=FLORIGEN_BLENDER)
    assert (tmp_path / name).read_text() == "kept"
