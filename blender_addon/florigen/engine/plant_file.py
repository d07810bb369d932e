"""What a Florigen .glb holds, as NumPy arrays in Blender's axes."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]
Ids = NDArray[np.uint32]
Json = dict[str, Any]
# The keys of a glTF material and of its extensions in one table, with a Texture for each map. Its
# `kind` is bark, blade, petal, flesh, hair or plain. Two of the same `signature` need the same
# shader, and differ only in how core glTF approximates it.
Material = Json


def is_scene(settings: Json) -> bool:
    return "terrain" in settings


def acts_of(settings: Json) -> list[str]:
    """What is animated, such as wind and bloom. It is empty for a still plant."""
    return str(settings.get("animation", {}).get("animate", "")).split()


def highest_wind_speed(settings: Json) -> float:
    speed = settings.get("wind", {}).get("speed", 0)
    highest: float = max(each for _, each in speed["curve"]) if isinstance(speed, dict) else speed
    return highest


def map_strings(value: Any, change: Callable[[str], str]) -> Any:
    """A copy of nested tables and lists, with each text in them changed."""
    if isinstance(value, dict):
        return {key: map_strings(item, change) for key, item in value.items()}
    if isinstance(value, list):
        return [map_strings(item, change) for item in value]
    return change(value) if isinstance(value, str) else value


def check_settings(settings: Any) -> None:
    """Checks the keys that the add-on reads; the generator checks the rest. Raises ValueError."""
    for key, kind in (("name", str), ("seed", int), ("quality", str)):
        if not isinstance(settings, dict) or not isinstance(settings.get(key), kind):
            raise ValueError(f"its settings have no {key}")
    if not isinstance(animation := settings.get("animation", {}), dict):
        raise ValueError("its animation is not a table")
    for key, kinds in (("animate", (str,)), ("fps", (int, float)), ("start_frame", (int,))):
        if key in animation and type(animation[key]) not in kinds:
            raise ValueError(f"its animation.{key} is of the wrong type")
    if not isinstance(wind := settings.get("wind", {}), dict):
        raise ValueError("its wind is not a table")
    for key in ("speed", "direction"):
        value = wind.get(key, 0)
        points = np.array(value["curve"] if isinstance(value, dict) else [[0, value]], float)
        if points.ndim != 2 or points.shape[1] != 2 or (np.diff(points[:, 0]) <= 0).any():
            raise ValueError(f"its wind.{key} is no number or curve")
    if np.array(wind.get("position", [0] * 3), float).shape != (3,):
        raise ValueError("its wind.position is no point")


@dataclass(frozen=True)
class Part:
    material: int
    triangles: NDArray[np.int32]
    positions: Floats
    normals: Floats
    uvs: Floats
    organ_ids: Ids
    pivots: Floats
    weathering: NDArray[np.uint8] | None  # of wood, flowers, fruit, and leaves that drop
    second_uvs: Floats | None  # of welded wood
    colors: Floats | None  # of a diagram, and of flesh
    bones: Ids | None = None
    shades: Floats | None = None


@dataclass(frozen=True)
class Hair:
    material: int
    hash: str
    sizes: NDArray[np.int32]  # how many points each hair has
    positions: Floats
    radii: Floats
    colors: NDArray[np.uint8]
    triangles: Ids | None  # the triangle under each hair, if the mesh has morph targets
    bones: Ids | None = None  # one for each hair


@dataclass(frozen=True)
class Instances:
    translations: Floats
    rotations: Floats  # w, x, y, z
    scales: Floats
    ids: Ids
    bones: Ids | None = None
    shades: Floats | None = None

    def take(self, rows: NDArray[Any]) -> "Instances":
        return Instances(*(None if each is None else each[rows] for each in vars(self).values()))  # type: ignore[arg-type]


@dataclass(frozen=True)
class Prototype:
    name: str
    role: str  # plant, terrain, litter or section
    hash: str
    parts: list[Part]
    instances: Instances | None  # None if it stands once, as it is
    hair: Hair | None = None
    content: str = ""  # the name by which a resident generator knows its parts
    variant: "Variant | None" = None  # in a scene that moves, what each instance shows instead


@dataclass(frozen=True)
class Morph:
    stages: list[float]  # of the mesh itself, and then of each morph target
    offsets: list[Floats]  # of each morph target, from the mesh
    times: Floats  # seconds
    shapes: Floats  # the target at each of those times; 0 is the mesh itself


@dataclass(frozen=True)
class Tracks:
    """Each instance has a run of samples, one a frame."""

    first_frames: NDArray[np.int32]
    counts: NDArray[np.int32]
    translations: Floats
    rotations: Floats
    shown: str = ""  # "attached" or "released", if an instance is there only while it is that


@dataclass(frozen=True)
class Flight:
    times: Floats
    translations: Floats
    rotations: Floats


@dataclass(frozen=True)
class AnimatedObject:
    """A single object, which may have a flight; or a group of instances, which may have tracks."""

    name: str
    role: str  # leaves, flowers, petals, fruit or litter
    flower: int  # from 1, the flower that a single object is part of; otherwise 0
    part: Part
    instances: Instances
    morph: Morph | None
    hair: Hair | None
    flight: Flight | None = None
    tracks: Tracks | None = None
    sizes: tuple[Floats, Floats] | None = None  # times, and a factor on its scales at each
    sprays: Ids | None = None  # for each instance: the spray that it is part of, from 1, or 0
    release: int | None = None  # the frame at which a single object leaves its bone


@dataclass(frozen=True)
class Sprays:
    """Copies of twigs' leaves. Those of one shape have the same leaves in the same places."""

    shapes: Ids
    instances: Instances


@dataclass(frozen=True)
class Sway:
    period: float
    damping: float
    parting: float  # s in which what falls leaves its bone
    frequencies: list[float]  # by track
    gusts: Floats  # by track and step: a push, and a shake
    parents: Ids  # this and the rest are by bone
    pivots: Floats
    levers: Floats
    gives: Floats
    twists: Floats
    tracks: Ids
    shake_tracks: Ids
    delays: Floats
    offsets: Floats
    curls: Floats
    flips: Floats
    placed: Floats


@dataclass(frozen=True)
class Joints:
    """Points along growing limbs. Each has a run of keys, one for each boundary between steps."""

    first_steps: NDArray[np.int32]
    counts: NDArray[np.int32]
    positions: Floats
    turns: Floats
    shares: Floats  # girth, maturity and fissuring


@dataclass(frozen=True)
class JointBindings:
    joints: Ids
    alongs: Floats
    anchors: Floats


@dataclass(frozen=True)
class PieceBatch:
    """The meshes of several pieces, which are twigs or organs during one step of growth.

    Each vertex's `bones` entry is the number of its piece.
    """

    parts: list[Part]
    start_parts: list[Part]
    hair: tuple[Hair, Floats] | None  # with its positions at the start of the step


@dataclass(frozen=True)
class PieceInstances:
    """Each shows a piece for some steps, on the joint that its `bones` entry names."""

    numbers: Ids
    first_steps: NDArray[np.int32]
    counts: NDArray[np.int32]
    places: Instances
    starts: Instances

    def steps_of_pieces(self) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """For each piece, the first step that shows it, and the step after the last."""
        firsts = np.full(self.numbers.max() + 1, np.iinfo(np.int32).max, np.int32)
        ends = np.zeros_like(firsts)
        np.minimum.at(firsts, self.numbers, self.first_steps)
        np.maximum.at(ends, self.numbers, self.first_steps + self.counts)
        return firsts, ends


@dataclass(frozen=True)
class Growth:
    steps: int
    joints: Joints
    wood: tuple[list[Part], JointBindings] | None
    hair: tuple[Hair, JointBindings] | None
    batches: list[PieceBatch]
    piece_instances: PieceInstances | None


@dataclass(frozen=True)
class Animation:
    frames: int
    fps: float
    singles: list[AnimatedObject]
    instanced: list[AnimatedObject]
    sway: Sway | None
    growth: Growth | None
    sprays: Sprays | None = None


@dataclass(frozen=True)
class Variant:
    """A plant of a scene, with an animation of its own."""

    prototypes: list[Prototype]
    animation: Animation
    delay: float  # s by which it is behind the scene, in all but the wind
    is_merged: bool  # each frame of it is to be one mesh
    height: float


@dataclass(frozen=True)
class Texture:
    name: str
    hash: str
    data: bytes  # a PNG or an EXR


@dataclass(frozen=True)
class History:
    name: str  # which no other history has
    data: bytes  # a .str file


@dataclass(frozen=True)
class PlantFile:
    name: str
    settings: Json  # the resolved species or scene
    branch: str  # the key of --branch, if it was given
    prototypes: list[Prototype]
    materials: list[Material]
    animation: Animation | None
    points: Floats  # a cloud with the plant's shape; never empty
    files: dict[str, bytes]  # copies of those that its settings name
    measures: dict[str, float]  # by their keys in the table `size`
    gone_edits: list[int]  # from 1: those whose limb is not on the plant
    shape: str = ""  # from a resident generator: the same for files that differ only in colours
    history: History | None = None  # if the run that made it grew it anew
    is_for_editing: bool = False  # it is a still, and was asked for so

    @property
    def has_sections(self) -> bool:
        """Whether some of the wood that occurs once is outside the root's mesh."""
        return any(each.role == "section" for each in self.prototypes)

    @property
    def variants(self) -> list[Variant]:
        return [each.variant for each in self.prototypes if each.variant]

    @property
    def all_prototypes(self) -> list[Prototype]:
        """Its own, and those of its variants."""
        return [*self.prototypes, *(each for own in self.variants for each in own.prototypes)]

    @property
    def animations(self) -> list[Animation]:
        """Its own, and those of its variants."""
        return (
            [self.animation, *(each.animation for each in self.variants)] if self.animation else []
        )

    @property
    def animated_objects(self) -> list[AnimatedObject]:
        return [each for shot in self.animations for each in (*shot.singles, *shot.instanced)]
