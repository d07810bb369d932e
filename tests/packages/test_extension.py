"""The zip, in a real Blender executable."""

import json
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from running import attempt, florigen

pytestmark = pytest.mark.slow

HERE = Path(__file__).parent
INSTALLED = ".config/blender/*/extensions/user_default/florigen"


def blender(home, *arguments, wrapper=()):
    return attempt(
        home, *wrapper, "blender", *arguments, program=HERE / "in_debian.sh", timeout=900
    )


@pytest.fixture
def home(tmp_path, packages):
    """With the extension installed and turned on."""
    shutil.copy(packages["linux"], tmp_path / "florigen.zip")
    installing = ("--command", "extension", "install-file", "-r", "user_default", "-e")
    assert blender(tmp_path, *installing, "florigen.zip").returncode == 0
    return tmp_path


@pytest.mark.parametrize("system", ["linux", "windows"])
def test_blender_finds_the_zip_valid(tmp_path, packages, system):
    shutil.copy(packages[system], tmp_path / "florigen.zip")
    result = blender(tmp_path, "--command", "extension", "validate", "florigen.zip")
    assert (result.returncode, "Success" in result.stdout) == (0, True), result.stdout


def test_the_generator_runs_where_there_is_nothing_else(tmp_path, packages):
    zipfile.ZipFile(packages["linux"]).extractall(tmp_path)
    (tmp_path / "bin/florigen").chmod(0o755)
    growing = ("/bin/florigen", "generate", "tulip", "-o", "/x.glb")
    florigen("--map-root-user", f"--root={tmp_path}", *growing, program="unshare")
    assert (tmp_path / "x.glb").stat().st_size > 100_000


def test_blenders_own_command_renders_and_refuses(home):
    shot = ("--command", "florigen", "render", "--size=60x80", "--samples=2", "-o", "x.png")
    refused = blender(home, *shot, "tulp")
    assert (refused.returncode, "did you mean tulip" in refused.stderr) == (2, True)
    result = blender(home, *shot, "tulip")
    assert result.returncode == 0, result.stderr
    assert np.asarray(Image.open(home / "x.png")).std() > 10


def test_blenders_own_command_runs_a_job(home):
    shot = 'plant = "tulip"\nanimate = "bloom"\nframes = 2\nsize = "60x80"\nsamples = 2'
    outputs = 'output = ["x.glb", "x.mp4", "x.blend", "{frame}.exr"]'
    (home / "job.toml").write_text(f"format = 1\n[[shot]]\n{shot}\n{outputs}")
    result = blender(home, "--command", "florigen", "batch", "job.toml")
    assert (result.returncode, "5 files are current" in result.stderr) == (0, True), result.stderr
    assert np.asarray(Image.open(home / "job.sheet.jpg")).std() > 10


def test_it_works_from_a_folder_that_is_read_only(home):
    (folder,) = home.glob(INSTALLED)
    (folder / "bin/florigen").chmod(0o644)
    locking = ("sh", "-c", 'mount -o bind,ro "$0" "$0" && exec "$@"', folder.relative_to(home))
    exporting = ("--command", "florigen", "export", "tulip", "-o", "x.blend")
    result = blender(home, *exporting, wrapper=locking)
    assert result.returncode == 0, result.stderr
    assert (home / "x.blend").exists()


def test_an_artist_can_work_in_the_window(home):
    shutil.copy(HERE / "artist.py", home)
    screen = ("xvfb-run", "--server-args=-screen 0 1000x700x24 -nolisten tcp")
    result = blender(home, "--enable-event-simulate", "--python", "artist.py", wrapper=screen)
    assert result.returncode == 0, result.stdout + result.stderr
    assert "Traceback" not in result.stdout + result.stderr
    steps = ["add", "edit", "undo", "cancel", "scatter", "asset", "draw"]
    steps += ["click", "stroke", "bend", "drawn limb"]
    assert json.loads((home / "done.json").read_text()) == steps
