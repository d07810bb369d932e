"""Digests of every sample's output, still and with each animation.

A change that is not meant to alter a plant must leave them as they are. With --write, the cases
that are run are recorded anew: look at a render of each first.
"""

import argparse
import hashlib
import json
import re
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from running import CHECKOUT, attempt, triangles_in
from sweep.soundness import Glb

RECORD = Path(__file__).with_suffix(".json")
SAMPLES = CHECKOUT / "samples"
ANIMATIONS = ("wind", "bloom", "fall", "seasons", "growth")


def list_cases():
    """The arguments of each case, by its name."""
    cases = {}
    for path in sorted([*SAMPLES.glob("*/*.toml"), *SAMPLES.glob("*/*.lsys")]):
        name = path.relative_to(SAMPLES).as_posix()
        if path.parent.name in ("jobs", "stage"):
            continue
        draft = [path, "--quality", "draft"]
        if path.parent.name == "scenes":
            cases[f"{name} still"] = draft
            continue
        cases[f"{name} still"] = [path]
        # A film of the hedge's growth takes half a minute and 2 GB.
        for animation in ("wind",) if path.stem == "hedge" else ANIMATIONS:
            wind = ["--wind", "3"] * (animation == "wind")
            day = ["--day", "295"] if animation == "fall" and "[season]" in path.read_text() else []
            cases[f"{name} {animation}"] = [
                *draft,
                "--animate",
                animation,
                "--frames",
                "12",
                *day,
                *wind,
            ]
    for name, *options in (
        ("tomato", "--animate", "growth,wind", "--frames", "12", "--wind", "3"),
        ("cherry", "--animate", "bloom,fall,wind", "--frames", "12", "--age", "6"),
        ("maple", "--animate", "seasons,fall,wind", "--frames", "12", "--age", "6", "--wind", "3"),
        ("tulip", "--quality", "film"),
        ("birch", "--quality", "film", "--age", "5.5", "--day", "30"),
        ("watermelon", "--set", "view=diagram"),
    ):
        cases[" ".join([f"species/{name}.toml", *options])] = [name, *options]
    return cases


def digest(parts):
    """It does not depend on their order, which no reader sees."""
    hashes = sorted(hashlib.sha1(part).digest() for part in parts)
    return hashlib.sha1(b"".join(hashes)).hexdigest()[:12]


def describe(path):
    file = Glb(path.read_bytes())
    gltf = file.gltf
    arrays = digest(map(file.bytes_of, gltf.get("accessors", [])))
    # Each image states the hash of its pixels. Its bytes depend on the version of zlib.
    maps = digest(json.dumps(each["extras"]).encode() for each in gltf.get("images", []))
    return f"{triangles_in(path)} triangles, arrays {arrays}, maps {maps}"


def run_case(arguments):
    with tempfile.TemporaryDirectory() as folder:
        result = attempt("generate", *arguments, "-o", Path(folder, "plant.glb"))
        assert result.returncode in (0, 2), result.stderr
        return "refused" if result.returncode else describe(Path(folder, "plant.glb"))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pattern", nargs="?", default="", help="a regular expression for names")
    parser.add_argument("--write", action="store_true")
    options = parser.parse_args()
    record, cases = json.loads(RECORD.read_text()), list_cases()
    changed = 0
    for name in filter(re.compile(options.pattern).search, cases):
        if (now := run_case(cases[name])) != record.get(name):
            print(f"{name}: {record.get(name)} -> {now}", flush=True)
            record[name] = now
            changed += 1
    if options.write:
        kept = {name: record[name] for name in cases if name in record}
        RECORD.write_text(json.dumps(kept, indent=0) + "\n")
    return 1 if changed and not options.write else 0


if __name__ == "__main__":
    sys.exit(main())
