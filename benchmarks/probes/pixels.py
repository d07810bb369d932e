"""What a file costs up to Cycles' first pixel: a render that is all conversion and BVH building."""

import resource
import time

import bpy
import florigen

from ..measuring import peak_memory
from .timing import time_render, time_to_objects

SCRUBBED = 5


def peak():
    return peak_memory(resource.getrusage(resource.RUSAGE_SELF))


def render_nothing(*, has_motion_blur):
    """The peak memory of an empty Blender that has loaded Cycles."""
    bpy.data.objects.remove(bpy.data.objects["Cube"])
    scene = bpy.context.scene
    scene.render.engine, scene.render.use_motion_blur = "CYCLES", has_motion_blur
    scene.render.resolution_x = scene.render.resolution_y = 16
    scene.cycles.samples, scene.cycles.use_denoising = 1, False
    time_render()
    return peak()


def of_still(path):
    empty = render_nothing(has_motion_blur=False)
    imported = time_to_objects(lambda: florigen.import_plant(path))
    first_pixel = time_render()
    return {"import": imported, "first pixel": first_pixel, "in Blender": peak() - empty}


def of_shot(path, frame):
    empty = render_nothing(has_motion_blur=True)
    imported = time_to_objects(lambda: florigen.import_plant(path))
    bpy.context.scene.frame_set(1)
    start = time.perf_counter()
    for before in range(frame - SCRUBBED, frame):
        bpy.context.scene.frame_set(before + 1)
    pose = (time.perf_counter() - start) / SCRUBBED
    seconds = {"import": imported, "pose": pose, "first pixel": time_render()}
    return seconds | {"in Blender": peak() - empty, "peak": peak()}
