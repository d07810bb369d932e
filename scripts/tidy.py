"""Runs clang-tidy on each C++ file of a build that has changed since it last passed.

Most of its time goes on parsing the libraries, so files that the build joins are first checked
as one.
"""

import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
SETTINGS = (CHECKOUT / ".clang-tidy", CHECKOUT / "tests/.clang-tidy")


@dataclass(frozen=True)
class Source:
    path: Path
    options: list[str]
    compiled: Path

    @property
    def stamp(self) -> Path:
        return self.compiled.with_name(f"{self.path.stem}.tidy")

    def has_passed(self) -> bool:
        # The object file is rebuilt whenever the source, a header or a flag changes.
        changed = max(path.stat().st_mtime_ns for path in (self.compiled, *SETTINGS))
        return self.stamp.exists() and self.stamp.stat().st_mtime_ns > changed


def read_group(entry: dict[str, str]) -> list[Source]:
    command, path = shlex.split(entry["command"]), Path(entry["file"])
    end = command.index("-o")
    # Clang cannot read GCC's precompiled headers.
    options = [word for word in command[1:end] if word != "-include" and "cmake_pch" not in word]
    # Clang finds one inside GCC 12's std::stable_sort. The build itself checks ours.
    options.append("-Wno-deprecated-declarations")
    compiled = Path(entry["directory"], command[end + 1])
    is_joined = path.parent.name == "Unity"
    parts = re.findall(r'#include "(.*)"', path.read_text()) if is_joined else [str(path)]
    return [Source(Path(part), options, compiled) for part in parts]


def complaints(path: Path, options: list[str], *flags: str) -> str:
    command = ["clang-tidy", "--quiet", *flags, str(path), "--", *options]
    result = subprocess.run(command, capture_output=True, text=True)
    return (result.stdout or result.stderr or f"{path}: failed") if result.returncode else ""


def complaints_together(group: list[Source]) -> str:
    """The joined text seems to be beside its parts, so that it gets their settings and headers."""
    seeming = group[0].path.with_name("together.cpp")
    with tempfile.TemporaryDirectory() as folder:
        joined, overlay = Path(folder, "joined"), Path(folder, "overlay")
        joined.write_text("".join(source.path.read_text() for source in group))
        root = {"type": "file", "name": str(seeming), "external-contents": str(joined)}
        overlay.write_text(json.dumps({"version": 0, "use-external-names": False, "roots": [root]}))
        flags = f"--vfsoverlay={overlay}", "--checks=-readability-duplicate-include"
        return complaints(seeming, [*group[0].options, "-Wno-shadow"], *flags)


def count_faulty(group: list[Source]) -> int:
    """Only a file that is checked alone can fail, since joining may itself be the fault."""
    if len(group) == 1 and (text := complaints(group[0].path, group[0].options)):
        print(text, flush=True)
        return 1
    if len(group) > 1 and complaints_together(group):
        middle = len(group) // 2
        return count_faulty(group[:middle]) + count_faulty(group[middle:])
    for source in group:
        source.stamp.touch()
    return 0


def main(build: Path) -> int:
    entries = json.loads((build / "compile_commands.json").read_text())
    joined = [read_group(entry) for entry in entries if "cmake_pch" not in entry["file"]]
    sources = [source for group in joined for source in group]
    groups = [group for group in joined if not all(source.has_passed() for source in group)]
    groups.sort(key=len, reverse=True)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        faulty = sum(pool.map(count_faulty, groups))
    print(f"clang-tidy: {len(sources) - faulty} of {len(sources)} files are clean")
    return 1 if faulty else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
