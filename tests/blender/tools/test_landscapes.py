"""Scatters that move, and that the artist directs."""

import bpy
import florigen
import numpy as np
import pytest
from florigen.document import handlers
from looking import (
    all_data,
    distances,
    finish_growing,
    key_time,
    points_at,
    posed_points,
    shown_points,
)
from running import generate

TURF = {"species": "stage/turf", "count": 300, "variants": 2}
SAPLINGS = {"species": "maple", "count": 5, "variants": 2, "age": 4}


def ground(size=10, slope=0):
    bpy.ops.mesh.primitive_grid_add(size=size)
    for vertex in bpy.context.object.data.vertices:
        vertex.co.z = slope * vertex.co.x
    return bpy.context.object


def scatter(mix, settings=None, **shape):
    return florigen.scatter(ground(**shape), mix, settings={"quality": "draft", **(settings or {})})


def copies_of(root):
    """The matrix of each mesh that it shows."""
    shown = bpy.context.evaluated_depsgraph_get().object_instances
    own = (each for each in shown if each.is_instance and each.parent.original == root)
    return np.array([each.matrix_world.copy() for each in own if each.object.data.polygons])


@pytest.mark.parametrize(
    ("acts", "species", "more"),
    [
        ("bloom fall", "tulip", []),
        ("seasons fall", "maple", []),
        ("seasons", "maple", ["--set=triangles=1500", "--set=instances=40"]),
        ("growth", "maple", []),
        ("growth", "maple", ["--set=triangles=1500", "--set=instances=0"]),
    ],
)
def test_blender_shows_a_scene_as_the_generator_poses_it(tmp_path, acts, species, more):
    scene = tmp_path / "scene.toml"
    age = "age = 4" if species == "maple" else ""
    scene.write_text(
        f'format = 1\n[terrain]\nrelief = 1\n[[plant]]\nspecies = "{species}"\ncount = 4\n{age}'
    )
    path, poses = tmp_path / "x.glb", tmp_path / "x.poses"
    options = ("--quality=draft", "--frames=48", "--wind=2", "--set=fall.count=300", *more)
    generate(path, scene, f"--animate={acts}", *options, "-o", poses)
    root = florigen.import_plant(path)
    for frame, points in posed_points(poses, (21, 40)).items():
        shown = points_at(root, frame + 1)
        assert np.quantile(distances(points, shown), 0.99) < 2e-3
        assert np.quantile(distances(shown, points), 0.99) < 2e-3


def test_a_gust_crosses_a_turned_meadow_and_each_tuft_stays_on_its_ground(tmp_path, scene):
    gust = {"over": "time", "curve": [[1.9, 0.1], [2, 10], [2.5, 10], [2.6, 0.1]]}
    root = scatter([TURF], {"animation.animate": "wind", "wind.speed": gust}, size=40)
    root.parent.rotation_euler.z, name = 2, root.name
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "x.blend"))
    handlers.unregister()
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "x.blend"))
    fronts = []
    for frame in (25, 49, 73):
        bpy.context.scene.frame_set(frame)
        copies = copies_of(bpy.data.objects[name])
        assert len(copies) == 300
        assert np.abs(copies[:, 2, :2]).max() < 1e-5
        tilts = copies[:, 0, 2] / np.linalg.norm(copies[:, :3, 2], axis=1)
        fronts.append(np.quantile(copies[tilts > 0.25, 0, 3], 0.9))
    assert np.diff(fronts) == pytest.approx([10, 10], abs=2.5)
    assert len(np.unique(tilts[tilts > 0.25].round(4))) > 0.9 * (tilts > 0.25).sum()


def test_a_scatter_has_one_clock_and_its_variants_are_out_of_step():
    root = scatter([SAPLINGS], {"animation.animate": "growth", "animation.frames": 100})
    young = points_at(root, 25)
    key_time(root, {1: 1})
    assert distances(points_at(root, 90), young).max() < 1e-4
    florigen.edit_plant(root, {"animation.stagger": 0})
    assert distances(points_at(root, 90), young).max() > 0.01


def test_grass_gives_way_to_a_ball_and_stands_up_behind_it(scene):
    root = scatter([TURF], {"animation.animate": "wind", "wind.speed": 0.1}, size=3)
    bpy.ops.mesh.primitive_uv_sphere_add(radius=0.4)
    ball = bpy.context.object
    for frame, x in ((1, -1), (11, 1)):
        ball.location = (x, 0, 0.4)
        ball.keyframe_insert("location", frame=frame)
    florigen.add_pusher(root, ball)
    florigen.regenerate(root)
    for frame, x in ((1, -1), (11, 1)):
        scene.frame_set(frame)
        copies = copies_of(root)
        offsets, ups = copies[:, :2, 3] - (x, 0), copies[:, :2, 2]
        gaps = np.linalg.norm(offsets, axis=1)
        near = (gaps > 0.08) & (gaps < 0.25)
        assert ((offsets * ups).sum(axis=1) / gaps)[near].min() > 0.4
        assert np.abs(ups[gaps > 0.8]).max() < 0.01
    with pytest.raises(florigen.InputError, match="is a still"):
        florigen.add_pusher(scatter([TURF]), ball)


@pytest.mark.parametrize("is_scatter", [False, True])
def test_petals_land_on_an_object_that_the_artist_names(scene, is_scatter):
    air = {"animation.animate": "fall", "wind.speed": 2.5, "wind.gusts": 0}
    if is_scatter:
        root = scatter([{"species": "tulip", "places": [[0, 0, 0]], "scale": 1}], air)
    else:
        root = florigen.add_plant("tulip", quality="draft", settings=air)

    def count_at(height):
        x, _, z = points_at(root, root["florigen_frames"]).T
        return ((x > 0.15) & (z > height - 0.005) & (z < height + 0.03)).sum()

    on_ground, above = count_at(0), count_at(0.05)
    bpy.ops.mesh.primitive_plane_add(size=4, location=(2.1, 0, 0.05))
    florigen.add_collider(root, bpy.context.object)
    assert count_at(0.05) > above + 50
    assert count_at(0) < 0.2 * on_ground


def test_a_curve_is_a_path_and_each_kind_has_its_own_mask():
    floor = ground()
    floor.vertex_groups.new(name="beds").add(
        [v.index for v in floor.data.vertices if v.co.y > 0.5], 1, "REPLACE"
    )
    curve = bpy.data.curves.new("path", "CURVE")
    points = curve.splines.new("POLY").points
    points.add(1)
    points.foreach_set("co", [0, -9, 0, 1, 0, 9, 0, 1])
    path = bpy.data.objects.new("path", curve)
    bpy.context.collection.objects.link(path)
    root = florigen.scatter(
        floor, [TURF | {"mask": "beds", "near": [{"points": path, "least": 1}]}]
    )
    feet = copies_of(root)[:, :3, 3]
    assert len(feet) > 80
    assert np.abs(feet[:, 0]).min() > 1
    assert feet[:, 1].min() > 0
    path.location.x = 3
    bpy.context.view_layer.update()
    finish_growing()
    florigen.edit_plant(root, {"plant.1.count": 400})
    feet = copies_of(root)[:, :3, 3]
    assert np.abs(feet[:, 0] - 3).min() > 1 > np.abs(feet[:, 0]).min()
    assert feet[:, 1].min() > 0


def test_a_copy_is_removed_moved_or_promoted_and_no_other_changes():
    root = scatter([SAPLINGS], {"instances": 0}, slope=0.2)
    root.parent.location.x = 50
    feet = copies_of(root)[:, :3, 3]
    florigen.remove_copy(root, feet[0] + 0.05)
    florigen.move_copy(root, feet[1], (52, 1, 9))
    expected = np.array([*feet[2:], (52, 1, 0.4)])
    assert len(copies_of(root)) == 4
    assert distances(expected, copies_of(root)[:, :3, 3]).max() < 1e-4
    before = shown_points(root)
    tree = florigen.promote_copy(root, (52, 1, 0))
    assert florigen.limbs_of(tree)
    after = np.concatenate((shown_points(root), shown_points(tree)))
    assert len(copies_of(root)) == 3
    assert distances(before, after).max() < 1e-3


def test_the_camera_keeps_what_it_sees_along_its_whole_path(scene):
    root = scatter([TURF | {"count": 3000}], size=60)
    every = copies_of(root)[:, :3, 3]
    full = len(shown_points(root)) / len(every)
    bpy.ops.object.camera_add(location=(-10, 0, 1), rotation=(np.pi / 2, 0, 0))
    camera = bpy.context.object
    camera.keyframe_insert("location", frame=1)
    camera.location.x = 10
    camera.keyframe_insert("location", frame=250)
    scene.render.resolution_percentage = 4
    florigen.follow_camera(root, camera)
    kept = copies_of(root)[:, :3, 3]
    seen = every[np.maximum(np.abs(every[:, 0]) - 10, 0) < 0.36 * every[:, 1]]
    assert distances(seen, kept).max() == 0
    assert kept[:, 1].min() > -4
    assert len(shown_points(root)) < 0.3 * full * len(kept)
    before = all_data()
    with pytest.raises(florigen.InputError, match="perspective camera"):
        florigen.follow_camera(root, root)
    assert all_data() == before


def test_trees_that_grow_together_share_the_room():
    trees = [florigen.add_plant("maple", age=14, quality="draft", seed=seed) for seed in (1, 2)]
    trees[1].location.x, trees[1].rotation_euler.z = 2.5, 1

    def overlap():
        left, right = (shown_points(each)[:, 0] for each in trees)
        return (left > 1.9).mean() + (right < 0.6).mean()

    alone = overlap()
    florigen.grow_together(trees)
    assert overlap() < 0.4 * alone
