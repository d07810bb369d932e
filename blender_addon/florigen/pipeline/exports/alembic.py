"""Alembic, through Blender's exporter."""

from pathlib import Path

import bpy

from ...compatibility import HAS_FREE_NORMALS, NORMALS
from ...document.importing import place_plant
from ...engine.plant_file import Animation, PlantFile
from ...errors import FlorigenError
from ...nodes.geometry import VECTOR, GeometryGraph
from ...nodes.graph import Source
from ...nodes.modifiers import add_modifier
from ...tools.realize import realized
from ..studio import open_empty, timeline_of
from ..studio.render_settings import set_rate
from ..studio.shot import Shot


def _has_passing_instances(animation: Animation) -> bool:
    passing = (each.sizes or (each.tracks and each.tracks.shown) for each in animation.instanced)
    return bool(animation.growth) or any(passing)


def _add_object(name: str, blank: bpy.types.ID, graph: GeometryGraph, geometry: Source) -> None:
    add_modifier(added := bpy.data.objects.new(name, blank), graph, geometry)
    bpy.context.collection.objects.link(added)


def _merge(root: bpy.types.Object) -> None:
    """Realizes the instances, since the exporter mistimes objects that appear after frame 1.

    It also writes face sets only once, so each material needs a mesh of its own.
    """
    name, has_hair = root.name, bool(bpy.data.hair_curves)
    materials = dict.fromkeys(each for mesh in bpy.data.meshes for each in mesh.materials if each)
    whole, graph = bpy.data.objects.new("whole", bpy.data.meshes.new("whole")), GeometryGraph(name)
    add_modifier(whole, graph, realized(graph, root))
    for material in materials:
        graph = GeometryGraph(material.name)
        inputs = {
            "Geometry": graph.component(graph.geometry_of(whole), "Mesh"),
            "Selection": graph.value("GeometryNodeMaterialSelection", {"Material": material}),
        }
        own = graph.value("GeometryNodeSeparateGeometry", inputs, domain="FACE")
        _add_object(material.name, bpy.data.meshes.new(material.name), graph, own)
    if has_hair:
        hair, graph = bpy.data.hair_curves.new("hair"), GeometryGraph(f"{name} hair")
        # The exporter skips a frame without hair, so there is always one hair, of no length.
        hair.add_curves([2])
        hair.attributes["position"].data.foreach_set("vector", [0] * 6)
        join = graph.join(realized(graph, root), graph.input())
        _add_object(f"{name} hair", hair, graph, graph.component(join, "Curve"))
    bpy.context.collection.objects.unlink(root)


def _store_normals_on_corners(owner: bpy.types.Object) -> None:
    """The exporter takes normals on vertices for plain smooth ones, and omits them."""
    graph = GeometryGraph("normals")
    # Instances must pass untouched, or the exporter would write the owner's mesh for each.
    mesh, instances = (graph.component(graph.input(), name) for name in ("Mesh", "Instances"))
    mesh = graph.store(mesh, NORMALS, VECTOR, graph.value("GeometryNodeInputNormal"), "CORNER")
    add_modifier(owner, graph, graph.join(instances, mesh))


def write_alembic(plant: PlantFile, path: Path) -> None:
    if not bpy.app.build_options.alembic:
        raise FlorigenError("this Blender was built without Alembic")
    scene = open_empty()
    timeline = timeline_of(plant, Shot(), None)
    set_rate(scene, timeline.fps)
    scene.frame_start, scene.frame_end = timeline.first, timeline.frames[-1]
    root = place_plant(plant)
    if is_merged := any(map(_has_passing_instances, plant.animations)):
        _merge(root)
        owners = [each for each in scene.objects if each.type == "MESH"]
    else:
        meshes = (each for each in bpy.data.objects if each.type == "MESH")
        owners = [each for each in meshes if NORMALS in each.data.attributes]
    for owner in owners if HAS_FREE_NORMALS else ():
        _store_normals_on_corners(owner)
    bpy.ops.wm.alembic_export(
        filepath=str(path),
        start=scene.frame_start,
        end=scene.frame_end,
        face_sets=not is_merged,
        orcos=False,
        export_custom_properties=False,
        init_scene_frame_range=False,
        as_background_job=False,
    )
