"""A signal, a full disk or a read-only one loses nothing, and leaves nothing behind."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest
from running import BUSH, FLORIGEN, attempt, refusal

# Its table takes a second or more to write.
LONG_WRITE = ("generate", "birch", "--age", "25", "-o")


def wait_until_writing(process, folder):
    def is_writing():
        with suppress(OSError):
            for handle in Path(f"/proc/{process}/fd").iterdir():
                if os.readlink(handle).startswith(str(folder)) and handle.stat().st_size:
                    return True
        return False

    deadline = time.monotonic() + 120
    while not is_writing():
        assert time.monotonic() < deadline
        time.sleep(0.002)


def interrupt(command, kept, number, **options):
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, **options) as process:
        wait_until_writing(process.pid, kept.parent)
        names = sorted(path.name for path in kept.parent.iterdir())
        process.send_signal(number)
        return process.stderr.read(), process.wait(), names


def listening():
    """Whatever started the tests may ignore them."""
    for number in (signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_DFL)


@pytest.fixture
def table(kept):
    """It takes the place of the file that must be kept."""
    link = kept.parents[1] / "link.csv"
    link.symlink_to(kept)
    return link


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGKILL])
def test_a_signal_in_mid_write(kept, table, number):
    command = [FLORIGEN, *LONG_WRITE, table]
    message, status, _ = interrupt(command, kept, number, preexec_fn=listening)
    assert status == -number
    assert ("interrupted" in message) == (number != signal.SIGKILL)


def test_nohup_is_obeyed(tmp_path):
    output = tmp_path / "x.csv"
    command = ["nohup", FLORIGEN, *LONG_WRITE, output]
    assert interrupt(command, output, signal.SIGHUP, stdout=subprocess.DEVNULL)[1] == 0
    assert output.read_text().startswith("organ,")


def test_it_ends_with_the_program_that_started_it(kept, table):
    script = (
        "import os, subprocess, sys\n"
        "os.environ['FLORIGEN_PARENT'] = str(os.getpid())\n"
        "child = subprocess.Popen(sys.argv[1:])\n"
        "print(child.pid, flush=True)\n"
        "child.wait()"
    )
    command = [sys.executable, "-c", script, FLORIGEN, "generate", "oak", "-o", table]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as parent:
        wait_until_writing(int(parent.stdout.readline()), kept.parent)
        parent.kill()
        assert b"the program that started this one has ended" in parent.stderr.read()


def test_no_output_is_replaced_if_a_later_one_is_refused(kept):
    flat = f"all={kept.with_name('flat.glb')}"
    table = kept.parents[1] / "link.str"
    table.symlink_to(kept)
    assert "--lod" in refusal("generate", "oak", "--quality=film", "-o", table, "--lod", flat)


def mounted(script, kept):
    """Runs it with mounts of its own. $1 is the folder, $2 the generator and $3 a plant."""
    return ["unshare", "-rm", "sh", "-c", script, "-", kept.parent, FLORIGEN, BUSH]


@pytest.mark.slow
def test_a_full_disk(kept):
    script = """mount -t tmpfs -o size=64k none "$1"; cd "$1"; echo earlier > x.glb
        "$2" generate "$3" -o x.glb; echo $?; ls -A; cat x.glb"""
    program, *arguments = mounted(script, kept)
    result = attempt(*arguments, program=program)
    assert result.stdout == "1\nx.glb\nearlier\n"
    assert result.stderr == "florigen: x.glb: writing failed: No space left on device\n"


@pytest.mark.slow
def test_a_read_only_folder(kept):
    script = 'mount -o bind,ro "$1" "$1"; "$2" generate "$3" -o "$1/plant.glb"'
    program, *arguments = mounted(script, kept)
    assert "cannot write in its folder: Read-only" in refusal(*arguments, program=program)


@pytest.mark.slow
def test_where_a_file_must_have_a_name_a_signal_removes_it(kept, table):
    script = f'mount -t tmpfs none /proc; exec "$2" {" ".join(LONG_WRITE)} "$1/../link.csv"'
    _, status, names = interrupt(mounted(script, kept), kept, signal.SIGTERM)
    assert (status, names[0][:10]) == (-signal.SIGTERM, ".florigen-")
