"""Which outputs are current. Each has a record of its own, so nodes never write one file."""

import json
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ..outputs import move_into_place, replacing
from ..plant_file import Json
from .fence import Fence
from .fingerprints import fingerprint, hash_of_file


@dataclass(frozen=True)
class Product:
    path: str  # from the job's folder
    key: str  # a hash of what it is made from
    frame: int = 0


def read_json(path: Path) -> Json:
    """Empty, if it is missing or damaged."""
    try:
        found = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return {}
    return found if isinstance(found, dict) else {}


def write_text(path: Path, text: str) -> None:
    """It leaves a file alone that holds that text already."""
    data = text.encode(errors="surrogateescape")
    if path.is_file() and path.read_bytes() == data:
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as temporary:
        temporary.write_bytes(data)


class Ledger:
    def __init__(self, fence: Fence) -> None:
        self._fence, self._folder, self._records = fence, fence.folder, fence.home / "records"

    def _record_of(self, path: str) -> Path:
        return self._records / f"{fingerprint(os.path.normpath(path))}.json"

    def _is_intact(self, entry: Json) -> bool:
        try:
            path = self._folder / entry["path"]
            status = path.stat()
            return bool(status.st_size == entry["bytes"]) and (
                status.st_mtime_ns == entry["time"] or hash_of_file(path) == entry["sha256"]
            )
        except (OSError, LookupError, TypeError, ValueError):
            return False

    def files_of(self, product: Product) -> list[Json]:
        """Its own and those that it needs beside it; or none, if it is not current."""
        record = read_json(self._record_of(product.path))
        files = record.get("files") if record.get("key") == product.key else None
        return files if isinstance(files, list) and all(map(self._is_intact, files)) else []

    def lacking(self, products: Sequence[Product]) -> list[Product]:
        return [product for product in products if not self.files_of(product)]

    def deliver(self, product: Product, made: Path, beside: Sequence[Path] = ()) -> None:
        """The record comes first, so that a kill leaves no finished file that looks unfinished."""
        home = Path(product.path).parent
        moves = {each: (home / each.relative_to(made.parent)).as_posix() for each in beside}
        moves[made] = product.path
        # The job's check saw only the first frame, and no map.
        for path in moves.values():
            self._fence.check(path, is_own=True)
        entries = [
            {"path": path, "bytes": status.st_size, "time": status.st_mtime_ns}
            | {"sha256": hash_of_file(source)}
            for source, path in moves.items()
            for status in [source.stat()]
        ]
        record = self._record_of(product.path)
        write_text(record, json.dumps({"key": product.key, "files": entries}))
        for source, path in moves.items():
            move_into_place(source, self._folder / path)

    def forget(self, product: Product) -> None:
        self._record_of(product.path).unlink(missing_ok=True)
