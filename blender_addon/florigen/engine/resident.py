"""Generators that stay running between edits, and so keep what the next edit can use again."""

import atexit
import json
import os
import re
import subprocess
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import IO

from .held_content import HeldContent, forget_content
from .plant_file import Json
from .process import Run, checked_executable, spawn

_HISTORY_WANTED = 3  # an exit code
_MOST_IDLE = 2
_IDLE_LIFE = 300  # s after its last command, when its memory is given back
# A generator reads these once, as it starts.
_VARIABLES = ("FLORIGEN_", "HOME", "XDG_", "APPDATA")


class _Stream:
    """Collects what a pipe carries on a thread, since a full pipe would block the generator."""

    def __init__(self, pipe: IO[bytes] | None, changed: threading.Condition) -> None:
        assert pipe
        self.data, self.is_open = bytearray(), True
        threading.Thread(target=self._collect, args=(pipe, changed), daemon=True).start()

    def _collect(self, pipe: IO[bytes], changed: threading.Condition) -> None:
        with pipe:
            while self.is_open:
                piece = pipe.read(1 << 20)
                with changed:
                    self.data += piece
                    self.is_open = bool(piece)
                    changed.notify_all()


class _Resident:
    """One `florigen serve`. It runs one command at a time."""

    def __init__(self, executable: str, setting: object) -> None:
        self.setting, self.commands = setting, 0
        self.ending_timer: threading.Timer | None = None
        self._process = spawn([executable, "serve"], None, *[subprocess.PIPE] * 3)
        self._changed, self._id = threading.Condition(), os.urandom(8).hex()
        self._end = re.compile(rf"\n{self._id} (\d)\n\Z".encode())
        self._streams = {
            "out": _Stream(self._process.stdout, self._changed),
            "log": _Stream(self._process.stderr, self._changed),
        }

    def send(self, request: Json) -> None:
        if self.commands:
            with self._changed:
                for stream in self._streams.values():
                    stream.data.clear()
        self.commands += 1
        line = memoryview(json.dumps(request | {"id": self._id}).encode() + b"\n")
        assert self._process.stdin
        # If it has ended, its streams will tell.
        with suppress(OSError):
            while line:
                line = line[self._process.stdin.write(line) :]

    def _end_in(self, stream: _Stream) -> re.Match[bytes] | None:
        return self._end.search(bytes(stream.data[-len(self._id) - 4 :]))

    def has_ended(self) -> bool:
        return not all(stream.is_open for stream in self._streams.values())

    def wait(self, timeout: float | None) -> int | None:
        """The command's exit code, or the process's if that has ended. None while it works."""
        streams = self._streams.values()
        with self._changed:
            if not self._changed.wait_for(
                lambda: all(self._end_in(each) or not each.is_open for each in streams), timeout
            ):
                return None
            end = self._end_in(self._streams["out"])
        return int(end[1]) if end else self._process.wait()

    def read(self, name: str) -> str:
        with self._changed:
            stream = self._streams[name]
            end = self._end_in(stream)
            return stream.data[: -len(end[0]) if end else None].decode(errors="replace")

    def end(self) -> None:
        self._process.kill()
        self._process.wait()
        assert self._process.stdin
        self._process.stdin.close()


_idle: list[_Resident] = []  # the one that was used last is last
_pool_lock = threading.Lock()


def _end_idle(is_chosen: Callable[[_Resident], bool]) -> None:
    with _pool_lock:
        chosen = list(filter(is_chosen, _idle))
        _idle[:] = [each for each in _idle if each not in chosen]
    for resident in chosen:
        if resident.ending_timer:
            resident.ending_timer.cancel()
        resident.end()


def _expire(resident: _Resident) -> None:
    _end_idle(lambda each: each is resident)
    if not _idle:
        forget_content()


@atexit.register
def end_idle_residents() -> None:
    """Gives back all memory that is kept for the next edit. That edit only takes longer."""
    _end_idle(lambda _: True)
    forget_content()


def _take_resident() -> _Resident:
    executable, changed_at = checked_executable()
    variables = {key: value for key, value in os.environ.items() if key.startswith(_VARIABLES)}
    folder = None
    with suppress(OSError):
        folder = os.getcwd()
    setting = executable, changed_at, variables, folder
    _end_idle(lambda each: each.setting != setting or each.has_ended())
    with _pool_lock:
        resident = _idle.pop() if _idle else None
    if resident and resident.ending_timer:
        resident.ending_timer.cancel()
    return resident or _Resident(executable, setting)


def _give_back(resident: _Resident) -> None:
    resident.ending_timer = threading.Timer(_IDLE_LIFE, _expire, [resident])
    resident.ending_timer.daemon = True
    with _pool_lock:
        _idle.append(resident)
    resident.ending_timer.start()
    _end_idle(lambda each: each not in _idle[-_MOST_IDLE:])


class ResidentRun(Run):
    """A run in a generator that goes on afterwards. Closing it before it is over ends that."""

    def __init__(self) -> None:
        super().__init__()
        self.held = HeldContent()
        # Further keys of its request, and what writes its history if the generator lacks that.
        self.keys: Json = {}
        self.write_history: Callable[[], object] | None = None
        self._resident: _Resident | None = None
        self._status: int | None = None
        self._texts = {"out": "", "log": ""}

    def start(self, arguments: Sequence[str]) -> None:
        # Each byte goes as one letter, since a path need not be valid text.
        self.keys["arguments"] = [each.decode("latin-1") for each in self.encoded(arguments)]
        self._resident = _take_resident()
        self._resident.send(self.keys)

    def _wait(self, timeout: float | None) -> int | None:
        while (resident := self._resident) and (status := resident.wait(timeout)) is not None:
            if resident.has_ended() and resident.commands > 1:
                # It may have died of an earlier command, or while it was idle.
                resident.end()
                self._resident = resident = _Resident(checked_executable()[0], resident.setting)
                resident.send(self.keys)
            elif status == _HISTORY_WANTED and (write := self.write_history):
                self.write_history = None
                write()
                resident.send(self.keys)
            else:
                self._status, self._resident = status, None
                self._texts = {name: resident.read(name) for name in self._texts}
                if resident.has_ended():
                    resident.end()
                else:
                    _give_back(resident)
        return self._status

    def is_over(self) -> bool:
        return self._wait(0) is not None or not self._resident

    def _read(self, name: str) -> str:
        return self._resident.read(name) if self._resident else self._texts[name]

    def _kill(self, timeout: float | None = None) -> None:
        if resident := self._resident:
            self._resident = None
            resident.end()
