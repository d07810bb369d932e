"""`florigen-blender`: the add-on without a window."""

import argparse
import os
import re
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NoReturn

from .errors import FlorigenError, InputError
from .generator import BAD_INPUT
from .render import export_plant, render_plant
from .stage.shot import CloseUp, Shot, Sun
from .version import __version__

_SMALLEST_SIDE, _LARGEST_SIDE = 4, 16384
_GREATEST_COUNT = 65536
_INTERRUPTED = 130

# The generator checks these, so that both programs give the same message.
_GENERATOR_OPTIONS = {
    "--seed": ("N", "picks one individual of the species"),
    "--age": ("A", "growth cycles, or a grammar's derivation steps"),
    "--entry": ("NAME", "which system of a Fractint file"),
    "--day": ("D", "the day of the year; by default the plant is at its best"),
    "--quality": ("draft|preview|film", "how fine the meshes and maps are"),
    "--view": ("natural|diagram", "a diagram colours axes and organs by their ages"),
    "--branch": ("P,A[,R[,V]]", "one substructure alone, by its key"),
    "--set": ("KEY=VALUE", "overrides any key that `florigen resolve` shows"),
    "--threads": ("N", "threads for the generator"),
    "--animate": ("bloom|fall|seasons|growth|wind", "what moves; several combine"),
    "--frames": ("N", "the length of the shot; by default it lasts until all is over"),
    "--fps": ("N", "frames a second; by default 24"),
    "--wind": ("M_PER_S", "0 is calm, 2 a breeze and 8 strong"),
}
_TAKE_SEVERAL = ("--set", "--animate")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see --help)")


def _size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d+)[xX](\d+)", text)
    if not match or not all(_SMALLEST_SIDE <= int(n) <= _LARGEST_SIDE for n in match.groups()):
        raise argparse.ArgumentTypeError(
            f"{text} must be WIDTHxHEIGHT, each from {_SMALLEST_SIDE} to {_LARGEST_SIDE}"
        )
    return int(match[1]), int(match[2])


def _count(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= _GREATEST_COUNT:
        raise argparse.ArgumentTypeError(
            f"{text} must be a whole number from 1 to {_GREATEST_COUNT}"
        )
    return int(text)


def _numbers(form: str, *limits: tuple[float, float]) -> Callable[[str], list[float]]:
    """Reads a form such as A,B[,C], with a range for each number."""
    names = re.findall(r"\w+", form)
    fewest = len(form.split("[")[0].split(","))

    def read(text: str) -> list[float]:
        try:
            values = [float(word) for word in text.split(",")]
        except ValueError:
            values = []
        if not fewest <= len(values) <= len(names):
            raise argparse.ArgumentTypeError(f"{text} must be {form}, in numbers")
        for name, value, (least, most) in zip(names, values, limits, strict=False):
            if not least <= value <= most:
                raise argparse.ArgumentTypeError(f"{text}: {name} must be from {least} to {most}")
        return values

    return read


def _add_shot_options(verb: argparse.ArgumentParser) -> None:
    verb.add_argument(
        "--size", metavar="WxH", type=_size, help="by default 1080x1350, or 1600x1080 if wide"
    )
    verb.add_argument("--samples", metavar="N", type=_count, default=32, help="by default 32")
    verb.add_argument(
        "--frame", metavar="N", type=_count, help="which frame a still shows; by default the middle"
    )
    place, angle = (-1000, 1000), (-360, 360)
    for flag, form, limits, purpose in (
        (
            "--close-up",
            "X,Y,Z,WIDTH[,ELEVATION]",
            (place, place, place, (0.001, 1000), (-89, 89)),
            "frames so many metres round a point of the plant, with +Z up",
        ),
        ("--turn", "DEGREES", (angle,), "turns the plant, anticlockwise from above"),
        ("--sun", "AZIMUTH[,ELEVATION]", (angle, (0, 90)), "0 is against the light"),
        ("--exposure", "STOPS", ((-10, 10),), "brightens the picture, or below 0 darkens it"),
    ):
        verb.add_argument(
            flag, metavar=form, type=_numbers(form, *limits), default=[], help=purpose
        )


def _shot(request: argparse.Namespace) -> Shot:
    close_up = CloseUp(*request.close_up) if request.close_up else None
    turn, sun, exposure = sum(request.turn), Sun(*request.sun), sum(request.exposure)
    return Shot(request.size, request.samples, close_up, turn, sun, exposure, request.frame)


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="florigen-blender", description="Grows a plant and renders it in Cycles.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    verbs = parser.add_subparsers(dest="verb", required=True)
    for name, act, purpose, outputs in (
        (
            "render",
            render_plant,
            "path-traces a plant on an outdoor stage",
            "a .png, .jpg, .exr or .mp4 file",
        ),
        ("export", export_plant, "saves a plant on that stage, ready to render", "a .blend file"),
    ):
        verb = verbs.add_parser(name, help=purpose)
        verb.set_defaults(act=act)
        verb.add_argument(
            "plant",
            metavar="PLANT",
            help="a library name, or a species, scene, L-system or .str file",
        )
        verb.add_argument("-o", "--output", metavar="OUT", type=Path, required=True, help=outputs)
        _add_shot_options(verb)
        for flag, (form, meaning) in _GENERATOR_OPTIONS.items():
            count = "+" if flag in _TAKE_SEVERAL else 1
            verb.add_argument(flag, metavar=form, help=meaning, nargs=count, action="extend")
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


def run(arguments: Sequence[str]) -> int:
    """Returns the exit code: 0 for success, 2 for bad input, 1 for anything else."""
    try:
        request = _parser().parse_args(_join_negative_values(arguments))
        options = [
            f"{flag}={value}"
            for flag in _GENERATOR_OPTIONS
            for value in getattr(request, flag.removeprefix("--")) or ()
        ]
        request.act(request.plant, options, request.output, _shot(request))
    except FlorigenError as error:
        print(f"florigen-blender: {error}", file=sys.stderr)
        return BAD_INPUT if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        return _INTERRUPTED
    return 0


def main() -> NoReturn:
    exit_code = run(sys.argv[1:])
    sys.stdout.flush()
    sys.stderr.flush()
    # Blender as a module may crash while Python shuts down, which would hide the exit code.
    os._exit(exit_code)
