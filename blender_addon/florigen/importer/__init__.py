"""Turns a file into Blender data that is in no scene yet, a small step at a time."""

from collections.abc import Generator
from dataclasses import dataclass

import bpy
import numpy as np

from ..engine.plant_file import PlantFile
from ..nodes.clock import Clock
from ..nodes.geometry import GeometryGraph
from ..nodes.modifiers import add_modifier, modifier_role
from .mesh_cache import MeshCache
from .meshes import Materials, Objects
from .parts import PARTS, PartMaker, Plant, show_parts
from .plant_space import add_axes, in_plant_space, read_space
from .stand_in import add_stand_in
from .wind_parts import WindParts

__all__ = ["PARTS", "GeneratedData", "make_data"]


@dataclass(frozen=True)
class GeneratedData:
    """The template is a temporary object, whose mesh and modifiers a root object takes over."""

    template: bpy.types.Object
    organs: Objects
    has_parts: bool
    # Whether every instance is of an object. Some exporters take no other kind.
    instances_objects: bool


def _deform_in_plant_space(template: bpy.types.Object) -> None:
    for modifier in list(template.modifiers):
        role = modifier_role(modifier)
        graph, deformed = in_plant_space(template, modifier.node_group)
        template.modifiers.remove(modifier)
        add_modifier(template, graph, deformed, role or "")


def _show_on_root(name: str, plant: Plant) -> None:
    """Instances the parts on the root, so that a plant duplicates and links as one object."""
    graph = GeometryGraph(f"{name} parts")
    mesh, space = read_space(graph, plant.template)
    world = graph.product(graph.own_matrix(), space) if plant.swaying else None
    instances = graph.transform(
        graph.join(*show_parts(graph, plant, plant.parts, world, space)), space
    )
    whole = graph.join(mesh, instances) if plant.template.data.polygons else graph.join(instances)
    add_modifier(plant.template, graph, whole, PARTS)


def make_data(
    file: PlantFile, materials: Materials, mesh_cache: MeshCache, clock: Clock
) -> Generator[float, None, GeneratedData]:
    """Builds the data in steps, and yields the fraction that is done after each."""
    wind = WindParts(file.name, clock, [each.sway for each in file.animations if each.sway])
    maker = PartMaker(materials, mesh_cache, wind)
    plant = yield from maker.make(file.name, file.prototypes, file.animation, clock)
    template = plant.template
    add_axes(template, file.name, float(np.abs(file.points).max()), moves=bool(file.animation))
    _deform_in_plant_space(template)
    _show_on_root(file.name, plant)
    yield 1
    add_stand_in(template, file)
    is_plain = not any(each.growth for each in file.animations)
    return GeneratedData(
        template, plant.organs, has_parts=bool(plant.parts), instances_objects=is_plain
    )
