"""Writes a file that is either whole or untouched."""

import os
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from .errors import FlorigenError, InputError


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
    temporary = target.with_name(f".florigen-{os.urandom(4).hex()}{output.suffix.lower()}")
    try:
        yield temporary
        temporary.replace(target)
    except (RuntimeError, OSError) as error:
        raise FlorigenError(f"{output}: {str(error).strip()}") from error
    finally:
        temporary.unlink(missing_ok=True)
