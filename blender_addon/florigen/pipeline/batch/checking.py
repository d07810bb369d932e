"""Checks a whole job, and spells out its takes, before any work starts."""

import json
import os
import re
from collections.abc import Iterator
from dataclasses import asdict, replace
from functools import cache
from pathlib import Path

import bpy

from ...engine.commands import as_argument, ask, resolve
from ...engine.plant_file import Json, acts_of, highest_wind_speed
from ...engine.process import parsing_output
from ...errors import InputError
from ...version import __version__
from ..exports import MODEL_ENDINGS, maps_folder_of, needs_poses
from ..options import OptionError, read_shot, whole_number
from ..output_names import Name, fill, placeholders_in
from ..pictures import FORMATS
from ..render import FILM, find_mismatch, options_for_stage, with_timing
from ..studio import timing_of
from ..studio.light import load_hdri
from ..studio.shot import Shot, Timeline, plan_timeline
from ..studio.stage_file import files_of_open_stage, open_stage, timeline_of_stage
from .claims import Claim, Claims
from .fingerprints import (
    fingerprint,
    hash_of_colour_config,
    hash_of_input,
    hashes_of,
    identify_plant,
)
from .job_file import Table, quotes_hint, read_job_file
from .output_guard import OutputGuard, Permissions
from .plan import Job, Output, Plant, Take
from .sweeps import (
    MOST_TAKES,
    SWEPT,
    count_takes,
    generator_options,
    shot_words,
    sweep,
    texts_of,
    word_of,
)

_GLTF = (".glb", ".gltf")
_KINDS = {
    **dict.fromkeys((*_GLTF, ".str", ".csv"), "grown"),
    **dict.fromkeys(MODEL_ENDINGS, "model"),
    **dict.fromkeys(FORMATS, "picture"),
    FILM: "film",
}
_read_triangles = whole_number(1, 20_000_000)


def _at_key(shot: Table, error: InputError) -> InputError:
    """Restates an error of the command line at the job file's key that it is about."""
    if isinstance(error, OptionError):
        return shot.refusal(error.key, error.reason)
    if flag := re.match(r"--([\w-]+)[ :]", str(error)):
        return InputError(f"{shot.place(flag[1])}: {error}")
    return InputError(f"{shot.place('plant')}: {error}")


@cache
def _inspect_stage(path: Path, _hash: str, *, is_trusted: bool) -> tuple[list[Path], Timeline]:
    """Cached, since many shots share a stage."""
    scene = open_stage(path, is_trusted=is_trusted)
    return [path, *files_of_open_stage()], timeline_of_stage(scene)


def _inspect(shot: Shot) -> tuple[list[Path], Timeline | None]:
    """Returns the files that the shot reads, and the timeline of the artist's stage."""
    files: list[Path] = []
    timeline = None
    if path := shot.stage:
        files, timeline = _inspect_stage(path, hash_of_input(path), is_trusted=shot.trusts_stage)
    if isinstance(shot.light, Path):
        load_hdri(shot.light)
        files = [*files, shot.light]
    return files, timeline


def _levels(shot: Table) -> list[str]:
    given = shot.values["lods"]
    if not isinstance(given, list) or not given:
        raise shot.refusal("lods", 'must be a list such as ["all", 50000, 5000]')
    try:
        return [each if each == "all" else str(_read_triangles(word_of(each))) for each in given]
    except ValueError as error:
        raise shot.refusal("lods", f'each is "all", or triangles, which {error}') from None


def _fields(number: int, values: Json, settings: Json, look: Shot) -> dict[str, str]:
    """The values of the placeholders in an output's path."""
    keys = ("seed", "age", "day", "quality")
    known: Json = {key: settings[key] for key in keys if key in settings}
    known |= {"plant": Path(values["plant"]).stem, "shot": number, "camera": look.camera}
    known["light"] = Path(look.light or "afternoon").stem
    known["wind"] = highest_wind_speed(settings)
    known["animate"] = "-".join(acts_of(settings)) or "still"
    return {key: word_of(value) for key, value in known.items()}


def _outputs_of(shot: Table, pattern: str, fields: dict[str, str]) -> Iterator[Output]:
    ending = Path(pattern).suffix.lower()
    if ending not in _KINDS or pattern.endswith(("/", os.sep)):
        raise InputError(f"it must end in {', '.join(_KINDS)}")
    if "lod" not in placeholders_in(pattern):
        is_flat = ending in _GLTF and shot.values.get("flat")
        level = word_of(shot.values.get("triangles", "all")) if is_flat else ""
        yield Output(_KINDS[ending], fill(pattern, fields), level)
    elif ending not in _GLTF or "lods" not in shot.values:
        raise InputError("{lod} is for a .glb or .gltf, in a shot that has lods")
    else:
        for number, level in enumerate(_levels(shot)):
            yield Output("grown", fill(pattern, fields | {"lod": str(number)}), level)


def _outputs(shot: Table, fields: dict[str, str], look: Shot, *, is_moving: bool) -> list[Output]:
    outputs: list[Output] = []
    for pattern in texts_of(shot, "output"):
        try:
            outputs += _outputs_of(shot, pattern, fields)
        except InputError as error:
            raise shot.refusal("output", str(error), pattern) from None
        if mismatch := find_mismatch(outputs[-1].name, look, is_moving=is_moving):
            raise shot.refusal("output", mismatch.replace("--", ""), pattern)
    return outputs


def _check_shot_keys(shot: Table) -> None:
    for key in ("plant", "output"):
        if shot.values.get(key, []) == []:
            raise InputError(f"{shot.place(key)}: a shot needs the key {key}")
        texts_of(shot, key)
    if not isinstance(shot.values.get("flat", False), bool):
        raise shot.refusal("flat", f"must be true or false{quotes_hint(shot.values['flat'])}")
    if "lods" in shot.values:
        _levels(shot)
        if not any("lod" in placeholders_in(each) for each in texts_of(shot, "output")):
            raise shot.refusal("lods", "no output names {lod}")
    if "triangles" in shot.values:
        try:
            _read_triangles(word_of(shot.values["triangles"]))
        except ValueError as error:
            raise shot.refusal("triangles", str(error)) from None


def _check_before_growing(
    source: str, options: list[str], settings: Json, look: Shot, folder: Path
) -> None:
    """Refuses now what the generator would refuse only after the job has started."""
    acts = acts_of(settings)
    if any(each.startswith("--triangles") for each in options) and acts:
        raise InputError("--triangles: it thins only a still; use lods")
    if look.camera == "macro" and "growth" in acts:
        raise InputError("--camera macro: it finds no flower in growth; give a close-up")
    # With a day, or as time passes, it may have flowers that are not counted now.
    blooms = "bloom" in acts and not settings["day"] and not {"seasons", "growth"} & set(acts)
    needs_flower = blooms or (look.camera == "macro" and not acts)
    if needs_flower or any(each.startswith("--branch") for each in options):
        counted = [each for each in options if not each.startswith("--triangles")]
        # A bloom opens all its flowers, though on its best day they may be fruit.
        counted += ["--set=season.best_day=0"] * blooms
        answer = ask("info", as_argument(source), "--json", *counted, folder=folder)
        with parsing_output():
            flowers = json.loads(answer)["flowers"]
        if needs_flower and not flowers:
            cause = "--animate bloom" if blooms else "--camera macro"
            raise InputError(f"{cause}: {source} has no flower; choose another age, day or plant")


def _check_motion_is_held(shot: Table, settings: Json, outputs: list[Output]) -> None:
    acts = acts_of(settings)
    if any(each.holds_all_motion for each in outputs):
        return
    is_flat = any(each.level for each in outputs)
    held = {"bloom", "fall"} if is_flat and not {"seasons", "growth"} & set(acts) else set()
    if lost := [act for act in acts if act not in held]:
        raise InputError(
            f"{shot.place('animate')}: no output can hold {' or '.join(lost)}, since a .csv is of "
            "one moment, and in a flat glTF only petals move; add a .glb that is not flat"
        )


def _check_budget_is_used(shot: Table, outputs: list[Output]) -> None:
    is_used = any(not each.level and each.ending not in (".str", ".csv") for each in outputs)
    if "triangles" in shot.values and not is_used and not shot.values.get("flat"):
        raise shot.refusal("triangles", "no output is a mesh that it could thin; lods are budgets")


def _label(shot: Table, values: Json) -> str:
    varied = [key for key in SWEPT[1:] if key in values and values[key] != shot.values[key]]
    given = [f"{key} {word_of(values[key])}" for key in varied]
    return ", ".join([Path(values["plant"]).stem, *given])


def _takes(shot: Table, number: int, folder: Path, granted: Permissions) -> Iterator[Take]:
    _check_shot_keys(shot)
    words = shot_words(shot)
    try:
        look = read_shot(words, folder, trusts_stage=granted.trusts_stage)
        stage_files, stage = _inspect(look)
        scenery = hashes_of(stage_files, folder)
    except InputError as error:
        raise _at_key(shot, error) from None
    light = None if isinstance(look.light, Path) else look.light
    seen = asdict(replace(look, device="", stage=None, light=light, trusts_stage=False))
    look_key = fingerprint(__version__, seen, list(scenery.values()))
    for values in sweep(shot):
        source, options = values["plant"], generator_options(shot, values)
        try:
            options = with_timing(options, words)
            settings = resolve(source, options, folder)
            key, files = identify_plant(source, options, settings, folder)
            _check_before_growing(source, options, settings, look, folder)
            timeline = plan_timeline(look, timing_of(settings), stage)
        except InputError as error:
            raise _at_key(shot, error) from None
        plant = staged = Plant(source, options, key)
        if added := options_for_stage(settings, look, stage):
            staged = Plant(source, [*options, *added], fingerprint(key, added))
        fields = _fields(number, values, settings, look)
        outputs = [
            replace(each, needs_poses=needs_poses(Path(each.name.head), settings))
            for each in _outputs(shot, fields, look, is_moving=timeline.is_moving)
        ]
        _check_motion_is_held(shot, settings, outputs)
        _check_budget_is_used(shot, outputs)
        yield Take(
            shot=number,
            label=_label(shot, values),
            settings={key: value for key, value in values.items() if key != "output"},
            plant=plant,
            staged=staged,
            words=words,
            look=look_key,
            inputs=hashes_of(files, folder) | scenery,
            timeline=timeline,
            has_maps=settings.get("view") != "diagram",
            outputs=outputs,
        )


def _common_folder(takes: list[Take]) -> Path:
    """The folder that holds all outputs, or the job's own if some are outside it."""
    folders = [os.path.dirname(each.name.head) for take in takes for each in take.outputs]
    folders = [os.path.normpath(each) for each in folders]
    if any(os.path.isabs(each) or each.startswith(os.pardir) for each in folders):
        return Path()
    return Path(os.path.commonpath(folders))


def _summary_path(top: Table, key: str, usual: Path, endings: tuple[str, ...]) -> str:
    given = top.values.get(key, True)
    if isinstance(given, bool) and (given or key != "manifest"):
        return usual.as_posix() if given else ""
    if not isinstance(given, str) or not given.lower().endswith(endings) or "\0" in given:
        or_none = "" if key == "manifest" else ", or be false"
        raise top.refusal(key, f"must end in {' or '.join(endings)}{or_none}{quotes_hint(given)}")
    return given


def _check_paths(job: Job, top: Table, shots: list[Table], guard: OutputGuard) -> None:
    guard.check_home()
    claims = Claims(guard)
    claims.protect(job.name)
    for take in job.takes:
        for path in take.inputs:
            claims.protect(path)
        place, owner = shots[take.shot - 1].place("output"), f"shot {take.shot} ({take.label})"
        for output in take.outputs:
            claims.add(Claim(output.name, place, owner, take.timeline.first, take.timeline.length))
            if maps := maps_folder_of(Path(output.name.head)):
                claims.add(Claim(Name(str(maps)), place, owner), is_folder=True)
    for key, path in (("manifest", job.manifest), ("contact-sheet", job.contact_sheet)):
        if path:
            claims.add(Claim(Name(path), top.place(key), f"the {key.replace('-', ' ')}"))
    claims.check()


def check_job(path: Path, granted: Permissions) -> Job:
    """Writes nothing, but may replace Blender's open file. Raises InputError."""
    top, shots = read_job_file(path)
    folder = path.parent.resolve()
    if (count := sum(map(count_takes, shots))) > MOST_TAKES:
        raise InputError(f"{path}: it sweeps {count} plants, and the limit is {MOST_TAKES}")
    takes = [take for n, shot in enumerate(shots, 1) for take in _takes(shot, n, folder, granted)]
    stem = _common_folder(takes) / path.stem
    job = Job(
        path.name,
        hash_of_input(path),
        takes,
        _summary_path(top, "manifest", Path(f"{stem}.manifest.json"), (".json",)),
        _summary_path(top, "contact-sheet", Path(f"{stem}.sheet.jpg"), (".jpg", ".png")),
        bpy.app.version_string,
        hash_of_colour_config(),
    )
    _check_paths(job, top, shots, OutputGuard.around(path, writes_anywhere=granted.writes_anywhere))
    return job
