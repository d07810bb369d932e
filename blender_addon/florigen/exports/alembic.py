"""Alembic, through Blender's exporter."""

from pathlib import Path

import bpy

from ..errors import FlorigenError
from ..fields import add_modifier, geometry_group
from ..plant_file import Animation, PlantFile
from ..real import realised
from ..roots import place_plant
from ..stage import open_empty
from ..stage.film import set_rate


def _has_passing_instances(animation: Animation) -> bool:
    return bool(animation.growth) or any(actor.sizes for actor in animation.crowds)


def _merge(root: bpy.types.Object, name: str) -> None:
    """The exporter plays an object's samples from frame 1, whenever it first met the object."""
    hair = bpy.data.hair_curves.new("hair")
    # It also skips a frame that has no hair, so there is always one, of no length.
    hair.add_curves([2])
    hair.attributes["position"].data.foreach_set("vector", [0] * 6)
    blanks = {name: bpy.data.meshes.new(name)}
    if len(bpy.data.hair_curves) > 1:
        blanks[f"{name} hair"] = hair
    root.name = "source"
    for title, blank in blanks.items():
        merged, graph = bpy.data.objects.new(title, blank), geometry_group(title)
        join = graph.node("GeometryNodeJoinGeometry", {"Geometry": realised(graph, root)})
        graph.feed(join, {"Geometry": graph.value("NodeGroupInput")})
        kinds = graph.node("GeometryNodeSeparateComponents", {"Geometry": join.outputs[0]})
        add_modifier(merged, graph, kinds.outputs["Curve" if blank == hair else "Mesh"])
        bpy.context.collection.objects.link(merged)
    bpy.context.collection.objects.unlink(root)


def write_alembic(plant: PlantFile, path: Path) -> None:
    if not bpy.app.build_options.alembic:
        raise FlorigenError("this Blender was built without Alembic")
    scene, animation = open_empty(), plant.animation
    if animation:
        set_rate(scene, animation.fps)
    root = place_plant(plant)
    if is_merged := bool(animation and _has_passing_instances(animation)):
        _merge(root, root.name)
    bpy.ops.wm.alembic_export(
        filepath=str(path),
        start=1,
        end=animation.frames if animation else 1,
        normals=not is_merged,
        face_sets=True,
        orcos=False,
        export_custom_properties=False,
        init_scene_frame_range=False,
        as_background_job=False,
    )
