"""Regenerates plants in the background. A slow edit shows a draft until editing pauses.

An edit is pending until it has grown, so a root's recipe always describes what a render shows.
"""

import math
import time
import traceback
from collections.abc import Iterator, Sequence
from concurrent import futures
from contextlib import contextmanager
from dataclasses import dataclass, field

import bpy
from mathutils import Matrix

from ..engine.commands import history_options, read_result
from ..engine.plant_file import PlantFile, is_scene
from ..engine.resident import ResidentRun
from ..errors import FlorigenError, InputError, LossHandler, describe_losses, warn_of_losses
from ..importer.stand_in import has_stand_in
from ..ownership import exists, removing_unused
from .contacts import COLLIDERS, named_objects
from .drafts import DRAFT_KEY, draft_parts_of, drop_draft
from .floor import falling_options, sheds
from .followed_objects import note_followed
from .history import stored_history
from .importing import Import
from .obj_export import world_matrix
from .plant_object import (
    is_in_object_mode,
    meshing_for,
    next_space,
    parts_of,
    require_object_mode,
)
from .recipe import Recipe, check_editable, pending_recipe, store_pending, stored_recipe
from .scene_wind import check_settable

ORIGINAL_KEY = "florigen_variation_of"
_IDLE_TIME = 0.25  # s without an edit, after which the full plant is imported
_TICK, _SLICE = 0.002, 0.025  # s between two polls, and s of importing at a time
_MOST_RUNS = 2
_HAIR_AT_DRAFT = 0.1
_DRAFT_TRIANGLES = 100_000
_GENERATING = 0.75  # of the progress bar

# It touches nothing of Blender's.
_reader = futures.ThreadPoolExecutor(1)


class _NeedsConsentError(InputError):
    """The edit would drop work of the artist's."""


class _Attempt:
    """A run of the generator, and then the import of its file."""

    def __init__(self, recipe: Recipe, draft_options: list[str]) -> None:
        self.recipe, self.is_draft = recipe, bool(draft_options)
        self.run = ResidentRun()
        self._reading: futures.Future[PlantFile] | None = None
        self.importing: Import | None = None
        self.paused_at = math.inf

    def progress(self) -> tuple[float, str]:
        if self.importing:
            return _GENERATING + (1 - _GENERATING) * self.importing.share, "importing"
        share, stage = self.run.progress()
        return _GENERATING * share, stage

    def _read(self) -> PlantFile:
        file = read_result(self.run)
        # Here, since removing large files takes time too.
        for path in self.run.folder.glob("*.glb"):
            path.unlink()
        return file

    def file(self) -> PlantFile | None:
        """Reads the result of a run that is over, on a thread. None until that is done."""
        if not self._reading:
            self._reading = _reader.submit(self._read)
        return self._reading.result() if futures.wait([self._reading], _TICK).done else None

    def close(self) -> None:
        if self._reading:
            futures.wait([self._reading])
        self.run.close()
        if self.importing:
            self.importing.discard()


@dataclass
class _Edit:
    root: bpy.types.Object
    recipe: Recipe
    shows_hair: bool = False
    changed_at: float = field(default_factory=time.monotonic)
    drafted: Recipe | None = None
    attempt: _Attempt | None = None
    error: str = ""
    needs_consent: bool = False
    accepted_losses: str = ""
    pushes_undo: bool = True  # whether finishing it pushes an undo step
    shown: tuple[float, str] | None = None  # the progress that the panel last drew

    def is_importing(self) -> bool:
        return bool(self.attempt and self.attempt.importing) and is_in_object_mode(self.root)

    def on_losses(self, plant: str, losses: Sequence[str]) -> None:
        if (message := describe_losses(plant, losses)) != self.accepted_losses:
            raise _NeedsConsentError(message)

    def stop(self) -> None:
        if self.attempt:
            self.attempt.close()
        self.attempt = None


# By the root's session_uid.
_edits: dict[int, _Edit] = {}
# A step is pushed a tick after its edit, so that Blender draws the plant first.
_due_undo_steps: list[str] = []
# The plants that were changed in place since our last undo step. Undo restores only the data-blocks
# that differ between two steps, so it may leave some of theirs as they are.
_changed_since_undo_step: set[int] = set()


def recipe_of(root: bpy.types.Object) -> Recipe:
    """The plant's recipe, including the edits that have not grown yet."""
    edit = _edits.get(root.session_uid)
    return edit.recipe.at_scene_rate() if edit else pending_recipe(root) or stored_recipe(root)


def error_of(root: bpy.types.Object) -> str:
    edit = _edits.get(root.session_uid)
    return edit.error if edit else ""


def needs_consent(root: bpy.types.Object) -> bool:
    """Whether its error names work of the artist's that the edit would drop."""
    edit = _edits.get(root.session_uid)
    return bool(edit and edit.error and edit.needs_consent)


def consent(root: bpy.types.Object) -> None:
    if needs_consent(root):
        edit = _edits[root.session_uid]
        edit.accepted_losses = edit.error
        grow(root, edit.recipe, wait=False)


def progress_of(root: bpy.types.Object) -> tuple[float, str] | None:
    """The fraction that is done and the name of the stage, or None if the plant is not growing."""
    edit = _edits.get(root.session_uid)
    if edit is None or edit.error:
        return None
    if edit.attempt is None:
        return 0, "waiting"
    share, stage = edit.attempt.progress()
    if edit.attempt.importing and not is_in_object_mode(root):
        return share, "waiting for Object Mode"
    return share, f"draft: {stage}" if edit.attempt.is_draft else stage


def is_busy() -> bool:
    return bool(_due_undo_steps) or any(not edit.error for edit in _edits.values())


def _drop_draft(root: bpy.types.Object) -> None:
    if draft_parts_of(root):
        with removing_unused([]):
            drop_draft(root)


def cancel(root: bpy.types.Object | None = None) -> None:
    """Forgets the edits of one plant, or of all, with their drafts. The finished plant stays."""
    roots = [root] if root else [edit.root for edit in _edits.values()]
    if not root:
        _due_undo_steps.clear()
    for key in [root.session_uid] if root else list(_edits):
        if edit := _edits.pop(key, None):
            edit.stop()
    for each in filter(exists, roots):
        store_pending(each, None)
        _drop_draft(each)


def resume(root: bpy.types.Object, *, pushes_undo: bool = True) -> None:
    """Goes on with an edit that was saved, copied or restored by undo before it had grown."""
    is_stale = not pushes_undo and root.session_uid in _changed_since_undo_step
    # Format 1 could hold a draft as the plant itself.
    if root.session_uid not in _edits and (is_stale or pending_recipe(root) or root.get(DRAFT_KEY)):
        _changed_since_undo_step.discard(root.session_uid)
        grow(root, recipe_of(root), wait=False)
        _edits[root.session_uid].pushes_undo = pushes_undo


def finish_now(root: bpy.types.Object | None = None) -> None:
    """Grows the edits of one plant, or of all. One that cannot grow yet stays pending."""
    for edit in [each for each in _edits.values() if root in (None, each.root)]:
        if not exists(edit.root) or edit.error:
            continue
        edit.stop()
        edit.drafted = edit.recipe
        if is_in_object_mode(edit.root):
            with _reporting(edit, edit.recipe):
                _grow_now(edit.root, edit.recipe, edit.on_losses)
        _drop_draft(edit.root)


def end_runs() -> None:
    """Stops the generators when Blender quits. It touches no data, which may be gone already."""
    for edit in _edits.values():
        if edit.attempt:
            edit.attempt.run.close()


def _grow_now(root: bpy.types.Object, recipe: Recipe, on_losses: LossHandler) -> None:
    with ResidentRun() as run:
        _start_growing(run, recipe, root)
        file = read_result(run)
    if edit := _edits.get(root.session_uid):
        edit.stop()
    Import(file, root, recipe).finish(on_losses)
    cancel(root)


def grow(root: bpy.types.Object, recipe: Recipe, *, wait: bool, shows_hair: bool = False) -> None:
    """Regenerates the plant from the recipe, now or in the background."""
    check_editable(root)
    recipe = recipe.without_deleted()
    check_settable(list(recipe.asked_wind()))
    if wait:
        require_object_mode(root, "regenerated")
        _grow_now(root, recipe, warn_of_losses)
        return
    store_pending(root, recipe)
    edit = _edits.setdefault(root.session_uid, _Edit(root, recipe))
    edit.recipe, edit.shows_hair, edit.error = recipe, shows_hair, ""
    edit.changed_at, edit.pushes_undo = time.monotonic(), True
    # Only the run after a draft is stopped. Any other finishes, or nothing would show while a
    # slider moves.
    if edit.attempt and edit.attempt.recipe is edit.drafted:
        edit.stop()
    if not bpy.app.timers.is_registered(tick):
        bpy.app.timers.register(tick, persistent=True)


def space_of(root: bpy.types.Object, recipe: Recipe) -> Matrix:
    """The matrix from the plant's metres to the world. A variation uses its original's."""
    root = root.get(ORIGINAL_KEY) or root
    return world_matrix(root) @ next_space(root, recipe)


def _start_growing(
    run: ResidentRun, recipe: Recipe, root: bpy.types.Object, options: Sequence[str] = ()
) -> None:
    # Exporting the ground takes too long for the litter of a still draft.
    has_floor = sheds(recipe) and (not options or recipe.at(("animation", "animate")))
    # Asked for only when needed, since Blender must first evaluate the scene.
    space = space_of(root, recipe) if recipe.links or has_floor else Matrix()
    floor = (
        falling_options(recipe, run.folder, space, named_objects(root, COLLIDERS))
        if has_floor
        else []
    )
    # A draft has no use for a new history.
    history = history_options(run, stored_history(root), keeps_new=not options)
    run.keys |= meshing_for(root)
    recipe.start_growing(run, space, [*floor, *history, *options])
    note_followed(root, recipe, space)


def _is_quick(edit: _Edit) -> bool:
    """Whether the plant itself comes about as soon as a draft would."""
    root, recipe, parts = edit.root, edit.recipe, parts_of(edit.root)
    if not parts or draft_parts_of(root) or recipe.values["quality"] != "preview":
        return False
    if is_scene(recipe.values) or recipe.at(("animation", "animate")) or edit.shows_hair:
        return False
    has_hair = any(each.type == "CURVES" for each in parts.all_objects)
    return not has_hair and recipe.grows_as(stored_recipe(root))


def _draft_options(edit: _Edit) -> list[str]:
    """The options that make a draft. A plant that none would speed up has no draft."""
    if has_stand_in(edit.root) or _is_quick(edit):
        return []
    values = edit.recipe.values
    options = ["--quality=draft"] * (values["quality"] != "draft")
    if is_scene(values):
        return options
    if edit.shows_hair and options:
        return [*options, f"--set=hair.at_draft={_HAIR_AT_DRAFT}"]
    is_still = not edit.recipe.at(("animation", "animate"))
    return options + [f"--triangles={_DRAFT_TRIANGLES}"] * is_still


def _start(edit: _Edit) -> None:
    options = [] if edit.drafted is edit.recipe else _draft_options(edit)
    edit.attempt = _Attempt(edit.recipe, options)
    _start_growing(edit.attempt.run, edit.recipe, edit.root, options)


def _advance(edit: _Edit, attempt: _Attempt) -> None:
    # The full plant grows meanwhile, but importing it would make a slider stutter.
    is_early = attempt.recipe is edit.drafted and time.monotonic() < edit.changed_at + _IDLE_TIME
    if not attempt.run.is_over() or not (file := attempt.file()) or is_early:
        return
    if not attempt.importing:
        attempt.importing = Import(file, edit.root, attempt.recipe, is_draft=attempt.is_draft)
    # New data makes Blender redraw. Where that is slow, the import still gets half of the time.
    seconds = max(_SLICE, time.monotonic() - attempt.paused_at)
    is_done = attempt.importing.advance(seconds, edit.on_losses)
    attempt.paused_at = time.monotonic()
    if not is_done:
        return
    if attempt.importing.was_in_place:
        _changed_since_undo_step.add(edit.root.session_uid)
    edit.stop()
    edit.drafted = attempt.recipe
    if attempt.recipe is edit.recipe and not attempt.is_draft:
        cancel(edit.root)
        if not is_busy() and edit.pushes_undo:
            _due_undo_steps.append("Grow Plant")


def push_undo(name: str) -> None:
    """Pushes an undo step, which Blender does not do for work done in a timer."""
    if windows := bpy.context.window_manager.windows:
        with bpy.context.temp_override(window=windows[0]):
            bpy.ops.ed.undo_push(message=name)
    _changed_since_undo_step.clear()


def redraw() -> None:
    for window in bpy.context.window_manager.windows:
        for area in (each for each in window.screen.areas if each.type == "VIEW_3D"):
            for region in (each for each in area.regions if each.type == "UI"):
                region.tag_redraw()


@contextmanager
def _reporting(edit: _Edit, recipe: Recipe) -> Iterator[None]:
    try:
        yield
    # Any error that escaped would end the timer, and the edit would wait for ever.
    except Exception as error:
        if not isinstance(error, FlorigenError | OSError):
            traceback.print_exc()
        edit.stop()
        if recipe is edit.recipe:
            edit.error = str(error) or repr(error)
            edit.needs_consent = isinstance(error, _NeedsConsentError)
            _drop_draft(edit.root)


def _work_on(edit: _Edit) -> None:
    if edit.attempt:
        with _reporting(edit, edit.attempt.recipe):
            _advance(edit, edit.attempt)
    # The next run starts at once, so that it overlaps with Blender's drawing of the last result.
    is_waiting = edit.root.session_uid in _edits and not edit.attempt and not edit.error
    if is_waiting and sum(bool(each.attempt) for each in _edits.values()) < _MOST_RUNS:
        with _reporting(edit, edit.recipe):
            _start(edit)


def tick() -> float | None:
    """Does a little of the work, and returns the seconds until it should be called again."""
    # A render reads the scene from another thread.
    if bpy.app.is_job_running("RENDER"):
        return _IDLE_TIME
    while _due_undo_steps:
        push_undo(_due_undo_steps.pop())
    has_news = False
    for key, edit in list(_edits.items()):
        if not exists(edit.root):
            _edits.pop(key).stop()
            continue
        _work_on(edit)
        progress = progress_of(edit.root)
        has_news |= progress != edit.shown
        edit.shown = progress
    # Only on news, since drawing the panel takes time from the generator.
    if has_news or not is_busy():
        redraw()
    if any(edit.is_importing() for edit in _edits.values()):
        return 0
    return _TICK if is_busy() else None
