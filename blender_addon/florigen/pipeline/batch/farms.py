"""Hands a job's tasks to a scheduler: Slurm, or one that reads Open Job Description."""

import json
import shlex
import sys
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from ...engine.plant_file import Json
from ...errors import InputError
from ..second_blender import own_command
from .build_state import Product
from .fingerprints import fingerprint
from .plan import Task
from .tasks import perform
from .worker import work_arguments
from .workspace import Workspace

FARMS = ("slurm", "openjd")
FRAMES_A_TASK = 10
# Slurm's usual limit on an array. Past it, each of its members does several tasks.
_MOST_MEMBERS = 1000
_STEPS = {"grow": ("grow",), "render": ("export", "render"), "film": ("film",)}
# Text that identifies a file as ours when the job's records have been deleted.
_SIGNATURES = {
    "slurm": "Submits a Florigen job to Slurm.",
    "openjd": "{{Param.JobFolder}}/{{Param.Plan}}",
}


@dataclass(frozen=True)
class _Step:
    name: str
    number: int
    members: int


def _learn_lengths(workspace: Workspace) -> None:
    """Grows the plants of shots without a frame count, which cannot be split into tasks before."""
    for task in (each for each in workspace.tasks_to_do() if each.kind == "render"):
        take = workspace.job.takes[task.take]
        if take.shows_every_frame and not workspace.length_of(take):
            grow = Task("grow", task.take, task.plant)
            print(f"{workspace.describe(grow)}, to learn its length", file=sys.stderr)
            if cause := perform(workspace, grow, lambda *_: None):
                print(f"  failed: {cause}", file=sys.stderr)


def _plan(workspace: Workspace, frames_a_task: int) -> tuple[Path, list[_Step]]:
    workspace.clear("failures")
    _learn_lengths(workspace)
    whole = workspace.tasks_to_do()
    tasks = [part for task in whole for part in workspace.split(task, frames_a_task)]
    named = {name: [task for task in tasks if task.kind in kinds] for name, kinds in _STEPS.items()}
    named = {name: own for name, own in named.items() if own} | {"report": [Task("report")]}
    steps = [
        _Step(name, number, min(len(own), _MOST_MEMBERS))
        for number, (name, own) in enumerate(named.items())
    ]
    return workspace.keep_plan(list(named.values())), steps


def _slurm_script(workspace: Workspace, plan: Path, steps: list[_Step]) -> str:
    """Text from the job is always quoted, and never reaches one of Slurm's file name patterns."""
    calls = (f'submit {step.name} {step.number} {step.members} "$@"' for step in steps)
    submissions = "\n".join(calls)
    return f"""#!/bin/sh
# {_SIGNATURES["slurm"]} Its arguments go to sbatch, as in --partition=render --time=60.
set -eu
plan={shlex.quote(plan.relative_to(workspace.folder).as_posix())}
logs={shlex.quote(f"{workspace.home.name}/logs")}

if [ "${{1-}}" = --as-task ]; then
  # A task that is requeued has the same ids, and adds to its log.
  exec {shlex.join([*own_command(), *work_arguments(workspace)])} \\
    "$2/$plan" "$4" "$SLURM_ARRAY_TASK_ID" "$5" \\
    >>"$2/$logs/$3-$SLURM_ARRAY_JOB_ID-$SLURM_ARRAY_TASK_ID.log" 2>&1
fi

script=$(realpath -- "$0")
folder=${{script%/*}}

# The plan says how many members an array has. Of your --array, the limit after % counts.
array=${{SBATCH_ARRAY_INX-}} before=
for word; do
  case $before in -a | --ar | --arr | --arra | --array) array=$word ;; esac
  case $word in -a?* | --ar*=*) array=$word ;; esac
  before=$word
done
case $array in *%*) throttle=%${{array##*%}} ;; *) throttle= ;; esac

# All steps are queued, or none. The last goes first, since it would start when the others end.
withdraw() {{
  for each in $queued; do
    scancel ${{cluster:+"--clusters=$cluster"}} "$each" && echo "cancelled $each" >&2
  done
}}

# Each array starts when the one before has ended, however its tasks went, and on its cluster.
# The later of two like options counts, and sbatch would take some from any line that starts #PBS.
submit() {{
  name=$1 step=$2 members=$3
  shift 3
  id=$(sbatch --parsable --ignore-pbs --job-name="florigen-$name" --output=/dev/null "$@" \\
    --array="0-$((members - 1))$throttle" ${{id:+"--dependency=afterany:$id"}} \\
    ${{cluster:+"--clusters=$cluster"}} \\
    "$script" --as-task "$folder" "$name" "$step" "$members")
  case $id in *\\;*) cluster=${{id#*;}} id=${{id%%;*}} ;; esac
  queued="$id $queued"
  echo "$id $name"
}}

mkdir -p "$folder/$logs"
id= cluster= queued=
trap withdraw EXIT
trap 'exit 1' HUP INT PIPE TERM
{submissions}
queued=
"""


def _openjd_step(workspace: Workspace, step: _Step, before: _Step | None) -> Json:
    # A task that failed would hold back every later step, so only the report fails for it.
    arguments = [*own_command()[1:], *work_arguments(workspace), "--keep-going"]
    arguments += ["{{Param.JobFolder}}/{{Param.Plan}}"]
    arguments += [str(step.number), "{{Task.Param.Share}}", str(step.members)]
    share = {"name": "Share", "type": "INT", "range": f"0-{step.members - 1}"}
    return {
        "name": step.name,
        **({"dependencies": [{"dependsOn": before.name}]} if before else {}),
        "parameterSpace": {"taskParameterDefinitions": [share]},
        "script": {"actions": {"onRun": {"command": "{{Param.Program}}", "args": arguments}}},
    }


def _openjd_template(workspace: Workspace, plan: Path, steps: list[_Step]) -> str:
    """Text from the job appears only as parameters' defaults, where braces are not expanded."""
    folder = {"type": "PATH", "objectType": "DIRECTORY", "dataFlow": "INOUT", "default": "."}
    texts = {
        "Name": "".join(filter(str.isprintable, f"Florigen {Path(workspace.job.name).stem}"))[:128],
        "Plan": plan.relative_to(workspace.folder).as_posix(),
        "Program": own_command()[0],
    }
    template = {
        "specificationVersion": "jobtemplate-2023-09",
        "name": "{{Param.Name}}",
        "parameterDefinitions": [
            {"name": "JobFolder"} | folder,
            *({"name": name, "type": "STRING", "default": text} for name, text in texts.items()),
        ],
        "steps": list(map(partial(_openjd_step, workspace), steps, [None, *steps])),
    }
    return json.dumps(template, indent=1) + "\n"


def name_for_farm(workspace: Workspace, farm: str) -> str:
    return f"{Path(workspace.job.name).stem}.{'openjd.json' if farm == 'openjd' else 'slurm.sh'}"


def write_for_farm(workspace: Workspace, farm: str, frames_a_task: int) -> Path:
    """Writes a script or a template beside the job, for the tasks that are still to do."""
    name = name_for_farm(workspace, farm)
    path = workspace.folder / name
    if path.is_symlink() and not workspace.guard.writes_anywhere:
        raise InputError(f"{path} is a link; remove it")
    has_lost_record = path.is_file() and not workspace.state.is_recorded(name)
    if has_lost_record and _SIGNATURES[farm].encode() in path.read_bytes():
        path.unlink()
    if workspace.state.kept(Product(name, "any")):
        raise InputError(f"kept {path}: it is not as `batch --farm` wrote it; rename or delete it")
    plan, steps = _plan(workspace, frames_a_task)
    text = (_openjd_template if farm == "openjd" else _slurm_script)(workspace, plan, steps)
    workspace.deliver_text(Product(name, fingerprint(text)), text)
    if farm == "slurm":
        path.chmod(path.stat().st_mode | 0o111)
    for kept in workspace.kept():
        print(kept, file=sys.stderr)
    return path
