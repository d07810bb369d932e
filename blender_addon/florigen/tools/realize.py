"""Make real: a plant as it is in this frame, as plain meshes."""

from collections.abc import Iterator
from contextlib import contextmanager

import bpy
import numpy as np

from ..compatibility import HAS_FREE_NORMALS, replace_mesh
from ..document.blender_exporters import set_instancer
from ..document.drafts import DRAFT_KEY
from ..document.live import cancel, error_of, finish_now, grow, recipe_of
from ..document.plant_object import drop_parts, has_lost_parts, parts_of, require_object_mode
from ..document.recipe import check_editable, erase_recipe, pending_recipe
from ..errors import InputError
from ..importer.meshes import Geometry, Objects, set_attributes
from ..importer.morphs import AGEING_KEY, REAL_AGEING
from ..importer.parts import merge_instances
from ..importer.plant_space import AXES, plant_space
from ..importer.stand_in import STAND_IN, has_stand_in, set_stand_in
from ..nodes.geometry import GeometryGraph
from ..nodes.graph import Source
from ..nodes.modifiers import add_modifier, modifier_for, own_modifiers
from ..ownership import evaluated_anywhere, removing_unused

MOST_TRIANGLES = 20_000_000
MOST_OBJECTS = 50_000


def _copies(root: bpy.types.Object) -> Iterator[bpy.types.DepsgraphObjectInstance]:
    """Yields the plant's instances. Each is valid only until the next."""
    for copy in bpy.context.evaluated_depsgraph_get().object_instances:
        is_own = copy.is_instance and copy.parent.original == root
        if is_own and copy.object.type in ("MESH", "CURVES") and _size(copy.object.data):
            yield copy


def _size(data: Geometry) -> int:
    return len(data.polygons if isinstance(data, bpy.types.Mesh) else data.points)


def realized(
    graph: GeometryGraph, root: bpy.types.Object, *, with_instances: bool = True
) -> Source:
    """The plant as plain geometry. Attributes that shaders read from instances move to vertices."""
    geometry = graph.geometry_of(root)
    if with_instances:
        geometry = merge_instances(graph, geometry)
    # Before Blender 4.5, deleting vertices drops the normals, unless realizing has done so already.
    if with_instances or HAS_FREE_NORMALS:
        geometry = graph.delete(geometry, graph.attribute(AXES, "BOOLEAN"))
    geometry = graph.value("GeometryNodeRemoveAttribute", {"Geometry": geometry, "Name": AXES})
    radius, scale = (graph.attribute(key, "FLOAT") for key in ("radius", "scale"))
    # Hair keeps its radii as they were in its prototype. What was not instanced has a scale of 0.
    scale = graph.add(scale, graph.math("COMPARE", scale, 0, 0))
    scale = graph.multiply(scale, plant_space(root).median_scale)
    return graph.store(geometry, "radius", "FLOAT", graph.multiply(radius, scale))


@contextmanager
def _ageing_on_vertices(root: bpy.types.Object) -> Iterator[None]:
    depsgraph, parts = bpy.context.evaluated_depsgraph_get(), parts_of(root)
    ageing = [each for each in (parts.all_objects if parts else ()) if AGEING_KEY in each]
    for each in ageing:
        value = each.evaluated_get(depsgraph)[AGEING_KEY]
        values = np.full(len(each.data.vertices), value, np.float32)
        set_attributes(each.data, "POINT", **{REAL_AGEING: values})
        each.data.update_tag()
    try:
        yield
    finally:
        for each in ageing:
            each.data.attributes.remove(each.data.attributes[REAL_AGEING])


def _merged(
    root: bpy.types.Object, blank: Geometry, *, with_instances: bool = True
) -> bpy.types.ID:
    """Evaluates the plant's meshes or its hair as one data-block, whichever `blank` is."""
    worker = bpy.data.objects.new("Florigen worker", blank)
    graph = GeometryGraph(worker.name)
    add_modifier(worker, graph, realized(graph, root, with_instances=with_instances))
    bpy.context.scene.collection.objects.link(worker)
    try:
        merged = worker.evaluated_get(bpy.context.evaluated_depsgraph_get()).data.copy()
    finally:
        bpy.context.scene.collection.objects.unlink(worker)
    merged.name = root.name
    return merged


def _as_one_mesh(root: bpy.types.Object) -> tuple[bpy.types.Mesh, Objects]:
    with _ageing_on_vertices(root):
        mesh = _merged(root, bpy.data.meshes.new("blank"))
        hair = _merged(root, bpy.data.hair_curves.new("blank"))
    return mesh, [bpy.data.objects.new(f"{root.name} hair", hair)] if _size(hair) else []


def _instance_attributes(root: bpy.types.Object) -> dict[int, dict[str, float]]:
    """What shaders read from each instance, by its id. They find object properties too."""
    looks: dict[int, dict[str, float]] = {}
    parts = parts_of(root)
    for layers in (each.data.attributes for each in (parts.objects if parts else ())):
        for key in ("instance_phase", "instance_shade"):
            if key in layers:
                for identity, given in zip(layers["id"].data, layers[key].data, strict=True):
                    looks.setdefault(identity.value, {})[key] = given.value
    return looks


def _as_objects(root: bpy.types.Object) -> tuple[bpy.types.Mesh, Objects]:
    """Makes an object for each instance. The objects share their meshes."""
    into_root = root.matrix_world.inverted_safe()
    shapes: dict[int, bpy.types.ID] = {}
    places, looks = [], _instance_attributes(root)
    for copy in _copies(root):
        data = copy.object.data
        if data.as_pointer() not in shapes:
            shapes[data.as_pointer()] = data.copy()
        look = looks.get(copy.persistent_id[0], {}) | {AGEING_KEY: copy.object.get(AGEING_KEY, 0.0)}
        places.append((shapes[data.as_pointer()], into_root @ copy.matrix_world, look))
    mesh = _merged(root, bpy.data.meshes.new("blank"), with_instances=False)
    objects = []
    for number, (shape, matrix, look) in enumerate(places, 1):
        objects.append(bpy.data.objects.new(f"{number} {root.name}", shape))
        objects[-1].matrix_basis = matrix
        for key, value in look.items():
            objects[-1][key] = value
    return mesh, objects


@contextmanager
def _evaluated(root: bpy.types.Object) -> Iterator[None]:
    """Evaluates the plant with only our modifiers."""
    ours = own_modifiers(root)
    artists = [each for each in root.modifiers if each.show_viewport and each not in ours]
    for modifier in artists:
        modifier.show_viewport = False
    try:
        with evaluated_anywhere(root):
            yield
    finally:
        for modifier in artists:
            modifier.show_viewport = True


def _bring_up_to_date(root: bpy.types.Object) -> None:
    """Regenerates the plant if it is a draft, has a pending edit, or has lost its instances."""
    finish_now(root)
    if error := error_of(root):
        raise InputError(f"{root.name} has an edit that could not grow: {error}")
    is_stale = pending_recipe(root) or root.get(DRAFT_KEY) or not modifier_for(root, STAND_IN)
    if is_stale or has_lost_parts(root):
        grow(root, recipe_of(root), wait=True)


def make_real(root: bpy.types.Object, *, most_triangles: int = MOST_TRIANGLES) -> Objects:
    """Turns the plant into one mesh, with its hair as a child, and returns those objects.

    Past `most_triangles`, each instance becomes a child instead. Either way its settings are lost.
    """
    check_editable(root)
    require_object_mode(root, "made real")
    _bring_up_to_date(root)
    shows_stand_in, collections = has_stand_in(root), root.users_collection
    with _evaluated(root):
        set_stand_in(root, False)
        sizes = [_size(copy.object.data) for copy in _copies(root)]
        if sum(sizes) > most_triangles and len(sizes) > MOST_OBJECTS:
            set_stand_in(root, shows_stand_in)
            raise InputError(
                f"{root.name} would be {sum(sizes)} triangles or {len(sizes)} objects, and the "
                f"limits are {most_triangles} and {MOST_OBJECTS}; lower its quality, age or count"
            )
        cancel(root)
        with removing_unused([]):
            mesh, children = (_as_one_mesh if sum(sizes) <= most_triangles else _as_objects)(root)
            for data in {mesh, *(child.data for child in children)}:
                for slot, material in enumerate(data.materials):
                    data.materials[slot] = material and material.original
            drop_parts(root)
            erase_recipe(root)
            replace_mesh(root, mesh)
            set_instancer(root, False)
            for child in children:
                child.parent = root
                for collection in collections:
                    collection.objects.link(child)
    return [root, *children]
