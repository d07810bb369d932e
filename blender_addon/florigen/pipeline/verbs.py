"""The verbs and options of `florigen-blender`."""

import argparse
import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NoReturn

from ..errors import InputError
from ..version import __version__
from .batch.checking import check_job
from .batch.farms import FARMS, FRAMES_A_TASK, name_for_farm, write_for_farm
from .batch.local import list_tasks, run_here
from .batch.output_guard import ANYWHERE_FLAG, Permissions
from .batch.worker import open_plan, work_for_batch, work_on_farm
from .batch.workspace import Workspace
from .options import GENERATOR_OPTIONS, SHOT_OPTIONS, TAKE_SEVERAL, read_shot, whole_number
from .render import (
    SECOND_BLENDER_FLAG,
    export_in_second_blender,
    export_plant,
    render_plant,
    with_timing,
)
from .second_blender import follow_input
from .studio.shot import Shot
from .studio.trust import TRUST_FLAG


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see --help)")


def _count(least: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        try:
            return whole_number(least, 20_000)(text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(f"{text} {error}") from None

    return read


def _make_one(
    make: Callable[[str, Sequence[str], Path, Shot], None], request: argparse.Namespace
) -> int:
    given = vars(request)
    words = {key: given[key] for key in SHOT_OPTIONS if given[key] is not None}
    shot = read_shot(words, Path(), trusts_stage=request.trust_stage)
    options = [f"--{key}={value}" for key in GENERATOR_OPTIONS for value in given[key] or ()]
    make(request.plant, with_timing(options, words), request.output, shot)
    return 0


def _export(request: argparse.Namespace) -> int:
    if request.is_second_blender:
        follow_input()
    elif request.output.suffix.lower() == ".abc":
        return _make_one(
            lambda plant, options, out, _: export_in_second_blender(plant, options, out), request
        )
    return _make_one(export_plant, request)


def _batch(request: argparse.Namespace) -> int:
    granted = Permissions(request.write_anywhere, request.trust_stage)
    workspace = Workspace(check_job(request.job, granted), request.job.parent.resolve(), granted)
    if request.dry_run:
        list_tasks(workspace, request.frames_per_task if request.farm else None)
        if request.farm:
            print(f"to do write the farm's file\n{'':<8}{name_for_farm(workspace, request.farm)}")
    elif request.farm:
        print(write_for_farm(workspace, request.farm, request.frames_per_task))
    else:
        return run_here(workspace)
    return 0


def _work(request: argparse.Namespace) -> int:
    granted = Permissions(request.write_anywhere, request.trust_stage)
    workspace, steps = open_plan(request.plan, granted)
    if request.step is None:
        return work_for_batch(workspace, [task for step in steps for task in step])
    share = request.step, request.share, request.shares
    return work_on_farm(workspace, steps, *share, keeps_going=request.keep_going)


def _add_plant_arguments(verb: argparse.ArgumentParser, outputs: str) -> None:
    verb.add_argument(
        "plant", metavar="PLANT", help="a library name, or a species, scene, L-system or .str file"
    )
    verb.add_argument("-o", "--output", metavar="OUT", type=Path, required=True, help=outputs)
    for key, (form, meaning) in GENERATOR_OPTIONS.items():
        count = "+" if key in TAKE_SEVERAL else 1
        verb.add_argument(f"--{key}", metavar=form, help=meaning, nargs=count, action="extend")
    for key, option in SHOT_OPTIONS.items():
        verb.add_argument(f"--{key}", dest=key, metavar=option.form, help=option.purpose)


def _add_anywhere_argument(verb: argparse.ArgumentParser) -> None:
    verb.add_argument(ANYWHERE_FLAG, action="store_true", help="allows outputs outside its folder")


def _add_batch_arguments(verb: argparse.ArgumentParser) -> None:
    verb.add_argument("job", metavar="JOB", type=Path, help="a .toml file of shots")
    verb.add_argument("--dry-run", action="store_true", help="checks it, and lists its tasks")
    _add_anywhere_argument(verb)
    verb.add_argument("--farm", choices=FARMS, help="writes a script or a template beside it")
    verb.add_argument(
        "--frames-per-task",
        metavar="N",
        type=_count(1),
        default=FRAMES_A_TASK,
        help=f"on a farm; by default {FRAMES_A_TASK}",
    )


def _add_work_arguments(verb: argparse.ArgumentParser) -> None:
    verb.add_argument("plan", metavar="PLAN", type=Path)
    verb.add_argument("step", metavar="STEP", type=_count(0), nargs="?")
    verb.add_argument("share", metavar="SHARE", type=_count(0), nargs="?", default=0)
    verb.add_argument("shares", metavar="SHARES", type=_count(1), nargs="?", default=1)
    _add_anywhere_argument(verb)
    verb.add_argument("--keep-going", action="store_true", help="leaves failing to the last step")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="florigen-blender", description="Grows a plant and renders it in Cycles.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    verbs = parser.add_subparsers(dest="verb", required=True)

    def add_verb(
        name: str, purpose: str, act: Callable[[argparse.Namespace], int]
    ) -> argparse.ArgumentParser:
        verb = verbs.add_parser(name, help=purpose, description=purpose)
        verb.set_defaults(act=act)
        verb.add_argument(
            TRUST_FLAG, action="store_true", help="lets your stage run its drivers and scripts"
        )
        return verb

    render = add_verb("render", "path-traces a plant on a stage", partial(_make_one, render_plant))
    pictures = "a .png, .jpg, .exr or .mp4 file; with {frame} in its name, a sequence"
    _add_plant_arguments(render, pictures)
    export = add_verb("export", "saves a plant for other programs", _export)
    export.add_argument(SECOND_BLENDER_FLAG, action="store_true", help=argparse.SUPPRESS)
    models = "a .blend with the stage, or a .usd, .usdz or .abc of the plant alone"
    _add_plant_arguments(export, models)
    _add_batch_arguments(add_verb("batch", "makes what a job file lists", _batch))
    work = add_verb("work", "does a farm's task; `batch --farm` writes the call", _work)
    _add_work_arguments(work)
    return parser


def _join_negative_values(arguments: Sequence[str]) -> list[str]:
    """argparse takes -1,2 for a flag, unless an equals sign ties it to its own."""
    joined: list[str] = []
    for word in arguments:
        if joined and re.fullmatch(r"--[\w-]+", joined[-1]) and re.match(r"-\.?\d", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def run_verb(arguments: Sequence[str]) -> int:
    request = _parser().parse_args(_join_negative_values(arguments))
    return int(request.act(request))
