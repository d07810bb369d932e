"""Supplies what a file of format 1 lacks. Nothing else in the add-on parses a .glb's names."""

import numpy as np

from ..plant_file import Animation, Floats, Json, Prototype, Sway
from ..wind import SLOWEST_TRAVEL, pressure_of
from .arrays import Arrays, z_up
from .values import integer, number, require

_MOST_POINTS = 20_000


def _node_role(name: str, *, is_animated: bool) -> Json:
    if not is_animated:
        word = name.partition(" ")[0]
        return {"role": word if word == "litter" or name == "terrain" else "plant"}
    # As in "leaves 3", "petal 2.5" and "prickles of flower 2".
    *_, kind, number = name.split()
    if kind in ("flower", "petal"):
        return {"role": f"{kind}s", "flower": int(number.partition(".")[0])}
    return {"role": kind}


def add_roles(gltf: Json) -> None:
    for node in gltf["nodes"]:
        is_animated = "mesh" in node and "stages" in gltf["meshes"][node["mesh"]]["extras"]
        role = _node_role(node["name"], is_animated=is_animated)
        node.setdefault("extensions", {})["FLORIGEN_role"] = role
    for material in gltf.get("materials", ()):
        role = {"role": material["name"].replace("old bark", "bark")}
        material.setdefault("extensions", {})["FLORIGEN_role"] = role


def read_sway(file: Arrays, sway: Json, joints: int | None) -> Sway:
    """Format 1 has one steady wind worked into its levers, delays and tracks. This takes it out."""
    wind = file.gltf["asset"]["extras"]["florigen"]["species"]["wind"]
    speed = max(number(wind["speed"], "wind.speed", 0, 40), 1e-3)
    heading = np.exp(1j * np.radians(number(wind["direction"], "wind.direction")))
    parents, samples = file.ids(sway["parents"], joints), file.floats(sway["samples"], 4)
    count, length = len(parents), integer(sway["trackLength"], "trackLength", 1, len(samples))
    require(len(samples) % length == 0, "the wind has samples left over")
    pushes, pivots = z_up(samples[:, :3]), file.vectors(sway["pivots"], count)
    level = pushes[:, :2] @ (1, 1j) / heading - 1
    # With no offsets, a bone reads its track twice at the same time.
    gusts = np.column_stack((level.real, level.imag, pushes[:, 2], 1.4 * samples[:, 3])) / 1.4
    levers, none = file.vectors(sway["levers"], count), np.zeros(count, np.float32)
    placed = levers.any(axis=1).astype(np.float32)
    arrivals = placed * (pivots[:, :2] @ (1, 1j) / heading).real / max(speed, SLOWEST_TRAVEL)
    tracks = file.ids(sway["tracks"], count)
    return Sway(
        period=number(sway["period"], "period", 1e-3),
        damping=number(wind["damping"], "wind.damping", 0.01, 1),
        parting=0,
        # The file does not say. They matter only once the wind is keyed.
        frequencies=[1.0] * (len(samples) // length),
        gusts=gusts.astype(np.float32).reshape(-1, length, 4),
        parents=parents,
        pivots=pivots,
        levers=levers / np.float32(pressure_of(np.array(speed))),
        twists=file.vectors(sway["twists"], count) / np.float32(np.tanh(speed / 6)),
        tracks=tracks,
        shake_tracks=tracks,
        delays=(file.scalars(sway["delays"], count) - arrivals).astype(np.float32),
        placed=placed,
        **dict.fromkeys(("gives", "offsets", "curls", "flips"), none),
    )


def point_cloud(prototypes: list[Prototype], animation: Animation | None) -> Floats:
    """A rough one, with a single point for each instance."""
    clouds = [np.zeros((1, 3), np.float32)]
    for each in (each for each in prototypes if each.role != "litter"):
        vertices = [part.positions for part in each.parts]
        clouds += [each.instances.translations] if each.instances else vertices
    for moving in (*animation.singles, *animation.instanced) if animation else ():
        clouds += [] if moving.role == "litter" else [moving.instances.translations]
    if growth := animation and animation.growth:
        clouds.append(growth.joints.positions)
    points = np.concatenate(clouds)
    return points[:: 1 + len(points) // _MOST_POINTS]
