"""Instances as points with attributes, and one geometry-nodes group that places prototypes."""

from collections.abc import Callable, Sequence

import bpy
import numpy as np

from ..engine.plant_file import Instances
from ..nodes.geometry import ROTATION, VECTOR, GeometryGraph
from ..nodes.graph import Source
from ..nodes.modifiers import add_modifier
from .meshes import Geometry, Objects, fill_points, joined, phases

# Points, and the rotation of each.
Placing = tuple[Source, Source]
Placer = Callable[[GeometryGraph, Source], Placing]


def as_stored(graph: GeometryGraph, points: Source) -> Placing:
    return points, graph.attribute("rotation", ROTATION)


def _placed(graph: GeometryGraph, prototypes: bpy.types.Collection, place: Placer) -> Source:
    points, rotation = place(graph, graph.input())
    # Set on the node, since a modifier's inputs are reached differently in each Blender version.
    children = {"Collection": prototypes, "Separate Children": True, "Reset Children": False}
    shapes = graph.value("GeometryNodeCollectionInfo", children)
    index = graph.attribute("prototype", "INT")
    # A prototype may shrink to nothing, and Cycles would still pay for its instances.
    scale = graph.value("GeometryNodeInputInstanceScale")
    inputs = {"Geometry": shapes, "Value": scale, "Index": index}
    size = graph.value("GeometryNodeSampleIndex", inputs, data_type=VECTOR, domain="INSTANCE")
    placing = {
        "Points": points,
        "Selection": graph.math("GREATER_THAN", size, 0),
        "Instance": shapes,
        "Pick Instance": True,
        "Instance Index": index,
        "Rotation": rotation,
        "Scale": graph.attribute("scale", VECTOR),
    }
    return graph.value("GeometryNodeInstanceOnPoints", placing)


def add_prototype(
    prototypes: bpy.types.Collection, number: int, name: str, shape: Geometry | bpy.types.Object
) -> bpy.types.Object:
    # Children are picked in name order. With the number first, that order survives the suffixes
    # and the shortening that Blender applies to a name that is taken.
    if isinstance(prototype := shape, bpy.types.Object):
        prototype.name = f"{number:05} {name}"
    else:
        prototype = bpy.data.objects.new(f"{number:05} {name}", shape)
    prototypes.objects.link(prototype)
    return prototype


def fill_instances(
    points: bpy.types.Mesh, instances: Sequence[Instances], picks: Sequence[int]
) -> None:
    """`picks` are the places of their prototypes in name order."""
    ids = joined(instances, "ids")
    fill_points(
        points,
        joined(instances, "translations"),
        prototype=np.array(picks, np.int32).repeat([len(each.ids) for each in instances]),
        rotation=joined(instances, "rotations"),
        scale=joined(instances, "scales"),
        id=ids,
        instance_phase=phases(ids),
        bone=joined(instances, "bones"),
        instance_shade=joined(instances, "shades"),
    )


def make_instancer(
    name: str,
    meshes: Sequence[Geometry | bpy.types.Object],
    instances: Sequence[Instances],
    place: Placer = as_stored,
) -> tuple[bpy.types.Object, Objects]:
    """Returns an object that instances each mesh, and the prototype objects. None is in a scene."""
    prototypes = bpy.data.collections.new(f"{name} prototypes")
    own = [add_prototype(prototypes, index, name, mesh) for index, mesh in enumerate(meshes)]
    points = bpy.data.meshes.new(name)
    fill_instances(points, instances, range(len(meshes)))
    instancer, graph = bpy.data.objects.new(name, points), GeometryGraph(name)
    add_modifier(instancer, graph, _placed(graph, prototypes, place))
    return instancer, own
