"""Does one task. Each makes only what is lacking, so it is safe to run again."""

import math
import shutil
from collections.abc import Callable
from pathlib import Path

import bpy

from ...engine.commands import as_argument, ask, resolve
from ...engine.glb import read_glb
from ...engine.plant_file import PlantFile
from ...errors import FlorigenError, reason_of
from ..exports import write_model
from ..montage import CELL, shrink_to_cell, write_film
from ..outputs import move_into_place
from ..pictures import prepare_to_render, render_frame, save_picture
from ..studio import build_studio
from .build_state import Product
from .fingerprints import hash_of_colour_config, hash_of_file, hash_of_input, identify_plant
from .plan import Job, Take, Task
from .workspace import Workspace

# Takes the number of a task's frames that are done, and the number that it has.
Listener = Callable[[int, int], None]

_THUMBNAIL_SAMPLES = 8


def _check_inputs(workspace: Workspace, take: Take) -> None:
    """On a farm, an input may have changed while the task waited."""
    plant, folder = take.plant, workspace.folder
    settings = resolve(plant.source, plant.options, folder)
    key, files = identify_plant(plant.source, plant.options, settings, folder)
    # A species file counts by its values, which the key holds.
    others = {path: known for path, known in take.inputs.items() if folder / path not in files}
    changed = [path for path, known in others.items() if hash_of_input(folder / path) != known]
    if key != plant.key or changed:
        name = changed[0] if changed else plant.source
        raise FlorigenError(f"{name} has changed since the job was checked; run it again")


def _check_blender(job: Job) -> None:
    """A farm's nodes may differ, and their frames would not match."""
    if bpy.app.version_string != job.blender:
        raise FlorigenError(
            f"this is Blender {bpy.app.version_string}, and the job was planned with "
            f"{job.blender}; run `batch --farm` and every task with one version"
        )
    if hash_of_colour_config() != job.colour_config:
        raise FlorigenError(
            "the OCIO config here is not the one that the job was planned with; "
            "run `batch --farm` and every task with one config"
        )


def _deliver_grown(
    workspace: Workspace, key: str, files: dict[tuple[str, str], Path], *, keeps_plant: bool
) -> None:
    """Moves the generator's files into place. `files` are by ending and level of detail."""
    files = {kind: path for kind, path in files.items() if path.exists()}
    if whole := files.get((".glb", "")):
        workspace.note_plant(key, whole)
    for output, product in workspace.grown_outputs(key):
        if path := files.get((output.ending, output.level)):
            workspace.state.deliver(product, Path(shutil.copyfile(path, path.with_name("copy"))))
    if whole and keeps_plant:
        # The poses must be of the very plant that is kept.
        if poses := files.get((".poses", "")):
            move_into_place(poses, workspace.poses_path(key))
        else:
            workspace.poses_path(key).unlink(missing_ok=True)
        move_into_place(whole, workspace.plant_path(key))


def _is_grown(workspace: Workspace, key: str, *, with_poses: bool) -> bool:
    lacks_poses = with_poses and not workspace.poses_path(key).exists()
    return workspace.plant_path(key).exists() and not lacks_poses


def _grow(workspace: Workspace, task: Task, scratch: Path, *, keeps_plant: bool) -> None:
    plant = workspace.plant_of(task)
    with_poses = any(map(workspace.needs_poses, workspace.users_of(plant.key)))
    files = {
        (output.ending, output.level): scratch / f"plant{output.level}{output.ending}"
        for output, _ in workspace.grown_outputs(plant.key)
    }
    if keeps_plant and not _is_grown(workspace, plant.key, with_poses=with_poses):
        files[".glb", ""] = scratch / "plant.glb"
    if not files:
        return
    take = workspace.job.takes[task.take]
    _check_inputs(workspace, take)
    has_gltf = any(ending in (".glb", ".gltf") and not level for ending, level in files)
    # The generator refuses animation that no output can hold, so a .glb is added if one is due
    # later.
    is_thinned = any(each.startswith("--triangles") for each in plant.options)
    may_move = take.timeline.is_moving and not is_thinned
    if not has_gltf and may_move and any(each.holds_all_motion for each in take.outputs):
        files[".glb", ""] = scratch / "plant.glb"
    if with_poses and (".glb", "") in files:
        files[".poses", ""] = scratch / "plant.poses"
    options = [each for each in plant.options if has_gltf or not each.startswith("--triangles")]
    targets = [
        f"--lod={level}={path}" if level else f"--output={path}"
        for (_, level), path in files.items()
    ]
    try:
        ask("generate", as_argument(plant.source), *options, *targets, folder=workspace.folder)
    finally:
        # A level of detail may be refused after the rest is written.
        _deliver_grown(workspace, plant.key, files, keeps_plant=keeps_plant)


def _ensure_plant(workspace: Workspace, task: Task) -> str:
    """Grows the plant if the task that should have was killed. Returns the hash of its file."""
    if not _is_grown(workspace, task.plant, with_poses=workspace.needs_poses(task)):
        with workspace.scratch() as scratch:
            _grow(workspace, task, scratch, keeps_plant=True)
    workspace.note_plant(task.plant, workspace.plant_path(task.plant))
    return workspace.hash_of_plant(task.plant)


def _lacking_with_plant(workspace: Workspace, task: Task) -> tuple[list[Product], PlantFile | None]:
    """Returns what the task must make, and exactly the plant that those products are keyed by."""
    take, path = workspace.job.takes[task.take], workspace.plant_path(task.plant)
    if workspace.length_of(take) and not workspace.lacking(task):
        return [], None
    _check_inputs(workspace, take)
    known = _ensure_plant(workspace, task)
    products, plant = workspace.lacking(task), read_glb(path)
    if {hash_of_file(path), workspace.hash_of_plant(task.plant)} != {known}:
        raise FlorigenError("another node has grown a different plant; run the job again")
    return products, plant


def _export(workspace: Workspace, task: Task, scratch: Path) -> None:
    products, plant = _lacking_with_plant(workspace, task)
    if products and plant:
        shot = workspace.shot_of(workspace.job.takes[task.take])
        output = workspace.folder / products[0].path
        poses = workspace.poses_path(task.plant)
        *beside, made = write_model(plant, shot, scratch / output.name, output, poses)
        workspace.state.deliver(products[0], made, beside)


def _make_quick(scene: bpy.types.Scene) -> None:
    """Lowers the settings, for a frame that is only a thumbnail."""
    render = scene.render
    share = math.ceil(100 * CELL / max(render.resolution_x, render.resolution_y))
    render.resolution_percentage = min(share, render.resolution_percentage)
    render.use_motion_blur = False
    scene.cycles.samples = min(scene.cycles.samples, _THUMBNAIL_SAMPLES)


def _render(workspace: Workspace, task: Task, scratch: Path, listener: Listener) -> None:
    take = workspace.job.takes[task.take]
    products, plant = _lacking_with_plant(workspace, task)
    if not products or not plant:
        return
    thumbnail = workspace.thumbnail_of(take)
    by_frame: dict[int, list[Product]] = {}
    for product in sorted(products, key=lambda each: each.frame):
        by_frame.setdefault(product.frame, []).append(product)
    shot = workspace.shot_of(take)
    scene = build_studio(plant, shot)
    has_passes = any(output.ending == ".exr" for output in take.outputs)
    prepare_to_render(scene, shot.device, has_passes=has_passes)
    scene.render.use_persistent_data |= len(by_frame) > 1
    # A thumbnail alone comes last, since it lowers the settings.
    frames = sorted(by_frame, key=lambda frame: by_frame[frame] == [thumbnail])
    for done, frame in enumerate(frames):
        listener(done, len(frames))
        if by_frame[frame] == [thumbnail]:
            _make_quick(scene)
        render_frame(scene, frame)
        for product in by_frame[frame]:
            path = scratch / f"picture{Path(product.path).suffix.lower()}"
            save_picture(scene, path)
            if product == thumbnail:
                shrink_to_cell(path)
            workspace.state.deliver(product, path)


def _assemble(workspace: Workspace, task: Task, scratch: Path) -> None:
    take = workspace.job.takes[task.take]
    if films := workspace.lacking(task):
        frames = workspace.film_frames(take)
        if missing := workspace.state.lacking(frames):
            raise FlorigenError(
                f"{len(missing)} of its frames are missing, from frame {missing[0].frame}"
            )
        pictures = [workspace.folder / each.path for each in frames]
        write_film(pictures, take.timeline.fps, scratch / "film.mp4")
        for film in films:
            shutil.copyfile(scratch / "film.mp4", scratch / "copy")
            workspace.state.deliver(film, scratch / "copy")
    own = workspace.own_frames(take)
    shutil.rmtree((workspace.folder / own[0].path).parent, ignore_errors=True)
    for frame in own:
        workspace.state.forget(frame)


def perform(workspace: Workspace, task: Task, listener: Listener) -> str | None:
    """Returns the cause if it fails, which it also keeps for the manifest."""
    cause = None
    try:
        _check_blender(workspace.job)
        with workspace.scratch() as scratch:
            if task.kind == "grow":
                _grow(workspace, task, scratch, keeps_plant=bool(workspace.users_of(task.plant)))
            elif task.kind == "export":
                _export(workspace, task, scratch)
            elif task.kind == "render":
                _render(workspace, task, scratch, listener)
            else:
                _assemble(workspace, task, scratch)
    except (FlorigenError, OSError, RuntimeError, MemoryError) as error:
        cause = reason_of(error) or type(error).__name__
    workspace.note_failure(task, cause)
    return cause
