"""`render` and `export`: one plant, to one picture, sequence, film or model."""

from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from .errors import SPEAKER, FlorigenError, InputError
from .exports import MODEL_ENDINGS, write_model
from .generator import as_argument, generate, resolve, sizing_for_stage
from .montage import write_film
from .outputs import check_output, check_room, move_into_place, scratch_beside
from .patterns import Name, with_frames
from .pictures import FORMATS, add_passes, choose_device, drop_stamps, expose, save_picture
from .plant_file import PlantFile
from .runs import BAD_INPUT
from .second_blender import SecondBlender
from .stage import set_stage, timing_of
from .stage.shot import Shot

FILM = ".mp4"
_SMALLEST_FILM = 16  # one block of H.264
APART_FLAG = "--is-apart"


def find_misfit(name: Name, shot: Shot, *, is_moving: bool) -> str | None:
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


def _generate_for_stage(plant: str, options: Sequence[str]) -> PlantFile:
    return generate(plant, [*options, *sizing_for_stage(resolve(plant, options))])


def render_plant(plant: str, options: Sequence[str], output: Path, shot: Shot) -> None:
    """Replaces Blender's open file with the stage. `options` are the generator's."""
    name, ending = with_frames(str(output)), output.suffix.lower()
    check_output(output, [*FORMATS, FILM])
    file = _generate_for_stage(plant, options)
    timing = timing_of(file, shot)
    if misfit := find_misfit(name, shot, is_moving=bool(timing)):
        raise InputError(f"-o {output}: {misfit}")
    scene = set_stage(file, shot)
    choose_device(scene, shot.device)
    drop_stamps(scene)
    if ending == ".exr":
        add_passes(scene)
    is_whole = name.digits or ending == FILM
    frames = range(1, scene.frame_end + 1) if is_whole else [scene.frame_current]
    with scratch_beside(output) as scratch:
        pictures = [scratch / f"{frame}{'.png' if ending == FILM else ending}" for frame in frames]
        for frame, picture in zip(frames, pictures, strict=True):
            expose(scene, frame)
            save_picture(scene, picture)
            if ending != FILM:
                move_into_place(picture, Path(name.at(frame)))
        if timing and ending == FILM:
            write_film(pictures, timing.fps, scratch / f"film{FILM}")
            move_into_place(scratch / f"film{FILM}", output)


def export_apart(plant: str, options: Sequence[str], output: Path) -> None:
    """In a second Blender, since a write that fails aborts the one that exports Alembic."""
    check_output(output, MODEL_ENDINGS)
    with scratch_beside(output) as scratch:
        made = scratch / output.name
        arguments = ["export", APART_FLAG, f"--output={made}", as_argument(plant), *options]
        with closing(SecondBlender(arguments)) as blender:
            said = ["", *blender.lines()]
            if status := blender.wait():
                own = [line.removeprefix(SPEAKER) for line in said if line.startswith(SPEAKER)]
                if not own:
                    check_room(made)
                message = own[-1] if own else f"{made}: {blender.last_words(said[-1])}"
                kind = InputError if status == BAD_INPUT else FlorigenError
                raise kind(message.replace(str(made), str(output)))
        move_into_place(made, output)


def export_plant(plant: str, options: Sequence[str], output: Path, shot: Shot) -> None:
    """It too replaces Blender's open file."""
    check_output(output, MODEL_ENDINGS)
    is_staged = output.suffix.lower() == ".blend"
    file = (_generate_for_stage if is_staged else generate)(plant, options)
    with scratch_beside(output) as scratch:
        for made in write_model(file, shot, scratch / output.name):
            move_into_place(made, output.parent / made.relative_to(scratch))
