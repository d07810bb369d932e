"""Reads a file with usd-core, in a process that has no Blender.

read_usd.py FILE OUT.npz FRAME ... saves the points in the world of each mesh and of all hair,
and prints what the stage holds.
"""

import json
import sys
from collections import Counter

import numpy as np
from pxr import Usd, UsdGeom, UsdShade, UsdUtils, UsdValidation


def placed(points, matrices):
    matrices = np.array(matrices).reshape(-1, 4, 4)
    return (points @ matrices[:, :3, :3] + matrices[:, 3:, :3]).reshape(-1, 3)


def matrices_of(prim, frame, cache):
    """One for each copy that has a size."""
    group = prim.GetParent()
    instancer = UsdGeom.PointInstancer(group.GetParent().GetParent())
    if not instancer:
        return cache.GetLocalToWorldTransform(prim)
    own = instancer.GetPrototypesRel().GetTargets().index(group.GetPath())
    if (key := instancer.GetPath()) not in cache.copies:
        cache.copies[key] = (
            np.reshape(instancer.ComputeInstanceTransformsAtTime(frame, frame), (-1, 4, 4)),
            np.array(instancer.GetProtoIndicesAttr().Get(frame)),
        )
    matrices, indices = cache.copies[key]
    return matrices[(indices == own) & matrices[:, :3, :3].any(axis=(1, 2))]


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
        "maps": len(assets),
        "missing": missing,
        "time": [stage.GetStartTimeCode(), stage.GetEndTimeCode(), stage.GetTimeCodesPerSecond()],
    }
    print(json.dumps(facts))


main(*sys.argv[1:])
