"""USD's meshes, curves and point instancers from arrays, with time samples where they change."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pxr import Gf, Sdf, Usd, UsdGeom, UsdShade, Vt

from ...engine.plant_file import Floats, Json
from .usd_channel import Channel
from .usd_materials import Materials, child_path

_VERTEX = UsdGeom.Tokens.vertex


def _vectors(values: NDArray[np.floating]) -> Vt.Vec3fArray:
    return Vt.Vec3fArray.FromNumpy(np.ascontiguousarray(values, np.float32))


def _integers(values: NDArray[np.integer]) -> Vt.IntArray:
    return Vt.IntArray.FromNumpy(np.ascontiguousarray(values, np.int32).ravel())


def _floats(values: Floats) -> Vt.FloatArray:
    return Vt.FloatArray.FromNumpy(np.ascontiguousarray(values, np.float32))


def _quaternions(kind: Any, precision: type) -> Callable[[Floats], object]:
    """USD stores the real part last."""
    return lambda values: kind.FromNumpy(np.roll(values, -1, axis=1).astype(precision))


def _bounds(points: Floats, margin: float = 0) -> Floats:
    return np.array([points.min(axis=0) - margin, points.max(axis=0) + margin])


def _bind(prim: Usd.Prim, material: UsdShade.Material) -> None:
    UsdShade.MaterialBindingAPI.Apply(prim).Bind(material)


def _bind_young_bark(mesh: UsdGeom.Mesh, part: Json, materials: Materials) -> None:
    if (weathering := part.get("weathering")) is None:
        return
    faces = np.flatnonzero(weathering[part["triangles"][:, 0], 0] < 128)
    if not len(faces) or not (young := materials.of_young_bark(part["material"])):
        return
    if len(faces) == len(part["triangles"]):
        _bind(mesh.GetPrim(), young)
    else:
        binding = UsdShade.MaterialBindingAPI(mesh)
        _bind(binding.CreateMaterialBindSubset("young", _integers(faces)).GetPrim(), young)


def add_group(parent: Usd.Prim, name: str) -> Usd.Prim:
    return UsdGeom.Xform.Define(parent.GetStage(), child_path(parent, name)).GetPrim()


class Surface:
    def __init__(self, parent: Usd.Prim, part: Json, materials: Materials) -> None:
        material = materials.of_part(part)
        path = child_path(parent, material.GetPrim().GetName())
        mesh = UsdGeom.Mesh.Define(parent.GetStage(), path)
        mesh.CreateFaceVertexCountsAttr(_integers(np.full(len(part["triangles"]), 3)))
        mesh.CreateFaceVertexIndicesAttr(_integers(part["triangles"]))
        mesh.CreateSubdivisionSchemeAttr(UsdGeom.Tokens.none)
        mesh.CreateDoubleSidedAttr(True)
        primvars = UsdGeom.PrimvarsAPI(mesh)
        uvs = primvars.CreatePrimvar("st", Sdf.ValueTypeNames.TexCoord2fArray, _VERTEX)
        uvs.Set(Vt.Vec2fArray.FromNumpy(part["uvs"]))
        if part.get("colors") is not None:
            mesh.CreateDisplayColorPrimvar(_VERTEX).Set(_vectors(part["colors"]))
        _bind(mesh.GetPrim(), material)
        _bind_young_bark(mesh, part, materials)
        self._points = Channel(mesh.CreatePointsAttr(), _vectors)
        self._normals = Channel(mesh.CreateNormalsAttr(), _vectors)
        self._extent = Channel(mesh.CreateExtentAttr(), _vectors)

    def set(self, frame: int, points: Floats, normals: Floats) -> None:
        self._points.set(frame, points)
        self._extent.set(frame, _bounds(points))
        self._normals.set(frame, normals)


class Curves:
    def __init__(self, parent: Usd.Prim, hair: Json, materials: Materials) -> None:
        curves = UsdGeom.BasisCurves.Define(parent.GetStage(), child_path(parent, "hair"))
        curves.CreateTypeAttr(UsdGeom.Tokens.linear)
        curves.CreateCurveVertexCountsAttr(_integers(hair["sizes"]))
        colors = hair["colors"][:, :3] / np.float32(255)
        curves.CreateDisplayColorPrimvar(_VERTEX).Set(_vectors(colors))
        _bind(curves.GetPrim(), materials.of_vertices(hair["material"]))
        self._points = Channel(curves.CreatePointsAttr(), _vectors)
        self._widths = Channel(curves.CreateWidthsAttr(), _floats)
        self._extent = Channel(curves.CreateExtentAttr(), _vectors)

    def set(self, frame: int, points: Floats, radii: Floats) -> None:
        self._points.set(frame, points)
        self._widths.set(frame, 2 * radii)
        self._extent.set(frame, _bounds(points, float(radii.max())))


class Transform:
    """Places one group."""

    def __init__(self, group: Usd.Prim) -> None:
        frame = UsdGeom.Xformable(group)
        self._place = Channel(frame.AddTranslateOp().GetAttr(), lambda v: Gf.Vec3d(*v.tolist()))
        self._rotation = Channel(frame.AddOrientOp().GetAttr(), lambda v: Gf.Quatf(*v.tolist()))
        self._scale = Channel(frame.AddScaleOp().GetAttr(), lambda v: Gf.Vec3f(*v.tolist()))

    def set(self, frame: int, instances: Json) -> None:
        self._place.set(frame, instances["translations"][0])
        self._rotation.set(frame, instances["rotations"][0])
        self._scale.set(frame, instances["scales"][0])


class Instancer:
    """Its prototypes are the groups that are added under `prototypes`, in that order."""

    def __init__(self, parent: Usd.Prim, name: str) -> None:
        stage = parent.GetStage()
        points = self._points = UsdGeom.PointInstancer.Define(stage, child_path(parent, name))
        scope = UsdGeom.Scope.Define(stage, points.GetPath().AppendChild("Prototypes"))
        self.prototypes = scope.GetPrim()
        self._indices = Channel(points.CreateProtoIndicesAttr(), _integers)
        self._ids: Channel | None = None
        halves = _quaternions(Vt.QuathArray, np.float16)
        floats = _quaternions(Vt.QuatfArray, np.float32)
        self._channels = [
            ("translations", Channel(points.CreatePositionsAttr(), _vectors)),
            ("scales", Channel(points.CreateScalesAttr(), _vectors)),
            # Older readers know only the halves, and newer ones prefer the floats.
            ("rotations", Channel(points.CreateOrientationsAttr(), halves)),
            ("rotations", Channel(points.CreateOrientationsfAttr(), floats)),
        ]

    def set(self, frame: int, instances: Json) -> None:
        ids = instances["ids"]
        self._indices.set(frame, instances.get("prototypes", np.zeros(len(ids), int)))
        for key, channel in self._channels:
            channel.set(frame, instances[key])
        # In growth instances come and go, and motion blur pairs them by their ids.
        if "prototypes" in instances:
            self._ids = self._ids or Channel(self._points.CreateIdsAttr(), Vt.Int64Array.FromNumpy)
            self._ids.set(frame, ids.astype(np.int64))

    def finish(self) -> None:
        paths = [each.GetPath() for each in self.prototypes.GetChildren()]
        self._points.CreatePrototypesRel().SetTargets(paths)
