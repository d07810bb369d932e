"""Reads FLORIGEN_growth."""

from dataclasses import replace

import numpy as np

from .glb_arrays import Arrays, z_up
from .plant_file import Batch, Growth, Instances, Joints, Json, Part, Sprigs, Ties


def _ties(file: Arrays, ties: Json) -> Ties:
    return Ties(
        file.ids(ties["joints"]), file.array(ties["alongs"]), z_up(file.array(ties["anchors"]))
    )


def _earlier(file: Arrays, part: Part, attributes: Json) -> Part:
    return replace(
        part,
        positions=z_up(file.array(attributes["_FROM_POSITION"])),
        pivots=z_up(file.array(attributes["_FROM_PIVOT"])),
        weathering=None if part.weathering is None else file.array(attributes["_FROM_WEATHERING"]),
        colors=file.floats_if_any(attributes, "_FROM_COLOR"),
    )


def _batch(file: Arrays, given: Json) -> Batch:
    primitives = file.gltf["meshes"][given["mesh"]]["primitives"]
    parts = [
        replace(file.part(each), bones=file.ids(each["attributes"]["_PIECE"]))
        for each in primitives
    ]
    earlier = [
        _earlier(file, part, each["attributes"])
        for part, each in zip(parts, primitives, strict=True)
    ]
    hair = given.get("hair")
    return Batch(
        parts, earlier, (file.curves(hair), z_up(file.array(hair["from"]))) if hair else None
    )


def _sprigs(file: Arrays, sprigs: Json) -> Sprigs:
    def places(end: Json) -> Instances:
        return Instances(
            z_up(file.array(end["translations"])),
            file.short_rotations(end["rotations"]),
            file.array(end["scales"]),
            file.ids(sprigs["ids"]),
            file.ids(sprigs["joints"]),
            file.array(sprigs["shades"]),
        )

    first_steps, counts = file.array(sprigs["spans"]).astype(np.int32).T
    return Sprigs(
        file.ids(sprigs["pieces"]),
        first_steps,
        counts,
        places(sprigs["to"]),
        places(sprigs["from"]),
    )


def read_growth(file: Arrays, root: Json) -> Growth | None:
    if not (growth := root.get("extensions", {}).get("FLORIGEN_growth")):
        return None
    keys = growth["joints"]
    first_steps, counts = file.array(keys["spans"]).astype(np.int32).T
    joints = Joints(
        first_steps,
        counts,
        z_up(file.array(keys["positions"])),
        file.short_rotations(keys["turns"]),
        file.array(keys["shares"]),
    )
    wood = hair = None
    if given := growth.get("wood"):
        primitives = file.gltf["meshes"][given["mesh"]]["primitives"]
        wood = [file.part(each) for each in primitives], _ties(file, given["ties"])
    if given := growth.get("hair"):
        hair = file.curves(given), _ties(file, given["ties"])
    batches = [_batch(file, each) for each in growth.get("batches", [])]
    sprigs = _sprigs(file, growth["sprigs"]) if batches else None
    return Growth(growth["steps"], joints, wood, hair, batches, sprigs)
