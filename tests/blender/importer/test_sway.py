"""Wind in real Blender, beside the generator's own poses."""

import bpy
import florigen
import numpy as np
import pytest
from florigen.compatibility import HAS_FREE_NORMALS
from florigen.engine.glb import read_glb
from florigen.pipeline.records import read_records
from looking import distances, key_time, points_at, posed_points
from mathutils.bvhtree import BVHTree
from running import generate

WIND = ("--animate=wind", "--wind=9")
SAPLING = ("birch", "--age=8", *WIND)


def vectors_of(data, name="position"):
    values = np.empty((len(data.attributes[name].data), 3), np.float32)
    data.attributes[name].data.foreach_get("vector", values.ravel())
    return values


def evaluated(scene, frame):
    scene.frame_set(int(frame), subframe=frame % 1)
    return bpy.context.evaluated_depsgraph_get()


def shown(graph):
    """Each thing that is drawn, with its points in the world."""
    for each in (each for each in graph.object_instances if each.object.data):
        matrix = np.array(each.matrix_world)
        yield each.object, vectors_of(each.object.data) @ matrix[:3, :3].T + matrix[:3, 3]


GUST = '--set=wind.speed={over="time", curve=[[0.2, 2], [0.7, 13], [1.2, 2]]}'
TURNING = '--set=wind.direction={over="time", curve=[[0, 20], [0.5, 60], [1, 170]]}'


@pytest.mark.parametrize(
    "arguments",
    [
        SAPLING,
        ("birch", "--age=6", "--animate=wind", GUST, TURNING, "--set=wind.position=[-2, 1, 0]"),
        ("birch", "--age=6", "--animate=wind", GUST, "--set=animation.ending=loop"),
        ("birch", "--age=6", *WIND, TURNING),
        ("tulip", "--animate", "bloom", "fall", "wind", GUST, "--set=wind.direction=200"),
        ("cherry", "--age=9", "--set=fall.litter=0", "--animate", "fall", "wind", "--wind=6"),
        ("maple", "--age=4", "--animate", "growth", "wind", GUST),
    ],
)
def test_blender_poses_the_plant_as_the_generator_does(tmp_path, arguments):
    path, poses = tmp_path / "x.glb", tmp_path / "x.poses"
    generate(path, *arguments, "--quality=draft", "--frames=40", "-o", poses)
    root, expected = florigen.import_plant(path), posed_points(poses, (39, 0, 22))
    for frame, points in expected.items():
        shown = points_at(root, frame + 1)
        assert distances(points, shown).max() < 1e-3
        assert np.quantile(distances(shown, points), 0.995) < 1e-3
    assert distances(expected[22], expected[0]).max() > 0.02


@pytest.mark.skipif(not HAS_FREE_NORMALS, reason="other normals follow their faces by themselves")
def test_normals_turn_with_leaves_that_bend(tmp_path, scene):
    path, poses = tmp_path / "x.glb", tmp_path / "x.poses"
    generate(path, "stage/sward", *WIND, "--frames=9", "-o", poses)
    mesh = florigen.import_plant(path).evaluated_get(evaluated(scene, 9)).data
    first, *_, last = (
        np.concatenate([part["normals"] for part in record["parts"] if part])
        for record in read_records(poses)
    )
    assert vectors_of(mesh, "custom_normal")[: len(last)] == pytest.approx(last, abs=5e-3)
    assert np.abs(last - first).max() > 0.3


def test_a_loop_has_no_seam_in_a_saved_file(tmp_path, scene):
    options = ("--frames=50", "--set=animation.ending=loop")
    florigen.import_plant(generate(tmp_path / "x.glb", *SAPLING, *options))
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "x.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "x.blend"))
    first, middle, again = (
        np.concatenate([points for _, points in shown(evaluated(bpy.context.scene, frame))])
        for frame in (1, 26, 51)
    )
    assert np.abs(again - first).max() < 1e-4 < 0.02 < np.abs(middle - first).max()


@pytest.mark.parametrize(
    "plant",
    [
        ("tomato", "--age=3"),
        pytest.param(("soda_apple", "--age=3"), marks=pytest.mark.slow),
        ("sunflower",),
    ],
)
@pytest.mark.parametrize("instancing", ["cheapest", "none"])
def test_hairs_stay_on_their_organs(tmp_path, scene, plant, instancing):
    options = ("--set=hair.amount=0.05", f"--set=instancing={instancing}")
    florigen.import_plant(generate(tmp_path / "x.glb", *plant, *WIND, *options))
    vertices, faces, roots = [], [], []
    for each, points in shown(evaluated(scene, 60)):
        if each.type == "CURVES":
            roots += [points[curve.first_point_index] for curve in each.data.curves]
        else:
            faces += [[len(vertices) + i for i in face.vertices] for face in each.data.polygons]
            vertices += points.tolist()
    surface = BVHTree.FromPolygons(vertices, faces)
    assert len(roots) > 200
    assert max(surface.find_nearest(root)[3] for root in roots[::3]) < 3e-4


def test_a_flower_rides_on_its_stem_as_it_opens_whatever_its_clock_says(tmp_path, scene):
    options = ("--animate", "bloom", "wind", "--wind=12", "--quality=draft")
    root = florigen.import_plant(generate(tmp_path / "x.glb", "tulip", *options))
    root.rotation_euler.z, root.location.x = 2, 5
    key_time(root, {1: 3, 80: 0})
    centres = []
    for frame in (5, 40, 77):
        graph = evaluated(scene, frame)
        stem, flower = (
            vectors_of(each.evaluated_get(graph).data) @ np.array(each.matrix_world)[:3, :3].T
            + each.matrix_world.translation
            for each in (root, scene.objects["flower 1"])
        )
        assert distances(flower, stem).min() < 0.002
        centres.append(flower.mean(axis=0))
    assert np.ptp(centres, axis=0).max() > 0.01


def test_a_crowd_of_petals_sways_until_it_lets_go_and_then_lies_still(tmp_path, scene):
    options = ("--age=12", "--quality=draft", "--set=fall.count=1000", "fall.litter=0", "--wind=5")
    path = generate(tmp_path / "x.glb", "cherry", *options, "--animate", "fall", "wind")
    frames = read_glb(path).animation.frames
    florigen.import_plant(path)

    def petals(frame):
        instances = evaluated(scene, frame).object_instances
        shown = (each for each in instances if each.object.name.endswith("cherry petals"))
        return np.array([each.matrix_world.translation[:] for each in shown])

    run = np.array([petals(frame) for frame in range(1, 60)])
    steps = np.linalg.norm(np.diff(run, axis=0), axis=2)
    assert np.median(steps[0]) > 1e-4
    assert steps.max() < 3 * 5 / 24
    last = petals(frames)
    assert np.median(last[:, 2]) < 0.02
    assert np.median(np.linalg.norm(last - petals(frames + 5), axis=1)) < 1e-5
