"""Drivers that copy one property. They need no Python, and so run in any Blender."""

import bpy


def driver_of(owner: bpy.types.ID, path: str, index: int = 0) -> bpy.types.FCurve | None:
    return owner.animation_data and owner.animation_data.drivers.find(path, index=index)


def source_of(curve: bpy.types.FCurve | None) -> tuple[bpy.types.ID | None, str]:
    """The data-block and the path that it copies, or (None, "") if it does something else."""
    if not curve or curve.driver.type != "AVERAGE" or len(curve.driver.variables) != 1:
        return None, ""
    target = curve.driver.variables[0].targets[0]
    return target.id, target.data_path


def drive(
    owner: bpy.types.ID, path: str, index: int, source: bpy.types.Object | None, key: str
) -> bpy.types.FCurve:
    """Makes a property copy the source's at the path `key`, unless it does so already."""
    if (curve := driver_of(owner, path, index)) is None:
        curve = owner.animation_data_create().drivers.new(path, index=index)
        curve.keyframe_points.clear()
        curve.driver.type = "AVERAGE"
        curve.driver.variables.new()
    if source_of(curve) != (source, key):
        target = curve.driver.variables[0].targets[0]
        target.id, target.data_path = source, key
        curve.driver.is_valid = curve.is_valid = True
    return curve
