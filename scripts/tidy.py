"""Runs clang-tidy on each C++ file of a build that has changed since it last passed."""

import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
SETTINGS = (CHECKOUT / ".clang-tidy", CHECKOUT / "tests/.clang-tidy")


def without_precompiled_headers(command: list[str]) -> list[str]:
    """Clang cannot read GCC's, and they would hide an include that a file lacks."""
    return [word for word in command if word != "-include" and "cmake_pch" not in word]


def passes(entry: dict[str, str]) -> bool:
    # The object file is rebuilt whenever the source, a header or a flag changes.
    command = shlex.split(entry["command"])
    compiled = Path(entry["directory"], command[command.index("-o") + 1])
    stamp = compiled.with_suffix(".tidy")
    changed = max(path.stat().st_mtime_ns for path in (compiled, *SETTINGS))
    if stamp.exists() and stamp.stat().st_mtime_ns > changed:
        return True
    options = without_precompiled_headers(command[1 : command.index("-o")])
    result = subprocess.run(
        ["clang-tidy", "--quiet", entry["file"], "--", *options], capture_output=True, text=True
    )
    if result.returncode != 0:
        print(result.stdout or result.stderr, flush=True)
        return False
    stamp.touch()
    return True


def main(build: Path) -> int:
    entries = json.loads((build / "compile_commands.json").read_text())
    entries = [entry for entry in entries if "cmake_pch" not in entry["file"]]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(passes, entries))
    print(f"clang-tidy: {sum(results)} of {len(results)} files are clean")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
