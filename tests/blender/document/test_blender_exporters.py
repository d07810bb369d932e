"""File > Export, with Blender's own exporters at their defaults."""

import bpy
import florigen
import numpy as np
import pytest
from looking import petals_of, select_only, shown_triangles
from running import BUSH, gltf_json

ops = bpy.ops
# By extension: the exporter with what it needs to take textures along, and the importer.
FORMATS = {
    "glb": (ops.export_scene.gltf, {}, ops.import_scene.gltf),
    "fbx": (
        ops.export_scene.fbx,
        {"path_mode": "COPY", "embed_textures": True},
        ops.import_scene.fbx,
    ),
    "obj": (ops.wm.obj_export, {}, ops.wm.obj_import),
    "usdc": (ops.wm.usd_export, {}, ops.wm.usd_import),
    "abc": (ops.wm.alembic_export, {"end": 1, "as_background_job": False}, ops.wm.alembic_import),
    "ply": (ops.wm.ply_export, {}, ops.wm.ply_import),
    "stl": (ops.wm.stl_export, {}, ops.wm.stl_import),
}
SPECIES = [each.name for each in florigen.list_plants() if each.is_shipped]


def round_trip(folder, extension, **options):
    export, usual, read = FORMATS[extension]
    path = folder / f"plant.{extension}"
    if extension == "obj":
        # It copies no packed image.
        ops.wm.save_as_mainfile(filepath=str(folder / "plant.blend"))
        ops.file.unpack_all(method="WRITE_LOCAL")
    assert export(filepath=str(path), **usual | options) == {"FINISHED"}
    ops.wm.read_factory_settings(use_empty=True)
    assert read(filepath=str(path)) == {"FINISHED"}
    return path


def area():
    total = 0
    for copy in bpy.context.evaluated_depsgraph_get().object_instances:
        if copy.object.type == "MESH":
            areas = np.empty(len(copy.object.data.polygons), np.float32)
            copy.object.data.polygons.foreach_get("area", areas)
            total += areas.sum() * copy.matrix_world.median_scale**2
    return total


def colour_of(material):
    """The mean of the map that feeds its base colour, as sRGB."""
    (shader,) = (each for each in material.node_tree.nodes if each.type == "BSDF_PRINCIPLED")
    node = shader.inputs["Base Color"].links[0].from_node
    while node.type != "TEX_IMAGE":
        node = next(each for each in node.inputs if each.is_linked).links[0].from_node
    return np.reshape(node.image.pixels[:], (-1, 4))[:, :3].mean(axis=0)


def check_plant_arrives(folder, extension):
    triangles, before = shown_triangles(), area()
    round_trip(folder, extension)
    # STL's importer joins faces that coincide, and others drop those that have no area.
    assert shown_triangles() == pytest.approx(triangles, rel=0.02 * (extension in ("stl", "glb")))
    assert area() == pytest.approx(before, rel=1e-3)
    if extension in ("glb", "fbx", "obj", "usdc"):
        assert all(
            colour_of(each).max() > 0
            for each in bpy.data.materials
            if each.users and "hair" not in each.name
        )


@pytest.mark.parametrize("extension", FORMATS)
def test_each_triangle_arrives_once_with_its_colour_map(tmp_path, extension):
    root = florigen.add_plant(BUSH, age=5)
    assert shown_triangles() > 2 * len(root.data.polygons)
    check_plant_arrives(tmp_path, extension)


@pytest.mark.slow
@pytest.mark.parametrize("extension", ["glb", "fbx", "obj", "usdc", "abc"])
@pytest.mark.parametrize("name", SPECIES)
def test_every_species_arrives(tmp_path, name, extension):
    root = florigen.add_plant(name, quality="draft", wait=False)
    florigen.edit_plant(root, {"age": min(florigen.settings_of(root)["age"], 6)})
    check_plant_arrives(tmp_path, extension)


@pytest.mark.parametrize("name", ["grass", "orchid"])
def test_a_plant_without_welded_wood_exports_as_gltf(tmp_path, name):
    florigen.add_plant(name)
    assert ops.export_scene.gltf(filepath=str(tmp_path / "x.glb")) == {"FINISHED"}
    materials = gltf_json(tmp_path / "x.glb")["materials"]
    assert all("baseColorTexture" in each["pbrMetallicRoughness"] for each in materials)


@pytest.mark.parametrize(("day", "is_green"), [(200, True), (290, False)])
def test_the_leaves_have_the_colour_of_their_day(tmp_path, day, is_green):
    florigen.add_plant(BUSH, age=4, day=day)
    round_trip(tmp_path, "fbx")
    red, green, blue = colour_of(bpy.data.materials["bush leaf"])
    assert (green > red, blue < 0.75 * green) == (is_green, True)


@pytest.mark.parametrize(
    ("extension", "options"),
    [("glb", {}), ("glb", {"export_gn_mesh": True}), ("glb", {"use_selection": True}), ("fbx", {})],
)
def test_petals_and_other_children_arrive_beside_the_instances(scene, tmp_path, extension, options):
    scene.frame_end = 3
    root = florigen.add_plant(
        "tulip", animate="bloom", frames=3, quality="draft", settings={"instancing": "leaves"}
    )
    assert root.is_instancer
    ops.mesh.primitive_cube_add()
    bpy.context.object.parent = root
    select_only(root, *root.children)
    triangles, petals = shown_triangles(), len(petals_of(root))
    round_trip(tmp_path, extension, **options)
    assert shown_triangles() == triangles
    assert sum("petal" in each.name for each in bpy.data.objects) == petals


def test_a_keyed_plant_exports_as_fbx(scene, tmp_path):
    scene.frame_end = 2
    root = florigen.add_plant(BUSH, age=5)
    root.keyframe_insert("location")
    check_plant_arrives(tmp_path, "fbx")


def test_a_hidden_plant_that_loses_its_instances_is_no_instancer():
    root = florigen.add_plant(BUSH, age=5)
    root.hide_viewport = True
    assert root.is_instancer
    florigen.edit_plant(root, {"instancing": "none"})
    assert (root.is_instancer, root.hide_viewport, len(bpy.data.particles)) == (False, True, 0)


def test_a_scatter_arrives_and_a_growing_plant_is_not_repeated(scene, tmp_path):
    scene.frame_end = 2
    ops.mesh.primitive_plane_add(size=10)
    florigen.scatter(
        bpy.context.object, [{"species": BUSH, "age": 3, "count": 5}], settings={"quality": "draft"}
    )
    triangles = shown_triangles() + len(
        florigen.add_plant(BUSH, age=3, animate="growth").data.polygons
    )
    round_trip(tmp_path, "fbx")
    assert shown_triangles() == triangles


def test_the_exporters_nodes_change_no_render(scene, tmp_path):
    def render():
        ops.render.render(write_still=True)
        return np.array(bpy.data.images.load(scene.render.filepath).pixels)

    root = florigen.add_plant(BUSH, age=5)
    ops.object.camera_add(location=(0, -3, 1), rotation=(np.pi / 2, 0, 0))
    scene.camera = bpy.context.object
    ops.object.light_add(type="SUN", rotation=(1, 0, 0))
    scene.render.engine, scene.render.filepath = "CYCLES", str(tmp_path / "x.png")
    scene.render.resolution_x = scene.render.resolution_y = 48
    scene.cycles.samples, scene.cycles.use_denoising = 4, False
    picture = render()
    for nodes in (slot.material.node_tree.nodes for slot in root.material_slots):
        for node in [each for each in nodes if each.name.startswith("Export")]:
            nodes.remove(node)
    assert picture[::4].max() > 0.1
    assert np.array_equal(render(), picture)
