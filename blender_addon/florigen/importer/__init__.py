"""Turns a file into Blender data that is in no scene yet, a small step at a time."""

from collections.abc import Generator
from dataclasses import dataclass

import bpy
import numpy as np

from ..engine.plant_file import Instances, PlantFile
from ..nodes.clock import Clock
from ..nodes.geometry import GeometryGraph
from ..nodes.graph import Source
from ..nodes.modifiers import add_modifier, modifier_role
from .animated_objects import make_organ_instancers, make_organ_object
from .growth import make_growth
from .instancer import make_instancer
from .mesh_cache import MeshCache
from .meshes import Geometry, Materials, Objects, make_mesh, new_object
from .plant_space import add_axes, in_plant_space, read_space
from .stand_in import add_stand_in
from .sway import add_sway

PARTS = "parts"  # the role of the modifier that instances a plant's parts

Placed = tuple[Geometry, Instances | None]


@dataclass(frozen=True)
class GeneratedData:
    """The template is a temporary object, whose mesh and modifiers a root object takes over."""

    template: bpy.types.Object
    organs: Objects
    has_parts: bool
    # Whether every instance is of an object. Some exporters take no other kind.
    instances_objects: bool


def _make_shapes(
    file: PlantFile, materials: Materials, mesh_cache: MeshCache
) -> Generator[float, None, tuple[list[Placed], list[Placed]]]:
    """Returns the meshes and the hair, each with its instances."""
    meshes: list[Placed] = []
    hairs: list[Placed] = []
    for done, each in enumerate(file.prototypes):
        if each.parts and each.instances:
            meshes.append((mesh_cache.mesh(each, materials), each.instances))
        elif each.parts:
            # The root's mesh is always new, since the artist can paint it or edit it in any way.
            meshes.append((make_mesh(f"{file.name} {each.name}", each.parts, materials), None))
        if each.hair:
            hairs.append((mesh_cache.hair(each.name, each.hair, materials), each.instances))
        yield done / len(file.prototypes)
    return meshes, hairs


def _make_objects(
    file: PlantFile, materials: Materials, mesh_cache: MeshCache, clock: Clock
) -> Generator[float, None, tuple[Objects, Objects]]:
    """Returns the template followed by its parts, and the single petal and flower objects."""
    name, animation = file.name, file.animation
    if animation and animation.growth:
        return make_growth(name, animation.growth, animation, materials, clock), []
    meshes, hairs = yield from _make_shapes(file, materials, mesh_cache)
    unique = next((mesh for mesh, places in meshes if places is None), None)
    objects = [bpy.data.objects.new(f"{name} model", unique or bpy.data.meshes.new(name))]
    objects += [new_object(hair) for hair, at in hairs if at is None]
    prototypes: Objects = []
    for title, pieces in (("twigs", meshes), ("hair", hairs)):
        if placed := [(data, places) for data, places in pieces if places is not None]:
            shapes, instances = zip(*placed, strict=True)
            instancer, own = make_instancer(f"{name} {title}", shapes, instances)
            objects.append(instancer)
            prototypes += own
    organs: Objects = []
    if animation:
        for done, animated in enumerate(animation.singles):
            yield done / len(animation.singles)
            organs += make_organ_object(animated, materials, clock)
        for group in make_organ_instancers(name, animation, materials, clock):
            objects.append(group)
            yield 1
        if animation.sway:
            add_sway(name, animation.sway, clock, [*objects, *organs, *prototypes])
    return objects, organs


def _deform_in_plant_space(template: bpy.types.Object) -> None:
    for modifier in list(template.modifiers):
        role = modifier_role(modifier)
        graph, deformed = in_plant_space(template, modifier.node_group)
        template.modifiers.remove(modifier)
        add_modifier(template, graph, deformed, role or "")


def _as_instance(graph: GeometryGraph, part: bpy.types.Object) -> Source:
    # Cycles draws hair only if it is instanced as a Curves object.
    if part.type == "CURVES":
        info = graph.node("GeometryNodeObjectInfo", {"Object": part, "As Instance": True})
        return info.outputs["Geometry"]
    # Exporters would take the part's empty mesh for a second copy of the root's.
    shown = {"Geometry": graph.component(graph.geometry_of(part), "Instances")}
    return graph.value("GeometryNodeGeometryToInstance", shown)


def _show_parts(name: str, template: bpy.types.Object, parts: Objects) -> None:
    """Instances the parts on the root, so that a plant duplicates and links as one object."""
    graph = GeometryGraph(f"{name} parts")
    mesh, space = read_space(graph, template)
    instances = graph.transform(graph.join(*(_as_instance(graph, part) for part in parts)), space)
    whole = graph.join(mesh, instances) if template.data.polygons else graph.join(instances)
    add_modifier(template, graph, whole, PARTS)


def make_data(
    file: PlantFile, materials: Materials, mesh_cache: MeshCache, clock: Clock
) -> Generator[float, None, GeneratedData]:
    """Builds the data in steps, and yields the fraction that is done after each."""
    (template, *parts), organs = yield from _make_objects(file, materials, mesh_cache, clock)
    add_axes(template, file.name, float(np.abs(file.points).max()), moves=bool(file.animation))
    _deform_in_plant_space(template)
    _show_parts(file.name, template, parts)
    yield 1
    add_stand_in(template, file)
    grows = file.animation and file.animation.growth
    return GeneratedData(template, organs, has_parts=bool(parts), instances_objects=not grows)
