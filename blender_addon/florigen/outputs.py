"""Writes a file that is either whole or untouched."""

import errno
import os
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from .errors import FlorigenError, InputError

_TEMPORARY = ".florigen-"


def check_output(output: Path, endings: Sequence[str]) -> None:
    if output.suffix.lower() not in endings:
        raise InputError(f"-o {output}: the output must end in {', '.join(endings)}")
    try:
        if not output.parent.is_dir():
            raise InputError(f"{output}: the output folder {output.parent} does not exist")
        if output.exists() and not output.is_file():
            raise InputError(f"{output}: exists and is not a plain file")
        tempfile.TemporaryFile(dir=output.resolve().parent).close()
    except OSError as error:
        raise InputError(f"{output}: cannot be written: {error.strerror}") from error


@contextmanager
def replacing(output: Path) -> Iterator[Path]:
    """A temporary name beside the output, which takes the output's name on success."""
    target = output.resolve()
    temporary = target.with_name(f"{_TEMPORARY}{os.urandom(4).hex()}.tmp")
    try:
        yield temporary
        temporary.replace(target)
    except OSError as error:
        raise FlorigenError(f"{output}: {error.strerror}") from error
    finally:
        temporary.unlink(missing_ok=True)


@contextmanager
def scratch_beside(output: Path) -> Iterator[Path]:
    """A folder to make the output in. Blender's and the system's errors there name the output."""
    try:
        with tempfile.TemporaryDirectory(prefix=_TEMPORARY, dir=output.resolve().parent) as folder:
            yield Path(folder)
    except (RuntimeError, OSError) as error:
        raise FlorigenError(f"{output}: {str(error).strip()}") from error


def move_into_place(made: Path, output: Path) -> None:
    """At one stroke, even from another disk. The file keeps its time."""
    target = output.resolve()
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        made.replace(target)
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise FlorigenError(f"{output}: {error.strerror}") from error
        with replacing(output) as temporary:
            shutil.copy2(made, temporary)
        made.unlink()
