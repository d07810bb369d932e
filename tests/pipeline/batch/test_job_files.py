"""A job is checked whole, and its tasks listed, before any work starts."""

import os
import re
import shutil

import pytest
from florigen.cli import run
from florigen.pipeline.batch.checking import check_job
from florigen.pipeline.batch.estimate import Estimate
from florigen.pipeline.batch.output_guard import Permissions
from jobs import START, files_in, write_job
from running import BUSH, CHECKOUT

GOOD = '[[shot]]\nplant = "tulip"\noutput = "out/first.glb"\n'
SAMPLE_JOBS = CHECKOUT / "samples/jobs"
TULIP = 'plant = "tulip"\n'


def outputs_of(job):
    return [
        str(output.name) for take in check_job(job, Permissions()).takes for output in take.outputs
    ]


def test_a_plant_that_is_at_its_best_in_fruit_can_bloom(tmp_path):
    shot = '[[shot]]\nplant = "pine"\nage = 12\nanimate = "bloom"\noutput = "x.glb"'
    assert outputs_of(write_job(tmp_path, shot)) == ["x.glb"]


def test_lists_and_ranges_sweep_every_combination(tmp_path):
    job = write_job(
        tmp_path,
        """[[shot]]
plant = ["birch", "oak"]
seed = { from = 9, to = 10 }
age = [2, 2.5]
day = 100
wind = { from = 0, to = 0.3, step = 0.1 }
output = "{plant}/{seed:03}-{age}-{day}-{wind}-{{x}}.glb"
""",
    )
    assert outputs_of(job) == [
        f"{plant}/{seed}-{age}-100-{wind}-{{x}}.glb"
        for plant in ("birch", "oak")
        for seed in ("009", "010")
        for age in (2, 2.5)
        for wind in (0, 0.1, 0.2, 0.3)
    ]


def test_a_dry_run_lists_the_tasks_and_writes_nothing(tmp_path, capsys):
    shot = 'animate = "bloom"\nframes = 5\noutput = ["x.glb", "x.usd", "x.mp4"]'
    job = write_job(tmp_path, f"[[shot]]\n{TULIP}{shot}")
    assert run(["batch", str(job), "--dry-run", "--farm=slurm", "--frames-per-task=3"]) == 0
    assert re.findall(r"to do .*: (.*)", capsys.readouterr().out) == [
        "grow",
        "export as .usd",
        "render frames 1 to 3",
        "render frames 4 to 5",
        "assemble the film",
    ]
    assert list(tmp_path.iterdir()) == [job]


@pytest.mark.parametrize(
    ("shot", "line", "words"),
    [
        ('plant = "tulp"\noutput = "x.glb"', 1, "did you mean tulip"),
        (TULIP + 'sead = 1\noutput = "x.glb"', 2, "sead = 1: there is no such key here; did you"),
        (TULIP + 'seed = [1, 2]\noutput = "x.glb"', 3, "would both write x.glb"),
        (TULIP + 'output = "out/../OUT/First.glb"', 2, "would both write"),
        (TULIP + 'output = "out/first.glb/x.png"', 2, "would both write"),
        (TULIP + 'camera = "turntable"\noutput = ["##0###.png", "##0007.png"]', 3, "both write"),
        (TULIP + 'seed = []\noutput = "x.glb"', 2, "the list is empty"),
        (TULIP + 'seed = { from = 2, to = 1 }\noutput = "x.glb"', 2, "a range must rise"),
        (TULIP + 'age = [1, -4]\noutput = "{age}.glb"', 2, "from 0 to 2000"),
        (TULIP + 'samples = [1, 2]\noutput = "x.png"', 2, "a list sweeps only plant, seed"),
        (TULIP + 'light = "dusk"\noutput = "x.png"', 2, "must be afternoon, noon"),
        (TULIP + 'light = "gone.hdr"\noutput = "x.png"', 2, "there is no file"),
        (TULIP + 'light = "junk.hdr"\noutput = "x.png"', 2, "cannot be read as an image"),
        (TULIP + 'stage = "junk.blend"\noutput = "x.png"', 2, "junk.blend"),
        (TULIP + 'set = { leaf.widht = 1 }\noutput = "x.glb"', 2, "did you mean width?"),
        (TULIP + 'output = "x.fbx"', 2, "it must end in .glb"),
        (TULIP + 'output = "{sed}.glb"', 2, "{sed} is not one of"),
        (TULIP + 'output = "x.mp4"', 2, "a film needs animate"),
        (TULIP + 'output = "junk.hdr/x.glb"', 2, "is not a folder"),
        (TULIP + 'lods = [500]\noutput = "x.glb"', 2, "no output names {lod}"),
        (TULIP + 'flat = "true"\noutput = "x.glb"', 2, "leave the quotes out"),
        (TULIP + 'seed = { from = "1", to = 3 }\noutput = "x.glb"', 2, "leave the quotes out"),
        (TULIP + 'size = ["80", "60"]\noutput = "x.png"', 2, "leave the quotes out"),
        (TULIP + 'triangles = 500\noutput = "x.csv"', 2, "no output is a mesh"),
        (TULIP + 'animate = "bloom"\noutput = "x.csv"', 2, "no output can hold bloom"),
        (
            TULIP + 'animate = "wind"\nwind = 3\nflat = true\noutput = "x.glb"',
            2,
            "no output can hold wind",
        ),
        (TULIP + "output = ", 2, "not valid TOML"),
        (TULIP, 0, "a shot needs the key output"),
        ('plant = "oak"\nage = 2\ncamera = "macro"\noutput = "x.png"', 3, "has no flower"),
    ],
)
def test_a_bad_shot_stops_the_whole_job_at_its_line(tmp_path, capsys, shot, line, words):
    job = write_job(tmp_path, f"{GOOD}[[shot]]\n{shot}")
    for name in ("junk.hdr", "junk.blend"):
        (tmp_path / name).write_text("junk")
    assert run(["batch", str(job)]) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert f"{job}:{(START + GOOD).count(chr(10)) + 1 + line}: " in message
    assert words in message
    assert list(files_in(tmp_path)) == ["job.toml", "junk.blend", "junk.hdr"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (GOOD, "starts with format = 1"),
        ("format = 2\nfuture = 1\n", "format = 2: is newer than this Florigen"),
        ('format = "1"\n', "leave the quotes out"),
        ("format = 1\n", "at least one [[shot]]"),
        (f"format = 1\n{GOOD}seed = {{ from = 1, to = 9000 }}\nage = [1, 2]", "sweeps 18000"),
    ],
)
def test_a_bad_job_is_refused(tmp_path, capsys, text, words):
    (tmp_path / "job.toml").write_text(text)
    assert run(["batch", str(tmp_path / "job.toml")]) == 2
    assert words in capsys.readouterr().err


def test_no_output_may_replace_an_input(tmp_path, capsys):
    assert run(["export", str(BUSH), "--light=backlit-studio", "-o", f"{tmp_path}/x.blend"]) == 0
    job = write_job(tmp_path, f'[[shot]]\n{TULIP}stage = "x.blend"\noutput = "./x.blend"')
    assert run(["batch", str(job)]) == 2
    assert "would overwrite an input" in capsys.readouterr().err


def test_paths_are_from_the_job_wherever_it_is_run(tmp_path, monkeypatch):
    job = write_job(tmp_path / "job", '[[shot]]\nplant = "-my bush.toml"\noutput = "{plant}.glb"')
    shutil.copy(BUSH, job.with_name("-my bush.toml"))
    monkeypatch.chdir(tmp_path)
    assert run(["batch", "job/job.toml"]) == 0
    assert os.listdir() == ["job"]
    assert job.with_name("-my bush.glb").read_bytes().startswith(b"glTF")


@pytest.mark.parametrize(
    "job",
    [
        pytest.param(job, marks=[pytest.mark.slow] * (job.stem == "library"), id=job.name)
        for job in sorted(SAMPLE_JOBS.glob("*.toml"))
    ],
)
def test_the_sample_jobs_are_sound(job):
    assert len(outputs_of(job)) > 2


@pytest.mark.parametrize("job", sorted(SAMPLE_JOBS.glob("heroes/*.toml")), ids=os.path.basename)
def test_each_hero_shot_is_sound_and_in_the_gallery(job):
    pictures = [os.path.basename(output) for output in outputs_of(job)]
    page = (CHECKOUT / "docs/gallery.md").read_text()
    assert pictures
    assert [name for name in (job.name, *pictures) if f"{name})" not in page] == []


def test_the_manuals_job_is_sound(tmp_path):
    (text,) = re.findall(r"```toml\n(.*?)```", (CHECKOUT / "docs/batch.md").read_text(), re.DOTALL)
    (tmp_path / "job.toml").write_text(text)
    assert "out/tulip-3.mp4" in outputs_of(tmp_path / "job.toml")


def test_the_time_left_follows_the_pace_of_like_tasks():
    grow, render = ("grow", 1), ("render", 1)
    estimate = Estimate([grow, render, grow, render], [1, 10, 1, 10])
    estimate.finish(0, 3)
    assert estimate.seconds_left(1, 0.25, 50) == pytest.approx(150 + 3 + 200)
    estimate.finish(1, 200)
    estimate.finish(2, None)
    assert estimate.seconds_left(3) == pytest.approx(200)
