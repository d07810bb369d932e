"""One wind, in the world's space, that the artist can key."""

import math

import bpy
import florigen
import numpy as np
import pytest
from florigen.document import handlers
from looking import all_data, finish_growing, key_linearly, petals_of, points_at, shown_copies
from mathutils import Matrix
from mathutils.bvhtree import BVHTree

TREE = {"age": 6, "quality": "draft"}
STEADY = {"wind.gusts": 0, "wind.flutter": 0}


def tree(wind=8, name="birch", **more):
    return florigen.add_plant(name, animate="wind", wind=wind, **TREE | more)


def shifts(root, frames):
    """How far its vertices are from their rest, on average."""
    wind = florigen.wind_of()
    moved = [points_at(root, frame).mean(axis=0) for frame in frames]
    wind.animation_data_clear()
    speed, wind["speed"] = wind["speed"], 0.0
    wind.update_tag()
    bpy.context.view_layer.update()
    rest = points_at(root, 1).mean(axis=0)
    wind["speed"] = speed
    wind.update_tag()
    return np.array(moved) - rest


def copy_of(root):
    twin = root.copy()
    bpy.context.collection.objects.link(twin)
    return twin


@pytest.mark.parametrize("scale", [(1, 1, 1), (2, 2, 2), (-1, 1, 1)])
def test_a_copy_that_is_turned_or_scaled_leans_downwind_with_no_add_on(scale):
    root = tree(settings=STEADY | {"wind.direction": 90})
    handlers.unregister()
    (lean,), twin = shifts(root, [9]), copy_of(root)
    twin.rotation_euler.z, twin.scale, twin.location.x = math.pi, scale, 20
    (turned,) = shifts(twin, [9])
    assert lean[1] > 0.05 > 5 * abs(lean[0])
    assert turned[1] == pytest.approx(scale[2] * lean[1], rel=0.3)
    assert abs(turned[0]) < 0.3 * turned[1]


def test_a_copy_of_a_hairy_plant_keeps_its_hair_on():
    root = tree(name="sunflower", age=None, settings={"hair.amount": 0.02, "hair.at_draft": 1})
    twin = copy_of(root)
    twin.rotation_euler.z = math.pi
    points_at(twin, 30)
    vertices, faces = [], []
    for mesh, matrix in shown_copies(twin):
        faces += [[len(vertices) + i for i in face.vertices] for face in mesh.polygons]
        vertices += [Matrix(matrix) @ each.co for each in mesh.vertices]
    surface = BVHTree.FromPolygons(vertices, faces)
    hairs = [
        each.matrix_world @ each.object.data.points[curve.first_point_index].position
        for each in bpy.context.evaluated_depsgraph_get().object_instances
        if each.object.type == "CURVES" and each.parent and each.parent.original == twin
        for curve in list(each.object.data.curves)[::20]
    ]
    assert len(hairs) > 20
    assert max(surface.find_nearest(each)[3] for each in hairs) < 1e-3


@pytest.mark.parametrize("place", [(0, 9, 0), (9, 0, 0)])
def test_no_two_copies_move_alike(place):
    root = tree()
    twin = copy_of(root)
    twin.location = place
    paths = [[points_at(each, frame)[-1, 0] for frame in range(1, 120, 3)] for each in (root, twin)]
    assert np.corrcoef(np.diff(paths))[0, 1] < 0.6


def test_a_keyed_gust_travels_downwind_and_the_tree_rings_down(scene, tmp_path):
    scene.frame_start, scene.frame_end = 1001, 1300
    root = tree(settings=STEADY, age=9)
    far = copy_of(root)
    far.location.x = 36
    key_linearly(florigen.wind_of(), "speed", {1058: 0, 1060: 12, 1070: 12, 1072: 0})
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "x.blend"))
    names, frames = (root.name, far.name), range(1050, 1260, 3)
    handlers.unregister()
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "x.blend"))
    near, late = (
        np.array([points_at(bpy.data.objects[name], frame)[:, 0].mean() for frame in frames])
        for name in names
    )
    near, late = near - near[0], late - late[0]
    arrivals = [frames[np.argmax(each > 0.2 * each.max())] for each in (near, late)]
    assert 1060 <= arrivals[0] <= 1070
    # 36 m at 12 m/s, less what the front's bends take off there.
    front = 36 + 1.1 * math.sin(0.14 * 36) - 3.2 * math.sin(0.06 * 36)
    assert arrivals[1] - arrivals[0] == pytest.approx(24 * front / 12, abs=4)
    assert near.min() < -0.15 * near.max()
    assert np.abs(near[-10:]).max() < -0.6 * near.min()


def test_all_plants_share_the_wind_and_their_settings_show_it():
    first = tree(3)
    second = florigen.add_plant("cherry", animate="wind", **TREE)
    (wind,) = (each for each in bpy.context.scene.objects if each.type == "EMPTY")
    assert wind == florigen.wind_of()
    assert wind["speed"] == florigen.settings_of(second)["wind"]["speed"] == 3
    florigen.edit_plant(second, {"wind.speed": 7, "wind.direction": 90})
    assert florigen.settings_of(first)["wind"]["speed"] == 7
    assert shifts(first, [5])[0, 1] > 0.01


def test_no_setting_replaces_the_artists_keys():
    root = tree()
    key_linearly(florigen.wind_of(), "speed", {1: 2, 49: 9})
    florigen.edit_plant(root, {"seed": 3})
    curve = florigen.settings_of(root)["wind"]["speed"]["curve"]
    assert (curve[0], curve[-1]) == ([0, 2], [2, 9])
    before = all_data()
    for change in (lambda: florigen.edit_plant(root, {"wind.speed": 1}), lambda: tree(5)):
        with pytest.raises(florigen.InputError, match="has keyframes, on Wind"):
            change()
    assert all_data() == before


def test_the_wind_goes_with_the_last_plant_that_feels_it():
    before, roots = all_data(), [tree(), tree()]
    florigen.delete_plant(roots[0])
    assert florigen.wind_of()
    florigen.delete_plant(roots[1])
    assert all_data() == before


def test_petals_follow_when_the_plant_or_the_wind_is_turned(scene):
    root = florigen.add_plant("tulip", quality="draft", animate="fall", wind=4)

    def drift():
        bpy.context.view_layer.update()
        finish_growing()
        scene.frame_set(root["florigen_frames"])
        return np.mean([each.matrix_world.translation for each in petals_of(root)], axis=0)

    assert drift()[0] > 0.2
    root.rotation_euler.z = math.pi
    assert drift()[0] > 0.2
    florigen.wind_of().rotation_euler.z = -math.pi / 2
    assert drift()[1] < -0.2


def test_an_appended_plant_takes_the_scenes_wind(tmp_path):
    name = tree(settings=STEADY).name
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "x.blend"))
    bpy.ops.wm.read_factory_settings(use_empty=True)
    tree(name="maple", settings={"wind.direction": 180})
    bpy.ops.wm.append(directory=str(tmp_path / "x.blend/Object"), filename=name)
    bpy.context.view_layer.update()
    assert shifts(bpy.data.objects[name], [5])[0, 0] < -0.05
    assert sum(each.type == "EMPTY" for each in bpy.context.scene.objects) == 1
