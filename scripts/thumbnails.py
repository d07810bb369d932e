"""Renders the picture beside each species: .venv/bin/python scripts/thumbnails.py [NAME ...]"""

import os
import sys
from pathlib import Path

from florigen.cli import run

SPECIES = Path(__file__).resolve().parents[1] / "samples/species"

if __name__ == "__main__":
    for name in sys.argv[1:] or sorted(path.stem for path in SPECIES.glob("*.toml")):
        shot = ("--size=256x256", "--samples=12", "-o", str(SPECIES / f"{name}.jpg"))
        if status := run(["render", str(SPECIES / f"{name}.toml"), *shot]):
            os._exit(status)
    os._exit(0)  # Blender as a module may crash while Python shuts down
