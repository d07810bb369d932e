"""A checked job: its takes, and the tasks that make their outputs."""

import json
import re
from dataclasses import asdict, dataclass
from pathlib import Path

from ...engine.plant_file import Json
from ...errors import MALFORMED_DATA, InputError
from ...version import __version__
from ..options import GENERATOR_OPTIONS
from ..output_names import Name
from ..studio.shot import Timeline

FORMAT = 2


@dataclass(frozen=True)
class Plant:
    """The generator's arguments."""

    source: str
    options: list[str]
    key: str  # a hash of all that it is grown from


@dataclass(frozen=True)
class Output:
    kind: str  # grown, model, picture or film
    name: Name  # from the job's folder
    level: str = ""  # of a flat glTF: its triangles, or "all"
    needs_poses: bool = False

    @property
    def ending(self) -> str:
        return Path(str(self.name)).suffix.lower()

    @property
    def holds_all_motion(self) -> bool:
        return not self.level and self.ending != ".csv"


@dataclass(frozen=True)
class Take:
    """One combination of the values that a shot sweeps."""

    shot: int
    label: str
    settings: Json  # the shot's keys, with one value for each that it sweeps
    plant: Plant
    staged: Plant  # with the options that the stage adds
    words: dict[str, str]  # the options of the shot
    look: str  # a hash of those, and of the files that they name
    inputs: dict[str, str]  # the hash of each file that it is made from
    timeline: Timeline
    has_maps: bool  # a diagram has none
    outputs: list[Output]

    @property
    def shows_every_frame(self) -> bool:
        return any(output.name.digits or output.kind == "film" for output in self.outputs)

    def plant_of(self, output: Output) -> Plant:
        is_bare = output.kind == "grown" or (output.kind == "model" and output.ending != ".blend")
        return self.plant if is_bare else self.staged


@dataclass(frozen=True)
class Task:
    kind: str  # grow, export, render, film or report
    take: int = 0
    plant: str = ""  # the key of the one that it grows or needs
    output: int = 0  # the index of the output that it exports
    first: int = 0  # the first and the last frame that it renders
    last: int | None = None  # None for all


@dataclass(frozen=True)
class Job:
    name: str  # of its file
    hash: str
    takes: list[Take]
    manifest: str
    contact_sheet: str  # empty if there is none
    blender: str  # the version that checked it, which every node must have
    colour_config: str  # the same for the OCIO config, as a hash


def plan_text(job: Job, steps: list[list[Task]]) -> str:
    tasks = [[asdict(task) for task in step] for step in steps]
    return json.dumps({"format": FORMAT, "version": __version__, "steps": tasks} | asdict(job))


def _take(given: Json) -> Take:
    outputs = [Output(**each | {"name": Name(**each["name"])}) for each in given["outputs"]]
    plants: Json = {key: Plant(**given[key]) for key in ("plant", "staged")}
    timeline = Timeline(**given["timeline"])
    return Take(**{**given, **plants, "timeline": timeline, "outputs": outputs})


def _is_harmless(job: Job, steps: list[list[Task]]) -> bool:
    """Checks the strings of a plan that go into paths and into the generator's arguments."""
    plants = [plant for take in job.takes for plant in (take.plant, take.staged)]
    flags = tuple(f"--{key}=" for key in (*GENERATOR_OPTIONS, "frames", "fps", "start-frame"))
    keys = [each.key for each in plants] + [task.plant for step in steps for task in step]
    words = keys + [output.level for take in job.takes for output in take.outputs]
    return (
        Path(job.name).name == job.name
        and all(re.fullmatch(r"\w*", word) for word in words)
        and all(option.startswith(flags) for plant in plants for option in plant.options)
    )


def read_plan(path: Path) -> tuple[Job, list[list[Task]]]:
    try:
        plan = json.loads(path.read_bytes())
        number, version = plan.pop("format"), plan.pop("version")
        if (number, version) == (FORMAT, __version__):
            steps = [[Task(**task) for task in step] for step in plan.pop("steps")]
            job = Job(**plan | {"takes": [_take(each) for each in plan["takes"]]})
            if not _is_harmless(job, steps):
                raise ValueError(path)
            return job, steps
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error
    except MALFORMED_DATA as error:
        raise InputError(f"{path}: not a plan that `batch --farm` wrote") from error
    raise InputError(
        f"{path}: it has format {number}, from Florigen {version}, and this is {__version__}; "
        "run `batch --farm` again with the version that the farm has"
    )
