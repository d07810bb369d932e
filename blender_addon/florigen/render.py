"""Renders or saves a plant on the stage."""

import os
import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path

import bpy

from .compatibility import choose_video
from .errors import FlorigenError, InputError
from .generator import generate, is_in_own_units
from .outputs import check_output, replacing
from .plant_file import PlantFile
from .roots import place_plant
from .stage import build_stage
from .stage.film import set_up_timeline
from .stage.shot import Shot

_FORMATS = {".png": "PNG", ".jpg": "JPEG", ".jpeg": "JPEG", ".exr": "OPEN_EXR"}
_FILM = ".mp4"
_GRAMMAR_SIZE = 4


def _generate_for_stage(plant: str, options: Sequence[str]) -> PlantFile:
    """A grammar in its own units can be a thousand tall, so it gets a size to suit the grass."""
    if not is_in_own_units(plant, options):
        return generate(plant, options)
    return generate(plant, [*options, f"--set=grammar.size={_GRAMMAR_SIZE}"])


def _set_stage(file: PlantFile, shot: Shot) -> bpy.types.Scene:
    frames = file.animation.frames if file.animation else 1
    if shot.frame is not None and shot.frame > frames:
        raise InputError(f"--frame {shot.frame}: must be from 1 to {frames}, the shot's last")
    # Not the factory's settings, which would turn off this add-on while it runs.
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    scene = bpy.context.scene
    if file.animation:
        set_up_timeline(scene, file.animation)
    scene.frame_set(shot.frame or (frames + 1) // 2)
    build_stage(scene, place_plant(file), file, shot)
    return scene


def _render(*, animation: bool) -> None:
    if bpy.ops.render.render(animation=animation) != {"FINISHED"}:
        raise FlorigenError("the render was cancelled")


def _render_film(scene: bpy.types.Scene, path: Path) -> None:
    render = scene.render
    choose_video(render.image_settings)
    render.ffmpeg.format, render.ffmpeg.codec = "MPEG4", "H264"
    render.ffmpeg.constant_rate_factor = "HIGH"
    # Blender would read # and {} in the folder's name as patterns.
    with tempfile.TemporaryDirectory(prefix="florigen-") as folder:
        render.filepath = os.path.join(folder, f"film{_FILM}")
        _render(animation=True)
        shutil.move(render.filepath, path)


def render_plant(plant: str, options: Sequence[str], output: Path, shot: Shot) -> None:
    """Replaces Blender's open file with the stage. `options` are the generator's."""
    check_output(output, [*_FORMATS, _FILM])
    is_film = output.suffix.lower() == _FILM
    if is_film and shot.size and (shot.size[0] % 2 or shot.size[1] % 2):
        raise InputError(f"--size {shot.size[0]}x{shot.size[1]}: a film's sides must be even")
    file = _generate_for_stage(plant, options)
    if is_film and not file.animation:
        raise InputError(f"-o {output}: a film needs --animate")
    scene = _set_stage(file, shot)
    with replacing(output) as temporary:
        if is_film:
            _render_film(scene, temporary)
            return
        scene.render.image_settings.file_format = _FORMATS[output.suffix.lower()]
        scene.render.image_settings.color_mode = "RGB"
        scene.render.image_settings.quality = 85
        _render(animation=False)
        bpy.data.images["Render Result"].save_render(str(temporary), scene=scene)


def export_plant(plant: str, options: Sequence[str], output: Path, shot: Shot) -> None:
    """Saves the stage, ready to render. It too replaces Blender's open file."""
    check_output(output, [".blend"])
    _set_stage(_generate_for_stage(plant, options), shot).frame_set(shot.frame or 1)
    with replacing(output) as temporary:
        bpy.ops.wm.save_as_mainfile(filepath=str(temporary), copy=True, compress=True)
