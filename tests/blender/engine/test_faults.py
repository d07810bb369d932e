"""A bad generator, a full disk and a signal each give one line, and cost and leave nothing."""

import os
import re
import signal
import subprocess
import tempfile
import time
from pathlib import Path

import florigen
import pytest
from florigen.cli import run
from florigen.document import live
from florigen.engine.scratch import Scratch
from looking import all_data, finish_growing
from running import BUSH, FLORIGEN, FLORIGEN_BLENDER, attempt

SMALL = (BUSH, "--age=3", "--light=backlit-studio")
slow = pytest.mark.slow


@pytest.fixture
def temporary(tmp_path, monkeypatch):
    """The system's folder, which must be empty afterwards."""
    (folder := tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    monkeypatch.setenv("TMPDIR", str(folder))
    yield folder
    assert os.listdir(folder) == []


@pytest.fixture
def before_generator(tmp_path, monkeypatch):
    """Runs shell commands before the real one, where its verb matches."""

    def install(verb, commands):
        script = tmp_path / "stand-in"
        script.write_text(f'#!/bin/sh\ncase $1 in {verb}) {commands};; esac\nexec {FLORIGEN} "$@"')
        script.chmod(0o755)
        monkeypatch.setenv("FLORIGEN_EXECUTABLE", str(script))

    return install


@pytest.mark.parametrize(
    ("verb", "commands", "words"),
    [
        ("--version", "echo florigen 99.0.0; exit", r"of version 99\.0\.0, and this add-on of"),
        ("*", "echo hello; exit", "is not Florigen's generator"),
        ("*", "echo libtbb is missing >&2; exit 127", "does not work: .*127.*libtbb is missing"),
        ("serve", "kill -SEGV $$", r"ended \(Segmentation fault\)"),
        ("serve", "kill -KILL $$", r"ended \(Killed\): if memory ran out"),
        ("serve", r"seq 99999 >&2; printf '\033[2J\377' >&2; exit 2", r"ended \(status 2\)"),
        ("serve", "exit", "answer makes no sense"),
        ("serve", "echo '<html>'; exit", "answer makes no sense"),
        # It writes no file of the name that was asked for.
        (
            "serve",
            f"sed -u 's/plant.glb/plant.gltf/;s/held/other/' | {FLORIGEN} serve; exit",
            "makes no sense",
        ),
    ],
)
def test_a_broken_generator_is_named_and_changes_nothing(
    temporary, before_generator, verb, commands, words
):
    root = florigen.add_plant(BUSH, age=1)
    before = all_data(), florigen.settings_of(root)
    before_generator(verb, commands)
    with pytest.raises(florigen.FlorigenError, match=words) as raised:
        florigen.edit_plant(root, {"age": 2})
    assert not isinstance(raised.value, florigen.InputError)
    assert (str(raised.value).isprintable(), len(str(raised.value)) < 500) == (True, True)
    assert (all_data(), florigen.settings_of(root)) == before


def test_a_crash_in_the_background_reaches_the_panel(temporary, before_generator):
    root = florigen.add_plant(BUSH, age=1)
    before_generator("serve", "kill -ABRT $$")
    florigen.regenerate(root, wait=False)
    finish_growing()
    assert "ended (Aborted)" in live.error_of(root)


def test_a_library_of_rubbish_is_an_error_of_ours(before_generator):
    before_generator("list", "echo '[1]'; exit")
    with pytest.raises(florigen.FlorigenError, match="makes no sense"):
        florigen.list_plants()


def test_a_missing_temporary_folder_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "gone"))
    with pytest.raises(florigen.FlorigenError, match="cannot make a temporary folder: No such"):
        florigen.add_plant(BUSH)


def on_small_disk(folder, mounting, name, *arguments):
    """The result, and each file there afterwards with its text. `name` has earlier work."""
    script = f"""set -e
        mount -t tmpfs tmpfs "$0"
        echo earlier >"$0/{name}"
        mount -o remount,{mounting} "$0"
        status=0
        "$@" >/dev/null || status=$?
        cd "$0"
        find . -mindepth 1 -print -type f -exec head -c 8 {{}} ';'
        exit $status"""
    namespace = ("--map-root-user", "--mount", "sh", "-c", script)
    if attempt(*namespace[:2], "true", program="unshare").returncode:
        pytest.skip("this system gives no mount namespace")
    folder.mkdir(exist_ok=True)
    result = attempt(*namespace, folder, FLORIGEN_BLENDER, *arguments, program="unshare")
    assert result.stdout == f"./{name}\nearlier\n", result.stderr
    return result.returncode, result.stderr.splitlines()[-1]


@pytest.mark.parametrize(
    ("verb", "ending"),
    [
        ("export", "usdc"),
        *(pytest.param("export", each, marks=slow) for each in ("blend", "usda", "usdz", "abc")),
        *(pytest.param("render", each, marks=slow) for each in ("png", "jpg", "exr", "mp4")),
    ],
)
def test_a_full_disk_is_named_and_keeps_the_old_output(tmp_path, temporary, verb, ending):
    path = tmp_path / f"disk/x.{ending}"
    shot = "--size=200x200", "--samples=1", "--camera=turntable", "--frames=2", "--exposure=3"
    said = on_small_disk(path.parent, "size=8k", path.name, verb, *SMALL, *shot, "-o", path)
    assert said == (1, f"florigen-blender: {path}: No space left on device")


@slow
def test_a_read_only_folder_is_refused_before_any_work(tmp_path, temporary):
    path = tmp_path / "disk/x.png"
    said = on_small_disk(path.parent, "ro", path.name, "render", *SMALL, "-o", path)
    assert said == (2, f"florigen-blender: {path}: cannot be written: Read-only file system")


@slow
def test_a_full_temporary_folder_is_named(tmp_path, temporary):
    status, said = on_small_disk(
        temporary, "size=64k", "other", "export", *SMALL, "-o", tmp_path / "x.abc"
    )
    assert (status, said.endswith(": No space left on device")) == (1, True), said
    assert str(temporary) in said


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def start(*arguments):
    # A shell's background jobs would pass on that they ignore signals.
    command = ["env", "--default-signal", FLORIGEN_BLENDER, *map(str, arguments)]
    pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen(command, env=os.environ, start_new_session=True, **pipes)


def survivors_of(process):
    """The command lines of those in its session that have not ended."""
    found = []
    for folder in Path("/proc").glob("[0-9]*"):
        try:
            if os.getsid(int(folder.name)) == process.pid:
                found.append((folder / "cmdline").read_text())
        except OSError:
            continue
    return list(filter(None, found))


def processor_seconds(process):
    return int(Path(f"/proc/{process.pid}/stat").read_text().split()[13]) / 100


@pytest.mark.parametrize(
    "name", ["SIGTERM", *(pytest.param(each, marks=slow) for each in ("SIGINT", "SIGHUP"))]
)
def test_a_signal_ends_a_long_render_at_once(tmp_path, temporary, name):
    (path := tmp_path / "out/x.png").parent.mkdir()
    path.write_text("earlier")
    with start("render", *SMALL, "--samples=60000", "-o", path) as running:
        try:
            wait_for(lambda: len(os.listdir(path.parent)) > 1)
            began = processor_seconds(running)
            wait_for(lambda: processor_seconds(running) > began + 0.5)
            running.send_signal(signal.Signals[name])
            said = running.communicate(timeout=10)[1]
        finally:
            running.kill()
    assert running.returncode == 128 + signal.Signals[name]
    assert re.fullmatch(f"florigen-blender: stopped by {name}; .*\n", said)
    assert [each.read_text() for each in path.parent.iterdir()] == ["earlier"]


LONG_GROWTH = ("oak", "--age=70", "--quality=film", "--threads=1")


def is_growing(process):
    return any("\0generate\0" in each for each in survivors_of(process))


@slow
@pytest.mark.parametrize("whole_group", [False, True])
def test_a_signal_ends_a_job_with_its_worker_and_generator(tmp_path, temporary, whole_group):
    shot = 'plant = "oak"\nage = 70\nquality = "film"\nthreads = 1\noutput = "x.glb"'
    (job := tmp_path / "job.toml").write_text(f"format = 1\n[[shot]]\n{shot}")
    with start("batch", job) as running:
        wait_for(lambda: is_growing(running))
        (os.killpg if whole_group else os.kill)(running.pid, signal.SIGINT)
        said = running.communicate(timeout=10)[1]
    assert (running.returncode, "stopped by SIGINT" in said.splitlines()[-1]) == (130, True)
    assert survivors_of(running) == []
    assert list(tmp_path.glob(".job.florigen/scratch/*")) == []


@slow
def test_after_a_kill_the_generator_ends_and_the_next_run_tidies_up(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    with start("export", *LONG_GROWTH, "-o", tmp_path / "x.usd") as running:
        wait_for(lambda: is_growing(running))
        running.kill()
    wait_for(lambda: not survivors_of(running))
    (log,) = tmp_path.glob(".florigen-*/log")
    assert "the program that started this one has ended" in log.read_text()
    result = attempt("export", *SMALL, "-o", tmp_path / "x.usd", program=FLORIGEN_BLENDER)
    assert (result.returncode, list(tmp_path.glob(".florigen-*"))) == (0, [])


def test_only_the_folders_of_dead_runs_are_swept(tmp_path):
    (out := tmp_path / "out").mkdir()
    with Scratch(tmp_path) as folder:
        alive = folder.rename(out / folder.name)
        for name, lock in (("dead", "x"), ("starting", "")):
            (other := out / f"{folder.name}{name}").mkdir()
            (other / ".lock").write_text(lock)
        assert run(["export", *map(str, SMALL), "-o", str(out / "x.usd")]) == 0
        assert set(os.listdir(out)) == {
            alive.name,
            f"{alive.name}starting",
            "x.usd",
            "x.usd.textures",
        }
