"""`florigen-blender work`: does tasks of a plan, for a farm or for `batch`."""

import json
import os
import queue
import sys
from pathlib import Path

from ...errors import InputError
from ..second_blender import follow_input
from ..studio.trust import TRUST_FLAG
from .output_guard import ANYWHERE_FLAG, Permissions
from .plan import Task, read_plan
from .report import write_report
from .tasks import perform
from .workspace import Workspace

# Starts the lines that are meant for `batch`, among those that Blender prints.
MARK = "florigen-worker "

Steps = list[list[Task]]


def work_arguments(workspace: Workspace) -> list[str]:
    """The arguments before the plan. Permissions are flags, so that a plan cannot grant them."""
    return [
        "work",
        *[ANYWHERE_FLAG] * workspace.guard.writes_anywhere,
        *[TRUST_FLAG] * workspace.trusts_stage,
    ]


def open_plan(plan: Path, granted: Permissions) -> tuple[Workspace, Steps]:
    job, steps = read_plan(plan)
    # The folder of the job's own files may be a link.
    home = Path(os.path.abspath(plan)).parent
    workspace = Workspace(job, home.parent.resolve(), granted)
    if home.name != workspace.home.name:
        raise InputError(f"{plan}: it must be in {workspace.home.name}, beside its job")
    workspace.guard.check_home()
    return workspace, steps


def work_on_farm(
    workspace: Workspace, steps: Steps, step: int, share: int, shares: int, *, keeps_going: bool
) -> int:
    """Does the tasks `share`, `share + shares`, and so on, of a step. Returns the exit code."""
    if step >= len(steps) or share >= shares:
        raise InputError(f"the plan has steps 0 to {len(steps) - 1}, and a share is below shares")
    is_valid = True
    for task in steps[step][share::shares]:
        print(workspace.describe(task), file=sys.stderr, flush=True)
        if task.kind == "report":
            return write_report(workspace)
        if cause := perform(workspace, task, _print_frame):
            print(f"failed: {cause}", file=sys.stderr, flush=True)
            is_valid = False
    return 0 if is_valid or keeps_going else 1


def _print_frame(done: int, count: int) -> None:
    print(f"frame {done + 1} of {count}", file=sys.stderr, flush=True)


def _tell(**news: object) -> None:
    os.write(sys.stdout.fileno(), f"\n{MARK}{json.dumps(news)}\n".encode())


def work_for_batch(workspace: Workspace, tasks: list[Task]) -> int:
    """Does the tasks whose numbers come on standard input, and dies when that ends."""
    orders: queue.SimpleQueue[int] = queue.SimpleQueue()

    follow_input(lambda line: orders.put(int(line)))
    while True:
        task = tasks[orders.get()]
        _tell(cause=perform(workspace, task, lambda done, count: _tell(done=done, count=count)))
