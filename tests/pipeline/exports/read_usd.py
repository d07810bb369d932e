"""Reads a file with usd-core, in a process that has no Blender.

read_usd.py FILE OUT.npz FRAME ... saves the points in the world of each mesh and of all hair,
and prints what the stage holds, with its triangles and their area at each frame.
"""

import json
import sys
from collections import Counter

import numpy as np
from pxr import Usd, UsdGeom, UsdShade, UsdUtils, UsdValidation


def placed(points, matrices):
    matrices = np.array(matrices).reshape(-1, 4, 4)
    return (points @ matrices[:, :3, :3] + matrices[:, 3:, :3]).reshape(-1, 3)


def _instancer_of(group):
    return UsdGeom.PointInstancer(group.GetParent().GetParent())


def matrices_of(prim, frame, cache):
    """One for each copy that has a size."""
    group = prim.GetParent()
    while group.GetPath().pathElementCount > 2 and not _instancer_of(group):
        group = group.GetParent()
    if group.GetPath().pathElementCount <= 2:
        return np.reshape(cache.GetLocalToWorldTransform(prim), (1, 4, 4))
    instancer = _instancer_of(group)
    own = instancer.GetPrototypesRel().GetTargets().index(group.GetPath())
    if (key := instancer.GetPath()) not in cache.copies:
        cache.copies[key] = (
            np.reshape(instancer.ComputeInstanceTransformsAtTime(frame, frame), (-1, 4, 4)),
            np.array(instancer.GetProtoIndicesAttr().Get(frame)),
        )
    matrices, indices = cache.copies[key]
    inner, _ = cache.ComputeRelativeTransform(prim, group)
    matrices = np.array(inner) @ matrices[(indices == own) & matrices[:, :3, :3].any(axis=(1, 2))]
    # In a scene, the instancer is itself part of a plant that has copies.
    return (matrices[:, None] @ matrices_of(instancer.GetPrim(), frame, cache)).reshape(-1, 4, 4)


def clouds_at(stage, frame):
    cache = UsdGeom.XformCache(frame)
    cache.copies = {}
    for prim in stage.Traverse():
        if shape := UsdGeom.PointBased(prim):
            points = np.array(shape.GetPointsAttr().Get(frame))
            kind = "hair" if prim.IsA(UsdGeom.BasisCurves) else "mesh"
            yield (
                f"{frame} {kind} {prim.GetPath()}",
                placed(points, matrices_of(prim, frame, cache)),
            )


def surfaces_at(stage, frame):
    """The triangles of each mesh in the world, by copy; and the normals at their corners."""
    cache = UsdGeom.XformCache(frame)
    cache.copies = {}
    for mesh in filter(None, map(UsdGeom.Mesh, stage.Traverse())):
        assert set(mesh.GetFaceVertexCountsAttr().Get(frame)) == {3}
        corners = np.array(mesh.GetFaceVertexIndicesAttr().Get(frame))
        points, normals = (
            np.array(each.Get(frame))[corners].reshape(-1, 3, 3)
            for each in (mesh.GetPointsAttr(), mesh.GetNormalsAttr())
        )
        triangles = placed(points.reshape(-1, 3), matrices_of(mesh.GetPrim(), frame, cache))
        yield triangles.reshape(-1, 3, 3), points, normals


def sides(triangles):
    return np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2


def measure(stage, frame):
    """`facing` is the mean cosine between the normals and their faces."""
    world, own, normals = map(np.concatenate, zip(*surfaces_at(stage, frame), strict=True))
    facing = (sides(own) * normals.mean(axis=1)).sum() / np.linalg.norm(sides(own), axis=1).sum()
    area = np.linalg.norm(sides(world), axis=1).sum()
    return {"triangles": len(world), "area": float(area), "facing": float(facing)}


def tints_at(stage, frame):
    """What multiplies the colour map of each mesh, by its path."""
    for prim in filter(UsdGeom.Mesh, stage.Traverse()):
        material = UsdShade.MaterialBindingAPI(prim).ComputeBoundMaterial()[0].GetPrim()
        if (texture := material.GetChild("diffuseColor")).IsValid():
            yield str(prim.GetPath()), list(texture.GetAttribute("inputs:scale").Get(frame))[:3]


def main(path, out, *frames):
    stage = Usd.Stage.Open(path)
    np.savez(out, **dict(each for frame in frames for each in clouds_at(stage, int(frame))))
    validators = UsdValidation.ValidationRegistry().GetOrLoadAllValidators()
    # usd-core comes without the definitions of the standard shaders.
    validators = [each for each in validators if "ShaderSdr" not in each.GetMetadata().name]
    shapes = [prim for prim in stage.Traverse() if prim.IsA(UsdGeom.Gprim)]
    bound = [UsdShade.MaterialBindingAPI(prim).ComputeBoundMaterial()[0] for prim in shapes]
    _, assets, missing = UsdUtils.ComputeAllDependencies(path)
    faults = UsdValidation.ValidationContext(validators).Validate(stage)
    facts = {
        "types": Counter(prim.GetTypeName() for prim in stage.Traverse()),
        "faults": [fault.GetMessage() for fault in faults],
        "unshaded": sum(not each or not each.ComputeSurfaceSource()[0] for each in bound),
        "surfaces": [measure(stage, int(frame)) for frame in frames],
        "tints": [dict(tints_at(stage, int(frame))) for frame in frames],
        "maps": len(assets),
        "normal maps": sum(prim.GetName() == "normal" for prim in stage.Traverse()),
        "missing": missing,
        "time": [stage.GetStartTimeCode(), stage.GetEndTimeCode(), stage.GetTimeCodesPerSecond()],
    }
    print(json.dumps(facts))


main(*sys.argv[1:])
