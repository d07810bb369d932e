"""Reads the nodes of a .glb: its prototypes, its animated objects and their animation."""

from dataclasses import replace

import numpy as np

from ..plant_file import (
    AnimatedObject,
    Animation,
    Flight,
    Floats,
    Hair,
    Instances,
    Json,
    Morph,
    Part,
    Prototype,
    Sprays,
    Tracks,
    Variant,
)
from .arrays import Arrays, check_indices, z_up, z_up_rotations
from .changes import read_prototypes
from .growth import read_growth
from .sway import read_sway
from .values import entry, integer, list_of, number, numbers, require, text

_INSTANCING = "EXT_mesh_gpu_instancing"
_MOST_CHILDREN = 99_999  # a prototype's name starts with five digits
_MOST_SHAPES = 1000
_MOST_FRAMES = 1_000_000


def _role(node: Json, allowed: tuple[str, ...]) -> str:
    role = text(node["extensions"]["FLORIGEN_role"]["role"], "a node's role")
    require(role in allowed, f"a node's role is {role:.40}, and must be one of {allowed}")
    return role


def _hair(file: Arrays, node: Json) -> Hair | None:
    curves = node.get("extensions", {}).get("FLORIGEN_curves")
    return file.curves(curves) if curves else None


def _instance_attributes(node: Json) -> Json | None:
    extensions = node.get("extensions", {})
    attributes: Json | None = extensions.get("FLORIGEN_curves", {}).get("instances")
    return extensions[_INSTANCING]["attributes"] if _INSTANCING in extensions else attributes


def _instances(file: Arrays, attributes: Json) -> Instances:
    ids = file.ids(attributes["_INSTANCE_ID"])
    return Instances(
        translations=file.vectors(attributes["TRANSLATION"], len(ids)),
        rotations=file.rotations(attributes["ROTATION"], len(ids)),
        scales=file.floats(attributes["SCALE"], 3, len(ids))[:, [0, 2, 1]],
        ids=ids,
        bones=file.ids_if_any(attributes, "_BONE", len(ids)),
        shades=file.floats_if_any(attributes, "_SHADE", 1, len(ids)),
    )


def _is_instanced(node: Json) -> bool:
    return _instance_attributes(node) is not None


def _prototype(file: Arrays, node: Json) -> Prototype:
    """A prototype may have hair and no mesh."""
    mesh = file.mesh(node["mesh"]) if "mesh" in node else None
    return Prototype(
        name=text(node["name"], "a node's name"),
        role=_role(node, ("plant", "terrain", "litter")),
        hash="" if mesh is None else text(mesh["extras"]["hash"], "a hash"),
        parts=[] if mesh is None else file.parts(mesh),
        instances=_instances(file, given) if (given := _instance_attributes(node)) else None,
        hair=_hair(file, node),
    )


def _morph(
    file: Arrays, node: Json, part: Part, targets: list[Json], times: Floats, shapes: Floats
) -> Morph:
    count = len(list_of(targets, "targets", 1, _MOST_SHAPES)) + 1
    stages = numbers(file.mesh(node["mesh"])["extras"]["stages"], "stages", count)
    offsets = [file.vectors(target["POSITION"], len(part.positions)) for target in targets]
    return Morph(stages, offsets, times, shapes)


def _animated_object(file: Arrays, node: Json, places: Instances) -> AnimatedObject:
    """Reads the mesh, the hair and the role. The caller adds the animation."""
    (part,), hair = file.parts(file.mesh(node["mesh"])), _hair(file, node)
    if hair and hair.triangles is not None:
        check_indices(hair.triangles, len(part.triangles), "a hair's triangle")
    role = _role(node, ("leaves", "flowers", "petals", "fruit", "litter"))
    flower = integer(node["extensions"]["FLORIGEN_role"].get("flower", 0), "a flower's number")
    name = text(node["name"], "a node's name")
    return AnimatedObject(name, role, flower, part, places, None, hair)


def _place_of(node: Json) -> Instances:
    translation, rotation, scale = (
        np.array([numbers(node[key], key, count)], np.float32)
        for key, count in (("translation", 3), ("rotation", 4), ("scale", 3))
    )
    halves = list_of(node["extras"]["id"], "id", 2, 2)
    ids = np.array([integer(half, "an id", 0, 65535) for half in halves], "<u2").view("<u4")
    bone = node["extras"].get("bone")
    bones = None if bone is None else np.array([integer(bone, "a bone", 0, 2**31)], np.uint32)
    return Instances(z_up(translation), z_up_rotations(rotation), scale, ids, bones)


def _single_object(file: Arrays, node: Json, samplers: dict[str, Json]) -> AnimatedObject:
    organ = _animated_object(file, node, _place_of(node))
    if targets := file.mesh(node["mesh"])["primitives"][0].get("targets"):
        times = file.scalars(samplers["weights"]["input"])
        weights = file.scalars(samplers["weights"]["output"], len(times) * len(targets))
        shapes = weights.reshape(len(times), -1).dot(np.arange(len(targets), dtype=np.float32) + 1)
        organ = replace(organ, morph=_morph(file, node, organ.part, targets, times, shapes))
    if "release" in node["extras"]:
        organ = replace(
            organ, release=integer(node["extras"]["release"], "release", 0, _MOST_FRAMES)
        )
    if "translation" in samplers:
        times = file.scalars(samplers["translation"]["input"])
        translations = file.vectors(samplers["translation"]["output"], len(times))
        rotations = file.rotations(samplers["rotation"]["output"], len(times))
        organ = replace(organ, flight=Flight(times, translations, rotations))
    return organ


def _tracks(file: Arrays, given: Json, instances: int) -> Tracks:
    first_frames, counts = file.spans(given["spans"], instances)
    samples = int(counts.sum(dtype=int))
    translations = file.vectors(given["translations"], samples)
    rotations = file.short_rotations(given["rotations"], samples)
    return Tracks(first_frames, counts, translations, rotations)


def _instanced_object(file: Arrays, node: Json) -> AnimatedObject:
    group = _animated_object(file, node, _instances(file, _instance_attributes(node) or {}))
    motion, count = node["extensions"].get("FLORIGEN_crowd", {}), len(group.instances.ids)
    if given := motion.get("size"):
        times = file.scalars(given["times"])
        scales = np.repeat(file.floats(given["scales"], 1, count), 3, axis=1)
        sizes = times, file.scalars(given["values"], len(times))
        group = replace(group, sizes=sizes, instances=replace(group.instances, scales=scales))
    if given := motion.get("morph"):
        times = file.scalars(given["times"])
        keys = times, file.scalars(given["shapes"], len(times))
        group = replace(group, morph=_morph(file, node, group.part, given["targets"], *keys))
    if given := motion.get("tracks"):
        shown = motion.get("shown", "")
        require(shown in ("", "attached", "released"), "`shown` must be attached or released")
        group = replace(group, tracks=replace(_tracks(file, given, count), shown=shown))
    return replace(group, sprays=file.ids_if_any(motion, "sprays", count))


def _sprays(file: Arrays, root: Json, groups: list[AnimatedObject]) -> Sprays | None:
    sprays = None
    if given := root.get("extensions", {}).get("FLORIGEN_sprays"):
        shapes = file.ids(given["shapes"])
        sprays = Sprays(shapes, _instances(file, given["attributes"]))
        require(len(shapes) == len(sprays.instances.ids), "its sprays differ in their counts")
    for own in (each.sprays for each in groups if each.sprays is not None):
        check_indices(own, 1 + len(sprays.shapes if sprays else ()), "a spray")
    return sprays


def _animation(
    file: Arrays, timing: Json, root: Json, animated_objects: dict[int, Json]
) -> Animation:
    samplers: dict[int, dict[str, Json]] = {index: {} for index in animated_objects}
    for animation in file.gltf.get("animations", []):
        for channel in animation["channels"]:
            target = channel["target"]
            sampler = entry(animation["samplers"], channel["sampler"], "a sampler")
            samplers[target["node"]][target["path"]] = sampler
    fps = number(timing["fps"], "fps", 1, 240)
    singles, instanced = [], []
    for index, node in animated_objects.items():
        if _is_instanced(node):
            instanced.append(_instanced_object(file, node))
        else:
            singles.append(_single_object(file, node, samplers[index]))
    growth = read_growth(file, root)
    frames = integer(timing["frames"], "frames", 1, _MOST_FRAMES)
    sway = read_sway(file, root, len(growth.joints.counts) if growth else None)
    return Animation(frames, fps, singles, instanced, sway, growth, _sprays(file, root, instanced))


def _check_bones(prototypes: list[Prototype], animation: Animation, count: int) -> None:
    tied: list[Part | Hair | Instances | None] = []
    for prototype in prototypes:
        tied += [
            *(() if prototype.variant else prototype.parts),
            prototype.hair,
            prototype.instances,
        ]
    for animated in (*animation.singles, *animation.instanced):
        tied += [animated.part, animated.hair, animated.instances]
    for each in tied:
        if each and each.bones is not None:
            check_indices(each.bones, count, "a bone")


def _with_variant(file: Arrays, node: Json, prototype: Prototype, timing: Json | None) -> Prototype:
    if not (given := node["extensions"].get("FLORIGEN_variant")):
        return prototype
    require(timing and prototype.instances, "a variant has no frames, or no copies")
    root = entry(file.gltf["nodes"], given["node"], "a variant's node")
    prototypes, animation = read_nodes(file, root, timing, is_variant=True)
    require(animation and not animation.singles, "a variant has a single animated node")
    assert animation
    delay = integer(given["delay"], "a delay", -_MOST_FRAMES, _MOST_FRAMES) / animation.fps
    height = number(given["height"], "a variant's height", 0)
    return replace(
        prototype, variant=Variant(prototypes, animation, delay, bool(given["isMerged"]), height)
    )


def read_nodes(
    file: Arrays, root: Json, timing: Json | None, *, is_variant: bool = False
) -> tuple[list[Prototype], Animation | None]:
    nodes = file.gltf["nodes"]
    indices = list_of(root.get("children", []), "children", 0, _MOST_CHILDREN)
    children = {index: entry(nodes, index, "a node") for index in indices}
    animated_objects = {
        index: node
        for index, node in children.items()
        if "mesh" in node and "stages" in file.mesh(node["mesh"])["extras"]
    }
    require(timing is not None or not animated_objects, "it has animated nodes, but no frames")
    still = [node for index, node in children.items() if index not in animated_objects]
    prototypes = (
        list(read_prototypes(file, file.held, root, still))
        if file.held
        else [_prototype(file, node) for node in still]
    )
    if not is_variant:
        pairs = zip(still, prototypes, strict=True)
        prototypes = [_with_variant(file, *pair, timing) for pair in pairs]
    hairs = {each.hair.hash for each in prototypes if each.hair}
    require(not any(each.hash in hairs for each in prototypes), "a mesh has the hash of some hair")
    animation = None if timing is None else _animation(file, timing, root, animated_objects)
    if animation and animation.sway and not animation.growth:
        _check_bones(prototypes, animation, len(animation.sway.parents))
    return prototypes, animation
