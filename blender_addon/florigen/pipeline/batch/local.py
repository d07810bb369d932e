"""Runs a job on this machine, in a second Blender, so that a crash costs one task."""

import json
import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from ...engine.outputs import check_room
from ...engine.scratch import take_lock
from ...errors import FlorigenError, reason_of
from ..second_blender import SecondBlender
from .estimate import Estimate, guess_seconds, in_words
from .plan import Task
from .report import summaries_due, write_report
from .tasks import Listener
from .worker import MARK, work_arguments
from .workspace import Workspace


@contextmanager
def _locking(workspace: Workspace) -> Iterator[None]:
    workspace.home.mkdir(exist_ok=True)
    with (workspace.home / "lock").open("ab") as lock:
        try:
            if not take_lock(lock):
                raise FlorigenError(f"{workspace.job.name} is being run already")
        except OSError:
            warning = f"{workspace.home} takes no lock: do not run the job twice at once"
            print(warning, file=sys.stderr)
        yield


class _Worker:
    def __init__(self, workspace: Workspace, plan: Path) -> None:
        self._workspace, self._arguments = workspace, [*work_arguments(workspace), str(plan)]
        self._blender: SecondBlender | None = None

    def close(self) -> None:
        if self._blender:
            self._blender.close()
        self._blender = None

    def perform(self, index: int, listener: Listener) -> str | None:
        """Returns the cause if it fails."""
        blender = self._blender = self._blender or SecondBlender(self._arguments)
        blender.send(str(index))
        last_line = ""
        for line in blender.lines():
            if not line.startswith(MARK):
                last_line = line
            elif "cause" in (news := json.loads(line.removeprefix(MARK))):
                cause: str | None = news["cause"]
                return cause
            else:
                listener(news["done"], news["count"])
        cause = blender.describe_crash(last_line)
        self.close()
        try:
            # A full disk crashes some of Blender's writers.
            with self._workspace.scratch() as scratch:
                check_room(scratch / "probe")
        except OSError as error:
            cause = reason_of(error)
        self._workspace.clear("scratch")
        return cause


class _Progress:
    def __init__(self, workspace: Workspace, tasks: list[Task]) -> None:
        self._titles = [workspace.describe(task) for task in tasks]
        groups = [(task.kind, workspace.job.takes[task.take].shot) for task in tasks]
        self._estimate = Estimate(groups, [guess_seconds(workspace, task) for task in tasks])
        self._index, self._start = 0, 0.0

    def _print(self, detail: str, share: float) -> None:
        index, seconds = self._index, time.monotonic() - self._start
        left = in_words(self._estimate.seconds_left(index, share, seconds))
        title = f"[{index + 1}/{len(self._titles)}] {self._titles[index]}"
        print(f"{title}{detail}; about {left} left", file=sys.stderr, flush=True)

    def begin(self, index: int) -> None:
        self._index, self._start = index, time.monotonic()
        self._print("", 0)

    def show_frame(self, done: int, count: int) -> None:
        if done:
            self._print(f", {done} of {count} frames done", done / count)

    def end(self, cause: str | None) -> None:
        self._estimate.finish(self._index, None if cause else time.monotonic() - self._start)
        if cause:
            print(f"  failed: {cause}", file=sys.stderr, flush=True)


def _perform_all(workspace: Workspace, tasks: list[Task], worker: _Worker) -> None:
    progress = _Progress(workspace, tasks)
    last_uses = {task.plant: index for index, task in enumerate(tasks) if task.plant}
    ungrown, unrendered = set(), set()
    for index, task in enumerate(tasks):
        progress.begin(index)
        if task.plant in ungrown or (task.kind == "film" and task.take in unrendered):
            cause: str | None = "it needs a task that failed"
        elif cause := worker.perform(index, progress.show_frame):
            workspace.note_failure(task, cause)
        progress.end(cause)
        if cause and task.kind == "grow" and not workspace.plant_path(task.plant).exists():
            ungrown.add(task.plant)
        if cause and task.kind == "render":
            unrendered.add(task.take)
        # The plant's file stays while a film is unfinished, so that all its frames show the same
        # one.
        if last_uses.get(task.plant) == index and not workspace.users_of(task.plant):
            workspace.plant_path(task.plant).unlink(missing_ok=True)
            workspace.poses_path(task.plant).unlink(missing_ok=True)


def _do_what_is_lacking(workspace: Workspace) -> bool:
    """Returns whether a plant came out differently than before, which outdates its outputs."""
    workspace.clear("scratch", "failures")
    tasks = workspace.tasks_to_do()
    hashes = {task.plant: workspace.hash_of_plant(task.plant) for task in tasks if task.plant}
    plan = workspace.home / "plan.json"
    workspace.keep_plan([tasks]).replace(plan)
    try:
        with closing(_Worker(workspace, plan)) as worker:
            _perform_all(workspace, tasks, worker)
    finally:
        workspace.clear("scratch")
    return any(known and known != workspace.hash_of_plant(key) for key, known in hashes.items())


def run_here(workspace: Workspace) -> int:
    """Returns the exit code."""
    with _locking(workspace):
        if _do_what_is_lacking(workspace):
            print("a plant has grown otherwise than before; remaking its outputs", file=sys.stderr)
            _do_what_is_lacking(workspace)
        return write_report(workspace)


def list_tasks(workspace: Workspace, frames_a_task: int | None) -> None:
    """Prints the tasks, with the files that a run would write and those that it would keep."""
    has_work = False
    for task, is_to_do in workspace.tasks():
        for part in workspace.split(task, frames_a_task) if frames_a_task and is_to_do else [task]:
            _list_task(workspace.describe(part), workspace.outputs_of(part), is_to_do=is_to_do)
        has_work |= is_to_do
    summaries = summaries_due(workspace, has_work=has_work)
    _list_task("write the manifest", summaries, is_to_do=bool(summaries))
    for kept in workspace.kept():
        print(kept)


def _list_task(title: str, paths: list[str], *, is_to_do: bool) -> None:
    print(f"{'to do' if is_to_do else 'done':<6}{title}")
    for path in paths:
        print(f"{'':<8}{path}")
