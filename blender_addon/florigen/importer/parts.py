"""The objects of one plant or scene, and of each variant that a scene instances."""

from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass, field

import bpy
import numpy as np

from ..engine.plant_file import Animation, Instances, Prototype, Variant
from ..nodes.clock import Clock
from ..nodes.geometry import GeometryGraph
from ..nodes.graph import Source
from ..nodes.modifiers import add_modifier
from .animated_objects import make_organ_instancers, make_organ_object
from .copies import HEIGHT, lean_copies
from .growth import make_growth
from .instancer import make_instancer
from .mesh_cache import MeshCache
from .meshes import Geometry, Materials, Objects, make_mesh, new_object, set_attributes
from .sway import Swaying, move_instances
from .wind_parts import WindParts

PARTS = "parts"  # the role of the modifier that instances a plant's parts
# Attributes of instances, which merging would copy to every vertex.
_ONLY_FOR_PLACING = ("rotation", "from_rotation", "from_position", "from_size", "scale", "size")

Placed = tuple[Geometry, Instances | None]


@dataclass
class Plant:
    template: bpy.types.Object  # it has the mesh that occurs once
    swaying: Swaying | None
    parts: Objects = field(default_factory=list)
    organs: Objects = field(default_factory=list)  # single petals and flowers


def _has(part: bpy.types.Object, attribute: str) -> bool:
    return part.type == "MESH" and attribute in part.data.attributes


def show_parts(
    graph: GeometryGraph, plant: Plant, parts: Objects, world: Source, space: Source = None
) -> Iterator[Source]:
    """Yields each part as an instance, in the wind. `world` is the plant's matrix."""
    tied, bones = [each for each in parts if _has(each, "bone")], None
    if plant.swaying and tied:
        bones = plant.swaying.posed_at(graph, "bones of instances", tied, world)
    for part in parts:
        # Cycles draws hair only if it is instanced as a Curves object.
        if part.type == "CURVES":
            info = graph.node("GeometryNodeObjectInfo", {"Object": part, "As Instance": True})
            yield info.outputs["Geometry"]
            continue
        # Exporters would take the part's empty mesh for a second copy of the root's.
        instances = graph.component(graph.geometry_of(part), "Instances")
        if _has(part, HEIGHT):
            instances = lean_copies(graph, instances, bones, space)
        elif bones is not None and part in tied:
            instances = move_instances(graph, instances, bones, may_fall=_has(part, "track_frame"))
        yield graph.value("GeometryNodeGeometryToInstance", {"Geometry": instances})


def merge_instances(graph: GeometryGraph, geometry: Source) -> Source:
    """Realizes them, and moves the attributes that shaders read from instances to the vertices."""
    geometry = graph.value("GeometryNodeRealizeInstances", {"Geometry": geometry})
    for key in ("phase", "shade"):
        own, inherited = (graph.attribute(name, "FLOAT") for name in (key, f"instance_{key}"))
        geometry = graph.store(geometry, key, "FLOAT", graph.add(own, inherited))
    return geometry


def _has_hair(part: bpy.types.Object) -> bool:
    """Whether it is hair, or instances some."""
    nodes = (node for modifier in part.modifiers for node in modifier.node_group.nodes)
    found = [
        each.inputs["Collection"].default_value for each in nodes if each.type == "COLLECTION_INFO"
    ]
    return any(each.type == "CURVES" for each in (part, *(o for c in found for o in c.objects)))


def _show_on_variant(name: str, plant: Plant, variant: Variant) -> None:
    graph, merged = GeometryGraph(f"{name} parts"), []
    world = plant.swaying.anchor_matrix(graph, is_own=False) if plant.swaying else None
    shown = dict(zip(plant.parts, show_parts(graph, plant, plant.parts, world), strict=True))
    if variant.is_merged:
        merged = [shown.pop(each) for each in plant.parts if not _has_hair(each)]
    own = [graph.input()] * bool(plant.template.data.polygons)
    if merged:
        own = [merge_instances(graph, graph.join(*own, *merged))]
        for key in _ONLY_FOR_PLACING:
            own = [graph.value("GeometryNodeRemoveAttribute", {"Geometry": own[0], "Name": key})]
    add_modifier(plant.template, graph, graph.join(*own, *shown.values()), PARTS)


@dataclass(frozen=True)
class PartMaker:
    """Its methods work in steps, and yield the fraction that is done after each."""

    materials: Materials
    mesh_cache: MeshCache
    wind: WindParts

    def _make_shapes(
        self, name: str, prototypes: Sequence[Prototype]
    ) -> Generator[float, None, tuple[list[Placed], list[Placed]]]:
        """Returns the meshes and the hair, each with its instances."""
        meshes: list[Placed] = []
        hairs: list[Placed] = []
        for done, each in enumerate(prototypes):
            if each.parts and each.instances:
                meshes.append((self.mesh_cache.mesh(each, self.materials), each.instances))
            elif each.parts:
                # The root's mesh is always new, since the artist can edit it in any way.
                meshes.append((make_mesh(f"{name} {each.name}", each.parts, self.materials), None))
            if each.hair:
                hairs.append(
                    (self.mesh_cache.hair(each.name, each.hair, self.materials), each.instances)
                )
            yield done / len(prototypes)
        return meshes, hairs

    def _make_still_parts(
        self, name: str, prototypes: Sequence[Prototype], swaying: Swaying | None
    ) -> Generator[float, None, Plant]:
        meshes, hairs = yield from self._make_shapes(name, prototypes)
        unique = next((mesh for mesh, places in meshes if places is None), None)
        plant = Plant(
            bpy.data.objects.new(f"{name} model", unique or bpy.data.meshes.new(name)), swaying
        )
        own_hair, instanced = [new_object(hair) for hair, at in hairs if at is None], []
        plant.parts += own_hair
        for title, pieces in (("twigs", meshes), ("hair", hairs)):
            if placed := [(data, places) for data, places in pieces if places is not None]:
                shapes, instances = zip(*placed, strict=True)
                instancer, own = make_instancer(f"{name} {title}", shapes, instances)
                plant.parts.append(instancer)
                instanced += own
        if swaying:
            swaying.add_to_parts("hair", own_hair)
            swaying.add_to_parts("twigs", instanced)
        return plant

    def _add_organs(
        self, name: str, plant: Plant, animation: Animation, clock: Clock, is_merged: bool
    ) -> Iterator[float]:
        singles = {}
        for done, animated in enumerate(animation.singles):
            yield done / len(animation.singles)
            organ, *hair = make_organ_object(animated, self.materials, clock)
            plant.organs += [organ, *hair]
            singles[organ] = animated
        if plant.swaying:
            plant.swaying.add_to_organs(singles, clock, animation.fps)
        for group in make_organ_instancers(
            name, animation, self.materials, clock, is_merged=is_merged
        ):
            plant.parts.append(group)
            yield 1

    def _make_copies(
        self, name: str, prototypes: Sequence[Prototype], clock: Clock
    ) -> Generator[float, None, bpy.types.Object]:
        objects, instances, heights = [], [], []
        for each in prototypes:
            assert each.variant
            assert each.instances
            variant = each.variant
            own_clock = clock.delayed(variant.delay)
            plant = yield from self.make(
                each.name, variant.prototypes, variant.animation, own_clock, variant
            )
            if plant.parts:
                _show_on_variant(each.name, plant, variant)
            objects.append(plant.template)
            instances.append(each.instances)
            heights.append(variant.height * each.instances.scales[:, 2])
        instancer, _ = make_instancer(f"{name} copies", objects, instances)
        set_attributes(instancer.data, "POINT", **{HEIGHT: np.concatenate(heights)})
        return instancer

    def make(
        self,
        name: str,
        prototypes: Sequence[Prototype],
        animation: Animation | None,
        clock: Clock,
        variant: Variant | None = None,
    ) -> Generator[float, None, Plant]:
        """`variant` is given if the plant is one."""
        swaying = Swaying(name, animation.sway, self.wind) if animation and animation.sway else None
        if animation and animation.growth:
            template, *parts = make_growth(
                name, animation.growth, animation, self.materials, clock, swaying
            )
            # Its joints do the swaying.
            return Plant(template, None, parts)
        plant = yield from self._make_still_parts(
            name, [each for each in prototypes if not each.variant], swaying
        )
        if swaying:
            swaying.add_to_root(plant.template, is_variant=bool(variant))
        if animation:
            yield from self._add_organs(
                name, plant, animation, clock, bool(variant and variant.is_merged)
            )
        if copies := [each for each in prototypes if each.variant]:
            plant.parts.append((yield from self._make_copies(name, copies, clock)))
        return plant
