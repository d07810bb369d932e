"""Wind: nodes pose a plant's bones, and carry its meshes, hair and instances along.

The root's modifiers pose the bones for themselves, so each duplicate sways as its own place has it.
What is not on the root reads bones that a part poses.
"""

from collections.abc import Iterable
from functools import cached_property

import bpy
import numpy as np

from ..compatibility import HAS_FREE_NORMALS, NORMALS
from ..engine.plant_file import AnimatedObject, Ids, Sway
from ..nodes.clock import Clock
from ..nodes.geometry import MATRIX, ROTATION, VECTOR, GeometryGraph
from ..nodes.graph import Source
from ..nodes.modifiers import add_modifier, use_group
from .meshes import make_points, new_object, read_array, set_attributes
from .wind_parts import ANCHOR_KEY, WindParts

SWAY, WORLD = "sway", "World"  # the role of its modifiers, and the input of the root's
FREEDOM = "freedom"  # of an instance: from 0 while its bone holds it, to 1
_TURN_AT_FOOT = 0.45  # the share of a curling bone's turn


def _count_rounds(parents: Ids) -> int:
    count = 0
    while parents.any():
        parents, count = parents[parents], count + 1
    return count


def _bones_of(owner: bpy.types.Object) -> Ids:
    attribute = owner.data.attributes.get("bone")
    return np.ravel(read_array(attribute.data if attribute else (), "value", 1, np.int32))


def freedom_after(graph: GeometryGraph, frames: Source, sway: Sway, fps: float) -> Source:
    return graph.smoothstep(0, max(sway.parting * fps, 1e-3), frames)


class Swaying:
    """Builds the nodes for one set of bones: a plant's, a scene's, or a variant's."""

    def __init__(self, name: str, sway: Sway, wind: WindParts) -> None:
        self._name, self.sway, self._wind = name, sway, wind

    @cached_property
    def _gusts(self) -> bpy.types.Object:
        gusts = self.sway.gusts
        samples = np.concatenate((gusts, gusts[:, :1]), axis=1).reshape(-1, 4)
        return new_object(make_points(f"{self._name} gusts", samples[:, :3], shake=samples[:, 3]))

    def store_bones(self, points: bpy.types.Mesh, first: int = 0) -> Ids:
        """Makes each point a bone, from that one on, and returns their parents."""
        sway, rows = self.sway, slice(first, first + len(points.vertices))
        parents = np.maximum(sway.parents[rows], first) - np.uint32(first)
        set_attributes(
            points, "POINT", parent=parents, row=self._wind.rows_of(sway)[sway.tracks[rows]]
        )
        for key in (
            "lever",
            "give",
            "twist",
            "track",
            "shake_track",
            "delay",
            "offset",
            "curl",
            "flip",
        ):
            set_attributes(points, "POINT", **{key: getattr(sway, f"{key}s")[rows]})
        set_attributes(points, "POINT", placed=sway.placed[rows])
        return parents

    def pose(
        self,
        graph: GeometryGraph,
        bones: Source,
        parents: Ids,
        world: Source,
        flexibility: Source = 1,
    ) -> Source:
        """Gives each bone a `motion` attribute: its matrix from rest to its pose."""
        inputs = {"Geometry": bones, "Gusts": graph.geometry_of(self._gusts), WORLD: world}
        inputs |= {"Period": self.sway.period, "Steps": self.sway.gusts.shape[1]}
        bones = graph.value(
            "GeometryNodeGroup", inputs | {"Flexibility": flexibility}, node_tree=self._wind.turns
        )
        # Pointer jumping: each round applies the parent's motion and then skips to the parent's
        # parent, so a chain of n bones needs log n rounds.
        parent, own = graph.attribute("parent", "INT"), graph.attribute("motion", MATRIX)
        for _ in range(_count_rounds(parents)):
            inherited = graph.sample(bones, "motion", MATRIX, parent)
            grandparent = graph.sample(bones, "parent", "INT", parent)
            bones = graph.store(bones, "motion", MATRIX, graph.product(inherited, own))
            bones = graph.store(bones, "parent", "INT", grandparent)
        return bones

    def anchor_matrix(self, graph: GeometryGraph, *, is_own: bool) -> Source:
        """The plant's matrix for what is not on the root. `is_own` if no duplicate can share it."""
        self._wind.anchor[ANCHOR_KEY] = bool(self._wind.anchor[ANCHOR_KEY] or is_own)
        return graph.matrix_of(self._wind.anchor)

    def _rest(
        self, title: str, used: Ids, *, from_first: bool = False
    ) -> tuple[bpy.types.Object, Ids, int]:
        """An object with the bones that are used and their parents, and the number of its first."""
        first, last = 0, int(used.max(initial=0))
        if from_first and (least := int(used[used > 0].min(initial=last))) > 1:
            parents = self.sway.parents[least : last + 1]
            first = 0 if ((parents > 0) & (parents < least)).any() else least - 1
        points = make_points(f"{self._name} {title}", self.sway.pivots[first : last + 1])
        parents = self.store_bones(points, first)
        # The first stands for bone 0.
        for key in ("lever", "twist"):
            points.attributes[key].data[0].vector = (0, 0, 0)
        return new_object(points), parents, first

    def posed_at(
        self, graph: GeometryGraph, title: str, users: Iterable[bpy.types.Object], world: Source
    ) -> Source:
        rest, parents, _ = self._rest(title, np.concatenate([_bones_of(each) for each in users]))
        return self.pose(graph, graph.geometry_of(rest), parents, world)

    def _posed_part(self, title: str, used: Ids, *, is_own: bool) -> tuple[bpy.types.Object, int]:
        owner, parents, first = self._rest(title, used, from_first=True)
        graph = GeometryGraph(owner.name)
        world = self.anchor_matrix(graph, is_own=is_own)
        add_modifier(owner, graph, self.pose(graph, graph.input(), parents, world))
        return owner, first

    def _deformed(
        self, graph: GeometryGraph, bones: Source, used: Ids, first: int, is_mesh: bool
    ) -> Source:
        bone = graph.attribute("bone", "INT")
        bone = graph.maximum(graph.subtract(bone, first), 0) if first else bone
        position, normal = graph.attribute("position", VECTOR), graph.attribute(NORMALS, VECTOR)
        if self.sway.curls[used].any():
            pivot = graph.sample(bones, "position", VECTOR, bone)
            arm, curl = (
                graph.vector_math("SUBTRACT", position, pivot),
                graph.sample(bones, "curl", "FLOAT", bone),
            )
            lag = graph.multiply(graph.math("SIGN", curl), _TURN_AT_FOOT - 1)
            further = graph.multiply_add(graph.vector_math("LENGTH", arm), curl, lag)
            turn = graph.sample(bones, "turn_vector", VECTOR, bone)
            rotation = graph.rotation_by(graph.scale(turn, further))
            position = graph.vector_math("ADD", pivot, graph.rotate(arm, rotation))
            # The surface slopes more than it turns, since the turn grows along the arm.
            way = graph.vector_math("CROSS_PRODUCT", turn, arm)
            slope = graph.multiply(graph.vector_math("DOT_PRODUCT", normal, way), curl)
            tilt = graph.scale(graph.vector_math("NORMALIZE", arm), slope)
            normal = graph.vector_math("NORMALIZE", graph.vector_math("SUBTRACT", normal, tilt))
            normal = graph.rotate(normal, rotation)
        motion, geometry = graph.sample(bones, "motion", MATRIX, bone), graph.input()
        if is_mesh and HAS_FREE_NORMALS:
            geometry = graph.store(
                geometry, NORMALS, VECTOR, graph.transform_direction(normal, motion)
            )
        return graph.set_position(geometry, graph.transform_point(position, motion))

    def add_to_root(self, template: bpy.types.Object, *, is_variant: bool) -> None:
        if not len(used := _bones_of(template)):
            return
        graph = GeometryGraph(f"{self._name} sway")
        world = (
            self.anchor_matrix(graph, is_own=False)
            if is_variant
            else graph.add_input(WORLD, "Matrix")
        )
        bones = self.posed_at(graph, "bones", [template], world)
        add_modifier(template, graph, self._deformed(graph, bones, used, 0, True), SWAY)

    def add_to_parts(self, title: str, owners: Iterable[bpy.types.Object]) -> None:
        """For meshes and hair that are instanced on the root."""
        if not (tied := {each: bones for each in owners if len(bones := _bones_of(each))}):
            return
        used = np.concatenate(list(tied.values()))
        part, first = self._posed_part(
            f"bones of {title}", used, is_own=bool(self.sway.placed[used[used > 0]].any())
        )
        for kind in {each.type for each in tied}:
            graph = GeometryGraph(f"{self._name} sway of {title}")
            moved = self._deformed(graph, graph.geometry_of(part), used, first, kind == "MESH")
            group = graph.finish({"Geometry": moved})
            for owner in (each for each in tied if each.type == kind):
                use_group(owner, group, SWAY)

    def add_to_organs(
        self, organs: dict[bpy.types.Object, AnimatedObject], clock: Clock, fps: float
    ) -> None:
        """The objects keep their own keyframes, so their vertices move instead."""
        tied = {owner: each for owner, each in organs.items() if each.instances.bones is not None}
        for owner, each in tied.items():
            assert each.instances.bones is not None
            ones, release = np.ones(len(owner.data.vertices), np.int32), each.release
            set_attributes(owner.data, "POINT", bone=ones * each.instances.bones.astype(np.int32))
            set_attributes(
                owner.data, "POINT", release=ones * (2**30 if release is None else release)
            )
        if not tied:
            return
        part, first = self._posed_part(
            "bones of flowers", np.concatenate([_bones_of(each)[:1] for each in tied]), is_own=True
        )
        graph = GeometryGraph(f"{self._name} sway of flowers")
        bone = graph.subtract(graph.sample(graph.input(), "bone", "INT", 0), first)
        flown = graph.subtract(
            clock.count(graph, fps), graph.sample(graph.input(), "release", "INT", 0)
        )
        into_plant = graph.product(
            graph.inverse(self.anchor_matrix(graph, is_own=True)), graph.own_matrix()
        )
        motion = graph.sample(graph.geometry_of(part), "motion", MATRIX, bone)
        motion = graph.product(graph.inverse(into_plant), graph.product(motion, into_plant))
        parts = graph.node("FunctionNodeSeparateTransform", {"Transform": motion}).outputs
        shift, rotation = _partly(
            graph,
            parts["Translation"],
            parts["Rotation"],
            freedom_after(graph, flown, self.sway, fps),
        )
        motion = graph.value(
            "FunctionNodeCombineTransform", {"Translation": shift, "Rotation": rotation}
        )
        group = graph.finish({"Geometry": graph.transform(graph.input(), motion)})
        for owner in tied:
            use_group(owner, group, SWAY)


def _partly(
    graph: GeometryGraph, shift: Source, rotation: Source, freedom: Source
) -> tuple[Source, Source]:
    return graph.scale(shift, graph.subtract(1, freedom)), graph.mix_as(
        ROTATION, freedom, rotation, (0, 0, 0)
    )


def move_instances(
    graph: GeometryGraph, instances: Source, bones: Source, *, may_fall: bool
) -> Source:
    motion = graph.sample(bones, "motion", MATRIX, graph.attribute("bone", "INT"))
    if may_fall:
        # About each instance's own place, so that a share of the turn leaves it there.
        place = graph.value("GeometryNodeInputPosition")
        shift = graph.vector_math("SUBTRACT", graph.transform_point(place, motion), place)
        rotation = graph.node("FunctionNodeSeparateTransform", {"Transform": motion}).outputs[
            "Rotation"
        ]
        shift, rotation = _partly(graph, shift, rotation, graph.attribute(FREEDOM, "FLOAT"))
        held = graph.vector_math("SUBTRACT", place, graph.rotate(place, rotation))
        inputs = {"Translation": graph.vector_math("ADD", shift, held), "Rotation": rotation}
        motion = graph.value("FunctionNodeCombineTransform", inputs)
    moved = graph.product(motion, graph.value("GeometryNodeInstanceTransform"))
    return graph.value(
        "GeometryNodeSetInstanceTransform", {"Instances": instances, "Transform": moved}
    )
