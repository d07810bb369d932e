"""Reads a Florigen .glb into NumPy arrays, in Blender's axes. It knows nothing of bpy."""

import json
import struct
from dataclasses import replace
from pathlib import Path

import numpy as np

from .errors import InputError
from .glb_arrays import Arrays, z_up, z_up_rotations
from .glb_growth import read_growth
from .plant_file import (
    Actor,
    Animation,
    Flight,
    Floats,
    Hair,
    Instances,
    Json,
    Morph,
    PlantFile,
    Prototype,
    Sway,
    Texture,
    Tracks,
)

FORMAT = 1

_HEADER = struct.Struct("<4sIII4s")
_CHUNK_HEADER_SIZE = 8


class _Document(Arrays):
    def hair(self, node: Json) -> Hair | None:
        curves = node.get("extensions", {}).get("FLORIGEN_curves")
        return self.curves(curves) if curves else None

    def instances(self, attributes: Json) -> Instances:
        return Instances(
            translations=z_up(self.array(attributes["TRANSLATION"])),
            rotations=z_up_rotations(self.array(attributes["ROTATION"])),
            scales=self.array(attributes["SCALE"])[:, [0, 2, 1]],
            ids=self.ids(attributes["_INSTANCE_ID"]),
            bones=self.ids_if_any(attributes, "_BONE"),
            shades=self.floats_if_any(attributes, "_SHADE"),
        )

    def mesh(self, node: Json) -> Json:
        """A node may have hair alone."""
        empty = {"primitives": [], "extras": {"hash": ""}}
        return self.gltf["meshes"][node["mesh"]] if "mesh" in node else empty

    def prototype(self, node: Json) -> Prototype:
        mesh = self.mesh(node)
        instancing = node.get("extensions", {}).get("EXT_mesh_gpu_instancing")
        return Prototype(
            name=node["name"],
            hash=mesh["extras"]["hash"],
            parts=[self.part(primitive) for primitive in mesh["primitives"]],
            instances=self.instances(instancing["attributes"]) if instancing else None,
            hair=self.hair(node),
        )

    def texture(self, texture: Json) -> Texture:
        image = self.gltf["images"][texture["source"]]
        png = bytes(self.view(image["bufferView"]))
        return Texture(image["name"], image["extras"]["hash"], png)

    def heights(self) -> dict[int, Texture]:
        images = [
            extension["heightImage"]
            for material in self.gltf.get("materials", [])
            for extension in material.get("extensions", {}).values()
            if "heightImage" in extension
        ]
        return {
            image["bufferView"]: Texture(
                image["name"], image["hash"], bytes(self.view(image["bufferView"]))
            )
            for image in images
        }

    def morph(self, mesh: Json, targets: list[Json], times: Floats, shapes: Floats) -> Morph:
        offsets = [z_up(self.array(target["POSITION"])) for target in targets]
        return Morph(mesh["extras"]["stages"], offsets, times.ravel(), shapes.ravel())

    def hero(self, node: Json, samplers: dict[str, Json]) -> Actor:
        mesh = self.gltf["meshes"][node["mesh"]]
        (primitive,) = mesh["primitives"]
        times = {path: self.array(sampler["input"]).ravel() for path, sampler in samplers.items()}
        values = {path: self.array(sampler["output"]) for path, sampler in samplers.items()}
        place = Instances(
            z_up(np.array([node["translation"]], np.float32)),
            z_up_rotations(np.array([node["rotation"]], np.float32)),
            np.array([node["scale"]], np.float32),
            np.array(node["extras"]["id"], "<u2").view("<u4"),
        )
        morph = flight = None
        if targets := primitive.get("targets"):
            numbers = np.arange(1, len(targets) + 1, dtype=np.float32)
            shapes = values["weights"].reshape(-1, len(targets)) @ numbers
            morph = self.morph(mesh, targets, times["weights"], shapes)
        if "translation" in values:
            rotations = z_up_rotations(values["rotation"])
            flight = Flight(times["translation"], z_up(values["translation"]), rotations)
        return Actor(
            node["name"], self.part(primitive), place, morph, self.hair(node), flight=flight
        )

    def crowd(self, node: Json) -> Actor:
        mesh = self.gltf["meshes"][node["mesh"]]
        (primitive,) = mesh["primitives"]
        instances = self.instances(node["extensions"]["EXT_mesh_gpu_instancing"]["attributes"])
        crowd = node["extensions"].get("FLORIGEN_crowd", {})
        morph = tracks = sizes = None
        if given := crowd.get("size"):
            sizes = self.array(given["times"]).ravel(), self.array(given["values"]).ravel()
            instances = replace(instances, scales=np.repeat(self.array(given["scales"]), 3, axis=1))
        if given := crowd.get("morph"):
            times, shapes = self.array(given["times"]), self.array(given["shapes"])
            morph = self.morph(mesh, given["targets"], times, shapes)
        if given := crowd.get("tracks"):
            first_frames, counts = self.array(given["spans"]).astype(np.int32).T
            rotations = self.short_rotations(given["rotations"])
            tracks = Tracks(
                first_frames, counts, z_up(self.array(given["translations"])), rotations
            )
        return Actor(
            node["name"],
            self.part(primitive),
            instances,
            morph,
            self.hair(node),
            None,
            tracks,
            sizes,
        )

    def sway(self, root: Json) -> Sway | None:
        if not (sway := root.get("extensions", {}).get("FLORIGEN_sway")):
            return None
        samples, parents = self.array(sway["samples"]), self.ids(sway["parents"])
        if (parents >= np.maximum(np.arange(len(parents)), 1)).any():
            raise ValueError("a bone comes before its parent")
        samples = np.column_stack((z_up(samples[:, :3]), samples[:, 3]))
        pivots, levers, twists = (
            z_up(self.array(sway[key])) for key in ("pivots", "levers", "twists")
        )
        return Sway(
            period=sway["period"],
            samples=samples.reshape(-1, sway["trackLength"], 4),
            parents=parents,
            pivots=pivots,
            levers=levers,
            twists=twists,
            tracks=self.ids(sway["tracks"]),
            delays=self.array(sway["delays"]).ravel(),
        )

    def animation(self, shot: Json, root: Json, actors: list[int]) -> Animation:
        nodes = self.gltf["nodes"]
        samplers: dict[int, dict[str, Json]] = {index: {} for index in actors}
        for animation in self.gltf.get("animations", []):
            for channel in animation["channels"]:
                target = channel["target"]
                samplers[target["node"]][target["path"]] = animation["samplers"][channel["sampler"]]
        many = {i for i in actors if "EXT_mesh_gpu_instancing" in nodes[i].get("extensions", {})}
        heroes = [self.hero(nodes[i], samplers[i]) for i in actors if i not in many]
        crowds = [self.crowd(nodes[i]) for i in actors if i in many]
        return Animation(
            shot["frames"], shot["fps"], heroes, crowds, self.sway(root), read_growth(self, root)
        )

    def plant(self, stamp: Json) -> PlantFile:
        nodes = self.gltf["nodes"]
        root = nodes[self.gltf["scenes"][0]["nodes"][0]]
        acts = {i: "stages" in self.mesh(nodes[i])["extras"] for i in root.get("children", [])}
        actors = [index for index, is_actor in acts.items() if is_actor]
        return PlantFile(
            name=root["name"],
            recipe=stamp["scene" if "scene" in stamp else "species"],
            branch=stamp.get("branch", ""),
            prototypes=[self.prototype(nodes[i]) for i, is_actor in acts.items() if not is_actor],
            materials=self.gltf.get("materials", []),
            textures=[self.texture(texture) for texture in self.gltf.get("textures", [])],
            heights=self.heights(),
            animation=self.animation(stamp["shot"], root, actors) if "shot" in stamp else None,
        )


def _parse(data: bytes) -> PlantFile:
    if len(data) < _HEADER.size or not data.startswith(b"glTF"):
        raise InputError("not a .glb file")
    _, _, length, json_length, _ = _HEADER.unpack_from(data)
    if length > len(data):
        raise InputError(f"cut off after {len(data)} of {length} bytes")
    json_end = _HEADER.size + json_length
    gltf = json.loads(data[_HEADER.size : json_end])
    stamp = gltf["asset"].get("extras", {}).get("florigen")
    if stamp is None:
        raise InputError("not made by Florigen; use Blender's own glTF importer")
    if stamp["format"] > FORMAT:
        raise InputError(
            f"its format {stamp['format']}, from Florigen {stamp['version']}, is newer than this "
            f"add-on, which reads format {FORMAT}"
        )
    return _Document(gltf, memoryview(data)[json_end + _CHUNK_HEADER_SIZE :]).plant(stamp)


def read_glb(path: Path) -> PlantFile:
    """Raises InputError for a missing, damaged, foreign or newer file."""
    try:
        return _parse(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (LookupError, ValueError, TypeError, AttributeError) as error:
        raise InputError(f"{path}: damaged: {error!r}") from error


def read_length(path: Path) -> int:
    """The frames of a file that the generator has just written, without reading its arrays."""
    with path.open("rb") as file:
        gltf = json.loads(file.read(_HEADER.unpack(file.read(_HEADER.size))[3]))
    return int(gltf["asset"]["extras"]["florigen"].get("shot", {"frames": 1})["frames"])
