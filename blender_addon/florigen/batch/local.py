"""Runs a job on this machine, in a second Blender, so that a crash costs one task."""

import json
import os
import signal
import subprocess
import sys
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..errors import FlorigenError
from .estimate import Estimate, guess_seconds, in_words
from .plan import Task
from .report import write_report
from .tasks import Listener
from .worker import MARK, own_command
from .workspace import Workspace


@contextmanager
def _alone(space: Workspace) -> Iterator[None]:
    """The system lifts the lock however the process ends."""
    space.home.mkdir(exist_ok=True)
    with (space.home / "lock").open("ab") as lock:
        try:
            if sys.platform == "win32":
                import msvcrt

                msvcrt.locking(lock.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            raise FlorigenError(f"{space.job.name} is being run already") from None
        except OSError:
            print(f"{space.home} takes no lock: do not run the job twice at once", file=sys.stderr)
        yield


class _Worker:
    def __init__(self, plan: Path) -> None:
        self._plan = plan
        self._process: subprocess.Popen[str] | None = None

    def stop(self) -> int:
        process, self._process = self._process, None
        if not process:
            return 0
        with suppress(OSError):
            process.communicate()
        return process.wait()

    def perform(self, index: int, listener: Listener) -> str | None:
        """Returns the cause if it fails."""
        process = self._process = self._process or subprocess.Popen(
            [*own_command(), "work", str(self._plan)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        )
        assert process.stdin
        assert process.stdout
        with suppress(BrokenPipeError):
            os.write(process.stdin.fileno(), f"{index}\n".encode())
        last_words: deque[str] = deque(maxlen=1)
        for line in process.stdout:
            if not line.startswith(MARK):
                last_words.extend(filter(None, [line.strip()]))
            elif "cause" in (news := json.loads(line.removeprefix(MARK))):
                cause: str | None = news["cause"]
                return cause
            else:
                listener(news["done"], news["count"])
        status = process.wait()
        self.stop()
        how = signal.strsignal(-status) if status < 0 else f"status {status}"
        return ": ".join((f"Blender ended ({how})", *last_words))


class _Progress:
    def __init__(self, space: Workspace, tasks: list[Task]) -> None:
        self._titles = [space.describe(task) for task in tasks]
        groups = [(task.kind, space.job.takes[task.take].shot) for task in tasks]
        self._estimate = Estimate(groups, [guess_seconds(space, task) for task in tasks])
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


def _perform_all(space: Workspace, tasks: list[Task], worker: _Worker) -> None:
    progress = _Progress(space, tasks)
    last_uses = {task.plant: index for index, task in enumerate(tasks) if task.plant}
    ungrown, unrendered = set(), set()
    for index, task in enumerate(tasks):
        progress.begin(index)
        if task.plant in ungrown or (task.kind == "film" and task.take in unrendered):
            cause: str | None = "it needs a task that failed"
        elif cause := worker.perform(index, progress.show_frame):
            with suppress(FlorigenError, OSError):
                space.note_failure(task, cause)
        progress.end(cause)
        if cause and task.kind == "grow" and not space.plant_path(task.plant).exists():
            ungrown.add(task.plant)
        if cause and task.kind == "render":
            unrendered.add(task.take)
        if last_uses.get(task.plant) == index:
            space.plant_path(task.plant).unlink(missing_ok=True)


def run_here(space: Workspace) -> int:
    """Returns the exit code."""
    with _alone(space):
        space.clear("scratch", "failures")
        tasks = [task for task, is_to_do in space.tasks() if is_to_do]
        plan = space.home / "plan.json"
        space.keep_plan([tasks]).replace(plan)
        worker = _Worker(plan)
        try:
            _perform_all(space, tasks, worker)
        finally:
            worker.stop()
            space.clear("scratch")
        summary, is_whole = write_report(space)
    print(summary, file=sys.stderr)
    return 0 if is_whole else 1


def list_tasks(space: Workspace, frames_a_task: int | None) -> None:
    for task, is_to_do in space.tasks():
        for part in space.split(task, frames_a_task) if frames_a_task and is_to_do else [task]:
            print(f"{'to do' if is_to_do else 'done':<6}{space.describe(part)}")
        for name in space.outputs_of(task):
            print(f"{'':<8}{name}")
