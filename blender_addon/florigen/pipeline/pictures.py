"""Renders the open scene in Cycles, and saves what it made."""

from pathlib import Path

import bpy

from ..errors import FlorigenError, InputError
from .compatibility import choose_format, compositor_of, drop_texture_cache
from .outputs import written_by_blender

FORMATS = {".png": "PNG", ".jpg": "JPEG", ".jpeg": "JPEG", ".exr": "OPEN_EXR_MULTILAYER"}
_GPU_KINDS = ("OPTIX", "CUDA", "HIP", "METAL", "ONEAPI")
_PASSES = ("z", "normal", "cryptomatte_object", "cryptomatte_material", "cryptomatte_asset")


def _turn_on_gpus() -> bool:
    """Enables the GPUs of the kind that the artist chose, or else of the best kind present."""
    preferences = bpy.context.preferences.addons["cycles"].preferences
    built = {entry[0] for entry in preferences.get_device_types(bpy.context)}
    for kind in (preferences.compute_device_type, *_GPU_KINDS):
        if kind == "NONE" or kind not in built:
            continue
        if gpus := [each for each in preferences.get_devices_for_type(kind) if each.type == kind]:
            if kind != preferences.compute_device_type or not any(each.use for each in gpus):
                preferences.compute_device_type = kind
                for gpu in gpus:
                    gpu.use = True
            return True
    return False


def choose_device(scene: bpy.types.Scene, device: str) -> None:
    has_gpu = device != "cpu" and _turn_on_gpus()
    if device == "gpu" and not has_gpu:
        raise InputError("--device gpu: Cycles finds none here; give auto or cpu")
    scene.cycles.device = "GPU" if has_gpu else "CPU"


def drop_stamps(scene: bpy.types.Scene) -> None:
    """Keeps the machine's name and paths out of a picture, and the time unless it is burnt in."""
    times = () if scene.render.use_stamp else ("date", "render_time", "memory")
    for name in ("hostname", "filename", *times):
        setattr(scene.render, f"use_stamp_{name}", False)


def _mute_outputs() -> None:
    """Stops an artist's stage from writing files of its own at each render."""
    for scene in bpy.data.scenes:
        render = scene.render
        # A stereo view would add its suffix to the picture's path.
        render.use_sequencer = render.use_multiview = render.use_render_cache = False
        drop_texture_cache(render)
    for tree in filter(None, (*map(compositor_of, bpy.data.scenes), *bpy.data.node_groups)):
        for node in tree.nodes:
            if node.type == "OUTPUT_FILE":
                node.mute = True


def prepare_to_render(scene: bpy.types.Scene, device: str, *, has_passes: bool) -> None:
    choose_device(scene, device)
    drop_stamps(scene)
    _mute_outputs()
    if has_passes:
        for layer in scene.view_layers:
            for name in _PASSES:
                setattr(layer, f"use_pass_{name}", True)


def render_now(scene: bpy.types.Scene, *, animation: bool = False) -> None:
    if bpy.ops.render.render(animation=animation, scene=scene.name) != {"FINISHED"}:
        raise FlorigenError("the render was cancelled")


def render_frame(scene: bpy.types.Scene, frame: int) -> None:
    # `frame_set` would also pose the plant for a viewport.
    scene.frame_current = frame
    render_now(scene)


def save_picture(scene: bpy.types.Scene, path: Path) -> None:
    """Saves the last render, in the format that the path's ending names."""
    settings, kind = scene.render.image_settings, FORMATS[path.suffix.lower()]
    choose_format(settings, kind)
    settings.color_mode = "RGBA" if scene.render.film_transparent and kind != "JPEG" else "RGB"
    settings.quality = 85
    if kind == "PNG":
        settings.color_depth = "8"
    elif kind != "JPEG":
        # Depth and Cryptomatte stay in full floats.
        settings.color_depth, settings.exr_codec = "16", "ZIP"
    result = next(image for image in bpy.data.images if image.type == "RENDER_RESULT")
    with written_by_blender(path):
        result.save_render(str(path), scene=scene)
