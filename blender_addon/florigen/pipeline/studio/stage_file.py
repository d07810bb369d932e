"""An artist's own .blend as the stage."""

import os
from collections import defaultdict
from pathlib import Path

import bpy

from ...errors import InputError, reason_of
from ...nodes.clock import scene_fps
from .shot import Timeline
from .trust import check_code, stop_simulations

# The object of the stage at which the plant stands.
MARK = "Florigen plant"


def _used_by(scene: bpy.types.Scene) -> list[bpy.types.ID]:
    """The scene, and every data-block that it needs."""
    needs = defaultdict(list)
    for block, users in bpy.data.user_map().items():
        for user in users:
            needs[user].append(block)
    found = [scene]
    for user in found:
        found += needs.pop(user, ())
    return list(dict.fromkeys(found))


def _check_files(blocks: list[bpy.types.ID]) -> None:
    """Refuses missing links and textures, which Blender would leave out or render as magenta."""
    for block in blocks:
        if block.is_missing:
            raise InputError(f'"{block.name}" is missing from its library {block.library.filepath}')
        tree = block if isinstance(block, bpy.types.NodeTree) else getattr(block, "node_tree", None)
        for node in tree.nodes if tree else ():
            image = getattr(node, "image", None)
            is_shown = not node.mute and any(each.is_linked for each in node.outputs)
            if is_shown and image and image.source == "FILE" and not image.packed_file:
                path = bpy.path.abspath(image.filepath, library=image.library)
                if not os.path.isfile(path):
                    raise InputError(f'the image {image.filepath} of "{block.name}" is missing')


def open_stage(path: Path, *, is_trusted: bool) -> bpy.types.Scene:
    """An untrusted file runs none of its code, and is refused if it needs that."""
    stopped: list[str] = []

    @bpy.app.handlers.persistent  # type: ignore[untyped-decorator]
    def before_evaluating(*_: object) -> None:
        stopped.extend(() if is_trusted else stop_simulations())

    bpy.app.handlers.load_post.append(before_evaluating)
    try:
        bpy.ops.wm.open_mainfile(filepath=str(path), load_ui=False, use_scripts=is_trusted)
        blocks = _used_by(scene := bpy.context.scene)
        check_code(blocks, stopped, is_trusted=is_trusted)
        _check_files(blocks)
    except (RuntimeError, InputError) as error:
        raise InputError(f"--stage {path}: {reason_of(error)}") from None
    finally:
        bpy.app.handlers.load_post.remove(before_evaluating)
    scene.render.engine = "CYCLES"
    # The active collection may be one that is hidden.
    bpy.context.view_layer.active_layer_collection = bpy.context.view_layer.layer_collection
    return scene


def timeline_of_stage(scene: bpy.types.Scene) -> Timeline:
    first, last = scene.frame_start, scene.frame_end
    return Timeline(first, last - first + 1, scene_fps(scene), scene.frame_current, is_moving=True)


def files_of_open_stage() -> list[Path]:
    """The libraries and images that it needs."""
    used = {Path(each) for each in bpy.utils.blend_paths(absolute=True, packed=False)}
    return sorted(each for each in used if each.is_file())
