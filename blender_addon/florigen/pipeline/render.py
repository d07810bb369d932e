"""`render` and `export`: one plant, to one picture, sequence, film or model."""

from collections.abc import Mapping, Sequence
from contextlib import closing
from pathlib import Path

from ..engine.commands import as_argument, generate, resolve
from ..engine.outputs import check_room, scratch_beside
from ..engine.plant_file import Json, PlantFile
from ..engine.process import BAD_INPUT
from ..errors import FlorigenError, InputError
from .exports import MODEL_ENDINGS, needs_poses, write_model
from .montage import write_film
from .output_names import Name, with_frames
from .outputs import check_output, move_into_place
from .pictures import FORMATS, prepare_to_render, render_frame, save_picture
from .second_blender import SecondBlender
from .shutdown import MESSAGE_PREFIX
from .studio import build_studio, timeline_of, timing_of
from .studio.shot import Shot, Timeline
from .studio.stage_file import files_of_open_stage, open_stage, timeline_of_stage

FILM = ".mp4"
_SMALLEST_FILM = 16  # one block of H.264
_GRAMMAR_SIZE = 4  # m
SECOND_BLENDER_FLAG = "--is-second-blender"


def find_mismatch(name: Name, shot: Shot, *, is_moving: bool) -> str | None:
    """Why the shot cannot give that output, if it cannot."""
    ending = Path(str(name)).suffix.lower()
    if name.digits and ending not in FORMATS:
        return f"only a {', '.join(FORMATS)} has a file for each frame"
    if (name.digits or ending == FILM) and not is_moving:
        kind = "sequence" if name.digits else "film"
        return f"a {kind} needs --animate, or a --camera that moves"
    if ending == FILM and shot.size and any(n % 2 or n < _SMALLEST_FILM for n in shot.size):
        return (
            f"a film's sides must be even and at least {_SMALLEST_FILM}, "
            f"and --size is {shot.size[0]}x{shot.size[1]}"
        )
    return None


def with_timing(options: Sequence[str], words: Mapping[str, str]) -> list[str]:
    """Adds the shot's length, rate and start to the options."""
    timing = [f"--{key}={words[key]}" for key in ("frames", "fps", "start-frame") if key in words]
    return [*options, *timing]


def _detail_options(shot: Shot) -> list[str]:
    """A scene's detail is for its own camera, and for the size of the picture."""
    if shot.close_up or shot.stage or shot.turn or shot.camera != "still":
        return ["--set=camera.detail=even"]
    options = [f"--set=camera.lens={shot.lens.millimetres}"] if shot.lens else []
    return options + ([f"--set=camera.pixels={max(*shot.size, 16)}"] if shot.size else [])


def options_for_stage(settings: Json, shot: Shot, stage: Timeline | None) -> list[str]:
    """Further options for the generator, for a plant that will stand on the stage."""
    options, timing, grammar = [], timing_of(settings), settings.get("grammar")
    # A grammar in its own units can be a thousand tall, so it gets a size that suits the turf.
    if grammar and grammar["text"] and grammar["scale"] == grammar["size"] == 0:
        options.append(f"--set=grammar.size={_GRAMMAR_SIZE}")
    if stage and timing and not shot.fps and timing.fps != stage.fps:
        options.append(f"--fps={stage.fps}")
    if settings.get("camera", {}).get("detail", "even") != "even":
        options += _detail_options(shot)
    return options


def _generate_for_stage(
    plant: str, options: Sequence[str], output: Path, shot: Shot
) -> tuple[PlantFile, Timeline]:
    settings, stage, inputs = resolve(plant, options), None, [shot.stage, shot.light]
    if shot.stage:
        stage = timeline_of_stage(open_stage(shot.stage, is_trusted=shot.trusts_stage))
        inputs += files_of_open_stage()
    if output.exists() and any(isinstance(each, Path) and output.samefile(each) for each in inputs):
        raise InputError(f"-o {output}: it would overwrite a file of the stage; give another name")
    file = generate(plant, [*options, *options_for_stage(settings, shot, stage)])
    return file, timeline_of(file, shot, stage)


def render_plant(plant: str, options: Sequence[str], output: Path, shot: Shot) -> None:
    """Replaces Blender's open file with the stage. `options` are the generator's."""
    name, ending = with_frames(str(output)), output.suffix.lower()
    check_output(output, [*FORMATS, FILM])
    file, timeline = _generate_for_stage(plant, options, output, shot)
    if mismatch := find_mismatch(name, shot, is_moving=timeline.is_moving):
        raise InputError(f"-o {output}: {mismatch}")
    scene = build_studio(file, shot)
    prepare_to_render(scene, shot.device, has_passes=ending == ".exr")
    frames = timeline.frames if name.digits or ending == FILM else [timeline.still]
    scene.render.use_persistent_data |= len(frames) > 1
    with scratch_beside(output) as scratch:
        pictures = [scratch / f"{frame}{'.png' if ending == FILM else ending}" for frame in frames]
        for frame, picture in zip(frames, pictures, strict=True):
            render_frame(scene, frame)
            save_picture(scene, picture)
            if ending != FILM:
                move_into_place(picture, Path(name.at(frame)))
        if ending == FILM:
            write_film(pictures, timeline.fps, scratch / f"film{FILM}")
            move_into_place(scratch / f"film{FILM}", output)


def export_in_second_blender(plant: str, options: Sequence[str], output: Path) -> None:
    """For Alembic, whose exporter aborts Blender when a write fails."""
    check_output(output, MODEL_ENDINGS)
    with scratch_beside(output) as scratch:
        made = scratch / output.name
        command = ["export", SECOND_BLENDER_FLAG, f"--output={made}", as_argument(plant), *options]
        with closing(SecondBlender(command)) as blender:
            said = ["", *blender.lines()]
            if status := blender.wait():
                if own := [line for line in said if line.startswith(MESSAGE_PREFIX)]:
                    message = own[-1].removeprefix(MESSAGE_PREFIX)
                else:
                    check_room(made)
                    message = f"{made}: {blender.describe_crash(said[-1])}"
                kind = InputError if status == BAD_INPUT else FlorigenError
                raise kind(message.replace(str(made), str(output)))
        move_into_place(made, output)


def export_plant(plant: str, options: Sequence[str], output: Path, shot: Shot) -> None:
    """Replaces Blender's open file, as `render_plant` does."""
    check_output(output, MODEL_ENDINGS)
    with scratch_beside(output) as scratch:
        poses = scratch / "plant.poses"
        if output.suffix.lower() == ".blend":
            file, _ = _generate_for_stage(plant, options, output, shot)
        elif needs_poses(output, resolve(plant, options)):
            file = generate(plant, [*options, f"--output={poses}"])
        else:
            file = generate(plant, options)
        for made in write_model(file, shot, scratch / output.name, output, poses):
            move_into_place(made, output.parent / made.relative_to(scratch))
