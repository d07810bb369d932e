"""Runs the hero shots' jobs for the gallery: .venv/bin/python scripts/heroes.py [NAME ...]"""

import os
import shutil
import sys
import tempfile
from pathlib import Path

from florigen.cli import run
from PIL import Image

CHECKOUT = Path(__file__).resolve().parents[1]
JOBS = CHECKOUT / "samples/jobs/heroes"


def render_hero(job: Path) -> int:
    with tempfile.TemporaryDirectory() as folder:
        status = run(["batch", str(shutil.copy(job, folder))])
        for picture in Path(folder).glob("out/*.jpg"):
            Image.open(picture).save(CHECKOUT / "docs" / picture.name, quality=80)
    return status


if __name__ == "__main__":
    for name in sys.argv[1:] or sorted(path.stem for path in JOBS.glob("*.toml")):
        if status := render_hero(JOBS / f"{name}.toml"):
            os._exit(status)
    os._exit(0)  # Blender as a module may crash while Python shuts down
