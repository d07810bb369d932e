"""One run of the `florigen` executable, and the ways in which it can fail."""

import os
import re
import signal
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import IO, Self

from ..errors import MALFORMED_DATA, FlorigenError, InputError, one_line, reason_of
from ..version import __version__
from .executable import find_executable
from .outputs import check_room
from .scratch import Scratch, cleanups

BAD_INPUT = 2
_LONGEST_MESSAGE = 2000
_TIMEOUT = 30  # s to wait for --version
_PROGRESS = re.compile(r"^(\d{1,3})% (.*)\n", re.MULTILINE)
_REMEDY = "install Florigen again, or check FLORIGEN_EXECUTABLE"


def describe_exit(status: int) -> str:
    """Describes the exit status of a process that failed."""
    if status < 0:
        return signal.strsignal(-status) or f"signal {-status}"
    # Windows has codes of 32 bits for crashes.
    return f"status {status:#x}" if status > 255 else f"status {status}"


@contextmanager
def parsing_output() -> Iterator[None]:
    """Reports malformed output of the generator as a faulty installation, and not as bad input."""
    try:
        yield
    except MALFORMED_DATA as error:
        cause = f"the generator's answer makes no sense ({one_line(error):.200})"
        raise FlorigenError(f"{cause}; {_REMEDY}") from error


@cache
def _check_version(executable: str, _changed_at: int) -> None:
    with Run() as run:
        run.launch([executable, "--version"])
        try:
            words = run.output(_TIMEOUT).split()
        except (FlorigenError, subprocess.TimeoutExpired) as error:
            raise FlorigenError(f"{executable} does not work: {error}") from None
    if len(words) != 2 or words[0] != "florigen":
        raise FlorigenError(f"{executable} is not Florigen's generator; {_REMEDY}")
    if words[1] != __version__:
        raise FlorigenError(
            f"{executable} is of version {words[1]:.20}, and this add-on of {__version__}; "
            f"{_REMEDY}"
        )


def checked_executable() -> tuple[str, int]:
    """The generator, which is of this add-on's version, and the time of its last change."""
    executable, changed_at = find_executable(), 0
    with suppress(OSError):
        changed_at = os.stat(executable).st_mtime_ns
    _check_version(executable, changed_at)
    return executable, changed_at


def spawn(
    command: Sequence[str | bytes], folder: Path | None, *streams: int | IO[bytes]
) -> subprocess.Popen[bytes]:
    """`streams` are its standard input, output and error."""
    try:
        return subprocess.Popen(
            command,
            bufsize=0,
            cwd=folder,
            # The generator watches this process, and ends if Blender crashes.
            env=os.environ | {"FLORIGEN_PARENT": str(os.getpid())},
            stdin=streams[0],
            stdout=streams[1],
            stderr=streams[2],
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError as error:
        raise FlorigenError(f"cannot run {os.fsdecode(command[0])}: {error.strerror}") from error


class Run:
    """A run has a temporary folder. Closing it ends the process and removes the folder."""

    def __init__(self, start_folder: Path | None = None) -> None:
        self._start_folder = start_folder
        self._process: subprocess.Popen[bytes] | None = None
        try:
            self._scratch = Scratch()
        except OSError as error:
            raise FlorigenError(f"cannot make a temporary folder: {reason_of(error)}") from error
        self.folder = self._scratch.folder

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> None:
        self.close()
        if isinstance(error, OSError):
            raise self._disk_fault(error) from error

    def _disk_fault(self, error: OSError) -> FlorigenError:
        return FlorigenError(f"the temporary folder {self.folder.parent}: {reason_of(error)}")

    def _kill(self, timeout: float | None = None) -> None:
        if self._process:
            self._process.kill()
            self._process.wait(timeout)

    def close(self) -> None:
        self._kill()
        cleanups.pop(self, None)
        self._scratch.close()

    @staticmethod
    def encoded(arguments: Sequence[str]) -> list[bytes]:
        try:
            words = list(map(os.fsencode, arguments))
            if any(b"\0" in word for word in words):
                raise ValueError("embedded null byte")
        except ValueError as error:
            raise InputError(f"the generator cannot take such arguments: {error}") from error
        return words

    def launch(self, command: Sequence[str]) -> None:
        # Files and not pipes, since a full pipe would block the generator.
        with (self.folder / "out").open("wb") as out, (self.folder / "log").open("wb") as log:
            self._process = spawn(
                self.encoded(command), self._start_folder, subprocess.DEVNULL, out, log
            )
        # With a timeout, since a signal may interrupt another wait that holds the lock.
        cleanups[self] = lambda: self._kill(0.2)

    def start(self, arguments: Sequence[str]) -> None:
        self.launch([checked_executable()[0], *arguments])

    def _read(self, name: str) -> str:
        return (self.folder / name).read_bytes().decode(errors="replace")

    def _wait(self, timeout: float | None) -> int | None:
        return self._process.wait(timeout) if self._process else None

    def is_over(self) -> bool:
        return self._process is None or self._process.poll() is not None

    def progress(self) -> tuple[float, str]:
        """The fraction that is done, and the name of the stage."""
        stages = [("0", "starting")]
        with suppress(OSError):
            stages += _PROGRESS.findall(self._read("log"))
        return int(stages[-1][0]) / 100, stages[-1][1]

    def _failure(self, status: int) -> FlorigenError:
        log = _PROGRESS.sub("", self._read("log")).strip()
        is_its_own = "florigen: " in log and status in (1, BAD_INPUT)
        words = log.partition("florigen: ")[2] if is_its_own else log.rpartition("\n")[2]
        # Temporary files are dropped from the message, since they are gone when it is read.
        own_file = re.escape(str(self.folder)) + r"[/\\][\w.]+(:\d+)*: "
        if is_its_own and status == BAD_INPUT:
            return InputError(one_line(re.sub(own_file, "", words))[:_LONGEST_MESSAGE])
        try:
            # On a full disk, the generator could not have written its message.
            check_room(self.folder / "log")
        except OSError as error:
            return self._disk_fault(error)
        words = one_line(words)[:_LONGEST_MESSAGE]
        if is_its_own:
            return FlorigenError(words)
        if status < 0 and status == -signal.SIGKILL:
            words = "if memory ran out, lower the age or the quality"
        ending = f"the generator ended ({describe_exit(status)})"
        return FlorigenError(f"{ending}: {words:.200}" if words else ending)

    def output(self, timeout: float | None = None) -> str:
        """Waits, and returns the standard output; or raises with the generator's own message."""
        if status := self._wait(timeout):
            raise self._failure(status)
        return self._read("out")
