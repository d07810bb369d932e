"""The manual: it is current, its links hold, and what it shows runs."""

import os
import re
import shlex
import sys
from pathlib import Path

import pytest
from florigen.cli import run
from PIL import Image
from running import (
    CHECKOUT,
    FLORIGEN,
    FLORIGEN_BLENDER,
    attempt,
    florigen,
    generate,
    gltf_json,
    info,
    refusal,
)

PAGES = [
    CHECKOUT / "README.md",
    *sorted(CHECKOUT.glob("docs/*.md")),
    *CHECKOUT.glob("formats/**/*.md"),
]
# Young, but old enough to bear what the manual shows of them.
AGES = {"birch": 5, "cherry": 8, "maple": 5, "soda_apple": 4, "willow": 4}
# They install or build. tests/packages/ tries the installs.
SETTING_UP = ("source", "pip", "cmake")


def snippets(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (CHECKOUT / page).read_text(), re.DOTALL)


def test_the_reference_page_is_current():
    script = CHECKOUT / "scripts/write_reference.py"
    page = florigen(script, FLORIGEN, program=sys.executable)
    assert page == (CHECKOUT / "docs/parameters.md").read_text(), "see the top of " + script.name


def test_the_manual_names_all_of_the_python_api():
    names = re.findall(
        r'^    "([a-zA-Z]\w+)",',
        (CHECKOUT / "blender_addon/florigen/__init__.py").read_text(),
        re.MULTILINE,
    )
    page = (CHECKOUT / "docs/blender.md").read_text()
    assert "add_plant" in names
    assert [name for name in names if f"`{name}" not in page] == []


def test_each_species_has_a_thumbnail_that_the_docs_show():
    page = (CHECKOUT / "docs/library.md").read_text()
    assert [
        path.stem
        for path in (CHECKOUT / "samples/species").glob("*.toml")
        if f"/{path.stem}.jpg" not in page
    ] == []


def test_links_in_the_docs_lead_somewhere():
    linked = {
        (page.parent / target).resolve()
        for page in PAGES
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    }
    assert [path for path in linked if not path.exists()] == []
    assert set(CHECKOUT.glob("docs/**/*.*")) <= linked


@pytest.mark.parametrize(
    "text",
    snippets("docs/species.md", "toml")
    + snippets("docs/growth.md", "toml")
    + snippets("docs/grammars.md", "toml")
    + snippets("docs/hairs.md", "toml")
    + snippets("docs/scenes.md", "toml"),
)
def test_the_manuals_species_grow(tmp_path, text):
    (tmp_path / "x.toml").write_text(text)
    assert info(tmp_path / "x.toml", "--age", 5)["leaves"] > 50


def test_the_manuals_flower_blooms(tmp_path):
    (tmp_path / "x.toml").write_text(*snippets("docs/flowers.md", "toml"))
    assert info(tmp_path / "x.toml")["flowers"] == info("lily")["flowers"] > 0


def test_the_tutorials_steps_each_grow_and_add_up_to_its_sample(tmp_path):
    steps, path = snippets("docs/new-species.md", "toml"), tmp_path / "daisy.toml"
    for count in range(1, len(steps) + 1):
        path.write_text("\n".join(steps[:count]))
        assert info(path)["flowers"] == 7
    assert path.read_text() == (CHECKOUT / "samples/tutorial/daisy.toml").read_text()
    ask, render = map(shlex.split, snippets("docs/new-species.md", "sh")[0].splitlines())
    assert "internodes" in florigen(*ask[1:], cwd=tmp_path)
    florigen(*render[1:], "--size=8x8", program=FLORIGEN_BLENDER, cwd=tmp_path)
    assert (tmp_path / "daisy.jpg").is_file()


def test_the_manuals_grammars_grow(tmp_path):
    book, wikipedia, houdini = snippets("docs/grammars.md", "lsys")
    for text, options, internodes in (
        (book, (), 1 + 3 + 9 + 27),
        (wikipedia, ("--age=2",), 2 * 2 + 3 * 2),
        (houdini, (), 2 * (1 + 3 + 9 + 27)),
    ):
        (tmp_path / "x").write_text(text)
        assert info(tmp_path / "x", *options)["internodes"] == internodes


def test_the_manuals_images_reach_the_file(tmp_path):
    (text,) = snippets("docs/surfaces.md", "toml")
    (tmp_path / "x.toml").write_text(f'format = 1\nextends = "birch"\n{text}')
    (tmp_path / "scans").mkdir()
    files = set()
    for color in ("red", "blue"):
        for name in re.findall(r'image = "(.*?)"', text):
            Image.new("RGB", (8, 8), color).save(tmp_path / name)
        path = generate(tmp_path / "x.glb", tmp_path / "x.toml", "--age=3", "--quality=draft")
        files.add(tuple(image["extras"]["hash"] for image in gltf_json(path)["images"]))
    assert len(files) == 2


def test_the_manuals_assets_reach_the_file(tmp_path):
    (tmp_path / "x.toml").write_text(*snippets("docs/assets.md", "toml"))
    for given, name in (("atlas.png", "scans/leaves.png"), ("twig.glb", "models/blossom.glb")):
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).write_bytes((CHECKOUT / "tests/data" / given).read_bytes())
    path = generate(tmp_path / "x.glb", tmp_path / "x.toml", "--age=8", "--quality=draft")
    assert "flower asset Blue" in [each["name"] for each in gltf_json(path)["materials"]]


def test_the_manuals_python_runs():
    names = {}
    exec(*snippets("docs/blender.md", "python"), names)
    assert names["tree"].location.x == 5
    exec(*snippets("docs/first-plant.md", "python"), names)
    assert "Florigen sway" in names["tree"].modifiers
    for text in snippets("docs/animation.md", "python"):
        exec(text, names)
        assert any(child.name.startswith("petal") for child in names["tulip"].children)
    exec(*snippets("docs/wind.md", "python"), names)
    assert "curve" in names["florigen"].settings_of(names["tulip"])["wind"]["speed"]


def test_the_manuals_synopsis_and_error_are_the_programs_own(tmp_path, capsys):
    synopsis, error = snippets("docs/command-line.md", "text")
    for line in filter(None, synopsis.splitlines()):
        program, verb = line.split()[:2]
        if program == "florigen":
            usage = florigen(verb, "--help")
        else:
            with pytest.raises(SystemExit):
                run([verb, "--help"])
            usage = capsys.readouterr().out
        assert [flag for flag in re.findall(r"--[\w-]+", line) if flag not in usage] == []
    (tmp_path / "mine.toml").write_text('format = 1\nextends = "birch"\n[leaf]\nlength = -1\n')
    assert refusal("info", "mine.toml", cwd=tmp_path) == error.strip()


def test_the_manual_says_which_animations_combine():
    rows = re.findall(
        r"^\|.*", (CHECKOUT / "docs/animation.md").read_text().split("## ")[1], re.MULTILINE
    )
    (_, *seconds), _, *rows = ([cell.strip(" `") for cell in row.split("|")[1:-1]] for row in rows)
    said = {
        (first, second): cell != "no"
        for first, *cells in rows
        for second, cell in zip(seconds, cells, strict=True)
        if cell
    }
    assert len(said) == 10
    for acts, is_allowed in said.items():
        result = attempt("resolve", "tulip", "--wind=2", "--animate", *acts)
        assert result.returncode == (0 if is_allowed else 2), acts


def scaled_down(verb, plant, *options):
    """The later of two like options counts."""
    small = ["--quality=draft"]
    if plant in AGES:
        small.append(f"--age={AGES[plant]}")
    if "--animate" in options:
        small.append("--frames=2")
    if verb in ("render", "export"):
        small += ["--size=16x16", "--samples=1"]  # Blender writes no smaller film
        # A meadow takes longer to grow than the plant.
        if not any(option.startswith(("--light", "--sun")) for option in options):
            small.append("--light=backlit-studio")
    return [verb, plant, *options, *small]


def run_command(program, *arguments):
    if program == "florigen" and arguments[0] == "info":
        assert "internodes" in florigen(*arguments, "--age", 5)
    elif program == "florigen" and arguments[0] == "studio":
        florigen(*arguments)
    elif program == "florigen":
        florigen(*scaled_down(*arguments))
    elif program == "florigen-blender":
        assert run(arguments if arguments[0] == "batch" else scaled_down(*arguments)) == 0
    elif program == "python":
        assert arguments[0] == "-c"
        exec(arguments[1], {})
    elif program.startswith("scripts/"):
        assert os.access(CHECKOUT / program, os.X_OK)
    elif program not in SETTING_UP:
        florigen(*arguments, program=program)
    if "-o" in arguments:
        assert Path(arguments[arguments.index("-o") + 1].replace("####", "0002")).is_file()


@pytest.fixture
def readers_folder(tmp_path, monkeypatch):
    """With what the commands take for granted: a job, a Slurm, and an active environment."""
    (tmp_path / "job.toml").write_text(
        'format = 1\ncontact_sheet = false\n[[shot]]\nplant = "tulip"\noutput = "x.csv"\n'
    )
    (tmp_path / "sbatch").write_text("#!/bin/sh\necho 7\n")
    (tmp_path / "sbatch").chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}:{Path(sys.executable).parent}", prepend=os.pathsep)
    monkeypatch.chdir(tmp_path)


@pytest.mark.usefixtures("readers_folder")
@pytest.mark.parametrize(
    "text",
    [
        pytest.param(text, id=f"{page.stem}-{number}")
        for page in PAGES
        if page.name != "new-species.md"  # the tutorial's test runs those
        for number, text in enumerate(snippets(page, "sh"), 1)
    ],
)
def test_the_manuals_commands_run(text):
    for line in text.splitlines():
        run_command(*shlex.split(line, comments=True))
