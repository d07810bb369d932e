"""`florigen-blender work`: does tasks of a plan, for a farm or for `batch`."""

import json
import os
import queue
import sys
import threading
from pathlib import Path

import bpy

from ..errors import InputError
from .plan import Task, read_plan
from .report import write_report
from .tasks import perform
from .workspace import Workspace

# Starts a line for `batch`, among those that Blender prints.
MARK = "florigen-worker "


def own_command() -> list[str]:
    """What starts `florigen-blender` again, as it was started now."""
    if bpy.app.binary_path:
        return [bpy.app.binary_path, "--command", "florigen"]
    return [sys.executable, "-P", "-m", __name__.removesuffix(".batch.worker")]


def _open(plan: Path) -> tuple[Workspace, list[list[Task]]]:
    job, steps = read_plan(plan)
    return Workspace(job, plan.resolve().parents[1]), steps


def work_on_farm(plan: Path, step: int, share: int, shares: int, *, keeps_going: bool) -> int:
    """Does every so-manyth task of a step. Returns the exit code."""
    space, steps = _open(plan)
    if step >= len(steps) or share >= shares:
        raise InputError(f"{plan}: it has steps 0 to {len(steps) - 1}, and a share is below shares")
    is_sound = True
    for task in steps[step][share::shares]:
        print(space.describe(task), file=sys.stderr, flush=True)
        if task.kind == "report":
            summary, is_whole = write_report(space)
            print(summary, file=sys.stderr)
            return 0 if is_whole else 1
        if cause := perform(space, task, _print_frame):
            print(f"failed: {cause}", file=sys.stderr, flush=True)
            is_sound = False
    return 0 if is_sound or keeps_going else 1


def _print_frame(done: int, count: int) -> None:
    print(f"frame {done + 1} of {count}", file=sys.stderr, flush=True)


def _tell(**news: object) -> None:
    os.write(sys.stdout.fileno(), f"\n{MARK}{json.dumps(news)}\n".encode())


def work_for_batch(plan: Path) -> int:
    """Does the tasks whose numbers come on standard input, and dies when that ends."""
    space, (tasks,) = _open(plan)
    orders: queue.SimpleQueue[int] = queue.SimpleQueue()

    def listen() -> None:
        for line in sys.stdin:
            orders.put(int(line))
        # Even in mid-render: `batch` has ended, or was killed.
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        task = tasks[orders.get()]
        _tell(cause=perform(space, task, lambda done, count: _tell(done=done, count=count)))
