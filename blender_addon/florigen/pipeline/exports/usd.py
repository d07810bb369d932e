"""A plant as USD: point instancers, curves, preview materials and a sample for each frame."""

from collections.abc import Iterator
from pathlib import Path

from pxr import Kind, Sdf, Tf, Usd, UsdGeom, UsdUtils

from ...engine.plant_file import Json, PlantFile
from ...errors import FlorigenError
from ..records import read_records
from ..studio import timeline_of
from ..studio.shot import Shot
from .usd_materials import Materials, child_path
from .usd_prims import Curves, Instancer, Surface, Transform, add_group

# The layer keeps in memory what is not yet saved.
_FRAMES_A_SAVE = 16


class _Node:
    """The prims of one node of a .poses file, made from its first record."""

    def __init__(self, parent: Usd.Prim, record: Json, materials: Materials) -> None:
        name, kind = record["name"], record["kind"]
        self.placer: Instancer | Transform | None = None
        if kind in ("instanced", "pieces", "copies"):
            self.placer = Instancer(parent, name)
            parent = self.placer.prototypes
        self._surfaces, self._curves = [], None
        if kind == "pieces":
            return
        group = self.group = add_group(parent, name)
        if kind == "single":
            self.placer = Transform(group)
        self._surfaces = [Surface(group, part, materials) for part in record.get("parts", ())]
        self._curves = Curves(group, hair, materials) if (hair := record.get("hair")) else None

    def set(self, frame: int, record: Json) -> None:
        for surface, part in zip(self._surfaces, record.get("parts", ()), strict=False):
            if part:
                surface.set(frame, part["positions"], part["normals"])
        if self._curves and (hair := record.get("hair")):
            self._curves.set(frame, hair["positions"], hair["radii"])
        if self.placer and (instances := record.get("instances")):
            self.placer.set(frame, instances)


def _records_of_still(plant: PlantFile) -> Iterator[Json]:
    """A .glb without animation holds all that its .poses file would."""
    for node, each in enumerate(plant.prototypes):
        yield {
            "node": node,
            "frame": 0,
            "name": each.name,
            "kind": "instanced" if each.instances else "fixed",
            "parts": [vars(part) for part in each.parts],
            "hair": each.hair and vars(each.hair),
            "instances": each.instances and vars(each.instances),
        }


def _add_nodes(root: Usd.Prim, records: Iterator[Json], materials: Materials) -> Iterator[int]:
    """Yields the number of each frame after the first, as it starts on it."""
    nodes: dict[tuple[int | None, int], _Node] = {}
    # By variant, and None for the plant or scene itself.
    pieces: dict[int | None, Usd.Prim] = {}
    frame = 0
    for record in records:
        if record["frame"] > frame:
            yield (frame := record["frame"])
        variant = record.get("variant")
        if kind := record.get("kind"):
            parent = root if variant is None else nodes[None, variant].group
            node = _Node(pieces[variant] if kind == "piece" else parent, record, materials)
            nodes[variant, record["node"]] = node
            if kind == "pieces" and isinstance(node.placer, Instancer):
                pieces[variant] = node.placer.prototypes
        nodes[variant, record["node"]].set(frame, record)
    for node in nodes.values():
        if isinstance(node.placer, Instancer):
            node.placer.finish()


def _write_layer(plant: PlantFile, poses: Path | None, path: Path, maps_folder: Path) -> list[Path]:
    stage = Usd.Stage.CreateNew(str(path))
    UsdGeom.SetStageUpAxis(stage, UsdGeom.Tokens.z)
    UsdGeom.SetStageMetersPerUnit(stage, 1)
    root = add_group(stage.GetPseudoRoot(), plant.name or "plant")
    Usd.ModelAPI(root).SetKind(Kind.Tokens.component)
    stage.SetDefaultPrim(root)
    scope = UsdGeom.Scope.Define(stage, child_path(root, "Materials")).GetPrim()
    materials = Materials(scope, plant, maps_folder)
    if animation := plant.animation:
        timeline = timeline_of(plant, Shot(), None)
        stage.SetTimeCodesPerSecond(animation.fps)
        stage.SetFramesPerSecond(animation.fps)
        stage.SetStartTimeCode(timeline.first)
        stage.SetEndTimeCode(timeline.frames[-1])
    assert poses or not animation
    records = read_records(poses) if poses and animation else _records_of_still(plant)
    for frame in _add_nodes(root, records, materials):
        if path.suffix != ".usda" and frame % _FRAMES_A_SAVE == 0:
            stage.Save()
    stage.Save()
    return materials.maps


def write_usd(
    plant: PlantFile, poses: Path | None, path: Path, maps_folder: Path | None
) -> list[Path]:
    """Returns the maps that it wrote beside the file. With no folder for them, it is a .usdz."""
    try:
        if maps_folder:
            return _write_layer(plant, poses, path, maps_folder)
        layer = path.with_suffix(".usdc")
        _write_layer(plant, poses, layer, path.with_name("textures"))
        if not UsdUtils.CreateNewUsdzPackage(Sdf.AssetPath(str(layer)), str(path)):
            raise FlorigenError("USD could not pack the file")
    except Tf.ErrorException as error:
        raise FlorigenError(f"USD: {' '.join(str(error).split())}") from error
    return []
