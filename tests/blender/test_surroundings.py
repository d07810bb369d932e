"""Scene objects as obstacles, crowns and ground; stand-ins; and plants made real."""

import bpy
import florigen
import numpy as np
import pytest
from florigen.compatibility import HAS_FREE_NORMALS
from looking import all_data, attribute, orphans, shown_copies, shown_points
from PIL import Image
from running import BUSH


def feet_of(root):
    return np.array([matrix[:3, 3] for _, matrix in shown_copies(root)])


@pytest.fixture
def ground():
    bpy.ops.mesh.primitive_grid_add(x_subdivisions=10, y_subdivisions=10, location=(30, 0, 2))
    bpy.context.object.scale = (10, 5, 1)
    return bpy.context.object


def test_a_plant_keeps_out_of_an_obstacle_wherever_both_stand():
    root = florigen.add_plant(BUSH)
    root.location, root.rotation_euler.z = (10, 20, 1), 1
    bpy.ops.mesh.primitive_cube_add(size=4, location=(12.3, 20, 3))
    wall = bpy.context.object

    def share_beyond(side):
        return np.mean(side * (shown_points(root)[:, 0] - 10) > 0.45)

    assert min(share_beyond(1), share_beyond(-1)) > 0.02
    florigen.add_obstacle(root, wall)
    assert share_beyond(1) < 0.005 < share_beyond(-1)
    wall.name, wall.location.x = "renamed", 7.7
    florigen.regenerate(root)
    assert share_beyond(-1) < 0.005 < share_beyond(1)
    bpy.data.objects.remove(wall)
    with pytest.raises(florigen.InputError, match="is gone"):
        florigen.regenerate(root)


def test_a_crown_keeps_to_a_mesh_and_an_open_one_is_refused():
    root = florigen.add_plant(BUSH, age=12)
    free = shown_points(root)
    bpy.ops.mesh.primitive_cube_add(size=1, location=(0, 0, 1.5))
    bpy.context.object.scale = (0.5, 4, 3)
    florigen.set_crown(root, bpy.context.object)
    width, depth, _ = np.ptp(shown_points(root), axis=0)
    assert width < 0.7 * depth
    assert width < 0.7 * np.ptp(free[:, 0])
    bpy.ops.mesh.primitive_plane_add(location=(0, 0, 2))
    with pytest.raises(florigen.InputError, match="encloses nothing"):
        florigen.set_crown(root, bpy.context.object)
    florigen.set_crown(root, None)
    assert np.array_equal(shown_points(root), free)


def test_a_scatter_stands_on_its_ground_where_the_group_allows(ground):
    east = [vertex.index for vertex in ground.data.vertices if vertex.co.x > 0.1]
    ground.vertex_groups.new(name="east").add(east, 1, "REPLACE")
    mix = [{"species": BUSH, "count": 60, "spacing": 1, "age": 3}, "tulip"]
    root = florigen.scatter(ground, mix, settings={"instances": 0, "quality": "draft"})
    feet = feet_of(root)
    assert len(feet) == 160
    assert np.abs(feet - (30, 0, 2)).max(axis=0) == pytest.approx((10, 5, 0), abs=0.5)
    assert {round(np.linalg.det(matrix), 0) for _, matrix in shown_copies(root)} <= {1, 2}
    florigen.set_terrain(root, ground, density="east")
    assert 50 < len(feet_of(root)) < 95
    assert feet_of(root)[:, 0].min() > 30
    ground.location.z += 1
    assert feet_of(root)[:, 2] == pytest.approx(3)


@pytest.mark.parametrize(
    ("mix", "density", "message"),
    [(["tulp"], "", "did you mean tulip"), (["tulip"], "wet", 'no vertex group "wet"')],
)
def test_a_bad_scatter_changes_nothing(ground, mix, density, message):
    before = all_data()
    with pytest.raises(florigen.InputError, match=message):
        florigen.scatter(ground, mix, density=density)
    assert all_data() == before


def render(scene, tmp_path):
    if not scene.camera:
        bpy.ops.object.camera_add(location=(0, -5, 1.6), rotation=(np.pi / 2, 0, 0))
        scene.camera = bpy.context.object
        bpy.ops.object.light_add(type="SUN", rotation=(1, 0, 0))
    scene.render.engine, scene.render.filepath = "CYCLES", str(tmp_path / "x.png")
    scene.render.resolution_x = scene.render.resolution_y = 96
    scene.cycles.samples, scene.cycles.use_denoising, scene.cycles.max_bounces = 8, False, 0
    bpy.ops.render.render(write_still=True)
    picture = np.asarray(Image.open(scene.render.filepath), float)[..., :3]
    assert picture.mean() > 0.5
    return picture


def test_a_stand_in_is_light_in_the_viewport_and_whole_in_a_render(scene, tmp_path):
    root = florigen.add_plant(BUSH)
    points, picture = shown_points(root), render(scene, tmp_path)
    florigen.set_stand_in(root)
    florigen.regenerate(root)
    assert list(shown_copies(root)) == []
    (cloud,) = (
        attribute(each.object.data, "position", "vector", np.float32, 3)
        for each in bpy.context.evaluated_depsgraph_get().object_instances
        if each.object.type == "POINTCLOUD"
    )
    assert len(cloud) <= 5000
    assert np.ptp(cloud, axis=0) == pytest.approx(np.ptp(points, axis=0), rel=0.1)
    assert np.array_equal(render(scene, tmp_path), picture)


@pytest.mark.parametrize("options", [{"day": 285}, {"animate": "seasons", "frames": 100}])
def test_a_plant_made_real_is_one_plain_mesh_that_looks_the_same(scene, tmp_path, options):
    root = florigen.add_plant(BUSH, settings={"leaf.variation": 1}, **options)
    scene.frame_set(78)
    picture = render(scene, tmp_path)
    florigen.set_stand_in(root)
    assert florigen.make_real(root) == [root]
    assert (list(root.modifiers), list(root.keys()), orphans()) == ([], [], [])
    assert len(list(shown_copies(root))) == len(bpy.data.meshes) == 1
    margin = 0.03 if HAS_FREE_NORMALS else 0.06
    assert np.abs(render(scene, tmp_path) - picture).mean() < margin * picture.mean()


def test_hair_made_real_stays_curves():
    root = florigen.add_plant("tomato", age=2)
    instances = bpy.context.evaluated_depsgraph_get().object_instances
    coats = [
        attribute(each.object.data, "radius", "value", np.float32) * each.matrix_world.median_scale
        for each in instances
        if each.object.type == "CURVES"
    ]
    _, hair = florigen.make_real(root)
    radii = attribute(hair.data, "radius", "value", np.float32)
    assert np.allclose(np.sort(radii, axis=0), np.sort(np.concatenate(coats), axis=0), atol=1e-9)
    assert hair.data.materials[0] == bpy.data.materials["tomato hair"]


def test_a_large_scatter_made_real_is_objects_that_share_meshes(ground):
    root = florigen.scatter(ground, ["tulip"], settings={"instances": 0, "quality": "draft"})
    points = shown_points(root)
    _, *plants = florigen.make_real(root, most_triangles=1000)
    assert (len(plants), len({each.data for each in plants})) == (100, 3)
    assert np.sort(shown_points(root), axis=0) == pytest.approx(np.sort(points, axis=0), abs=1e-4)
