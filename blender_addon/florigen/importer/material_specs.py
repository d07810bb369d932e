"""What each material is made from, with hashes that tell whether it has changed."""

import hashlib
import json
from dataclasses import dataclass, field
from itertools import count

from ..colour import working_space
from ..engine.plant_file import Material, PlantFile, Texture
from ..version import __version__
from .export_nodes import ExportColor, export_color


@dataclass(frozen=True)
class MaterialSpec:
    role: str  # the same each time that a plant is regenerated
    name: str
    settings_hash: str  # of everything but the maps
    maps_hash: str
    export_color: ExportColor = field(compare=False)
    source: Material = field(compare=False)


def _hash(*values: object) -> str:
    return hashlib.blake2b(json.dumps(values).encode(), digest_size=8).hexdigest()


def _instance_inputs(file: PlantFile) -> dict[str, bool]:
    """Cycles pays for each value that a shader reads from an instance, even if none has it."""
    instances = (each.instances for each in file.all_prototypes if each.instances)
    ages = bool(file.animated_objects)
    moves = ages or any(each.growth for each in file.animations)
    return {"ages": ages, "isShaded": moves or any(each.shades is not None for each in instances)}


def _make_spec(
    file: PlantFile, source: Material, role: str, inputs: dict[str, bool]
) -> MaterialSpec:
    name, color = f"{file.name} {role}", export_color(file, source)
    if source["kind"] != "asset":
        # Our shaders take the relief from the heights.
        source = {key: each for key, each in source.items() if key != "normalTexture"}
    if source["kind"] != "bark":
        source = source | inputs
    maps = {key: each.hash for key, each in source.items() if isinstance(each, Texture)}
    # The signature holds the maps' indices, which change when other materials do.
    settings = source | dict.fromkeys((*maps, "signature"))
    settings_hash = _hash(
        __version__, name, working_space(), color.tint, bool(color.texture), settings
    )
    return MaterialSpec(role, name, settings_hash, _hash(maps), color, source)


def material_specs(file: PlantFile) -> list[MaterialSpec]:
    """A spec for each material of the file. Those with the same role and signature share one."""
    found: dict[tuple[str, str], MaterialSpec] = {}
    inputs = _instance_inputs(file)
    for source in file.materials:
        if (key := (name := source["role"], source["signature"])) not in found:
            # A scene may have one species twice.
            taken = {spec.role for spec in found.values()}
            roles = (f"{name} {number}" if number > 1 else name for number in count(1))
            found[key] = _make_spec(file, source, next(r for r in roles if r not in taken), inputs)
    return [found[each["role"], each["signature"]] for each in file.materials]
