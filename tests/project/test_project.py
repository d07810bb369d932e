"""Rules of the project that no compiler holds."""

import json
import os
import re
import runpy
import shlex
import shutil
import sys
import tomllib

import pytest
from running import CHECKOUT, FLORIGEN, FLORIGEN_BLENDER, attempt, florigen, info


def sources(*folders):
    paths = [path for folder in folders for path in (CHECKOUT / folder).rglob("*")]
    return [path for path in paths if path.suffix in (".cpp", ".hpp", ".py")]


def test_the_reference_page_is_current():
    script = CHECKOUT / "scripts/write_reference.py"
    page = florigen(script, FLORIGEN, program=sys.executable)
    assert page == (CHECKOUT / "docs/parameters.md").read_text(), "see the top of " + script.name


def test_every_package_has_the_generators_version():
    versions = [
        tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]["version"],
        tomllib.loads((CHECKOUT / "blender_addon/florigen/blender_manifest.toml").read_text())[
            "version"
        ],
        json.loads((CHECKOUT / "vcpkg.json").read_text())["version"],
        runpy.run_path(CHECKOUT / "blender_addon/florigen/version.py")["__version__"],
    ]
    assert set(versions) == {florigen("--version").split()[1]}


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


def test_no_species_is_named_in_the_source():
    names = "|".join(path.stem for path in (CHECKOUT / "samples/species").glob("*.toml"))
    named = re.compile(rf"\b({names})\b", re.IGNORECASE)
    paths = sources("generator", "formats", "blender_addon")
    assert [path.name for path in paths if named.search(path.read_text())] == []


def test_the_generator_touches_no_file_and_never_prints():
    forbidden = re.compile(r"<(filesystem|fstream|iostream|cstdio)>|fmt::print")
    library = [path for path in sources("generator") if path.parent.name != "cli"]
    assert [path.name for path in library if forbidden.search(path.read_text())] == []


def test_cmake_refuses_an_include_from_a_higher_layer(tmp_path):
    for name in ("generator", "formats", "packaging"):
        shutil.copytree(CHECKOUT / name, tmp_path / name)
    shutil.copy(CHECKOUT / "CMakeLists.txt", tmp_path)
    (tmp_path / "generator/plant/upward.hpp").write_text('#include "shape/cut.hpp"\n')
    result = attempt("-S", tmp_path, "-B", tmp_path / "build", "-G", "Ninja", program="cmake")
    assert "the layer plant is not built on shape" in " ".join(result.stderr.split())


def test_tidy_finds_the_one_faulty_file_among_neighbours(tmp_path):
    shutil.copy(CHECKOUT / ".clang-tidy", tmp_path)
    entries = []
    for name in ("first", "Second", "third"):
        (tmp_path / f"{name}.cpp").write_text(f"void {name}() {{}}\n")
        (tmp_path / f"{name}.o").touch()
        command = f"c++ -std=c++20 -o {name}.o"
        entries.append({"directory": ".", "command": command, "file": f"{tmp_path}/{name}.cpp"})
    (tmp_path / "compile_commands.json").write_text(json.dumps(entries))
    env = os.environ | {"PATH": f"{os.path.dirname(sys.executable)}:{os.environ['PATH']}"}
    result = attempt(
        CHECKOUT / "scripts/tidy.py", ".", program=sys.executable, cwd=tmp_path, env=env
    )
    assert (result.returncode, "Second.cpp:1:6" in result.stdout) == (1, True)
    assert sorted(path.stem for path in tmp_path.glob("*.tidy")) == ["first", "third"]


@pytest.mark.parametrize("script", ["demo", "test"])
def test_without_apt_the_scripts_list_what_to_install(tmp_path, script):
    for tool in ("bash", "dirname"):
        (tmp_path / tool).symlink_to(shutil.which(tool))
    result = attempt(
        program=CHECKOUT / "scripts" / script, env={**os.environ, "PATH": str(tmp_path)}
    )
    assert result.returncode == 1
    for name in ("CMake", "Eigen", "TinyGLTF", "Python 3.13"):
        assert name in result.stderr


def test_links_in_the_docs_lead_somewhere():
    pages = [CHECKOUT / "README.md", *CHECKOUT.glob("docs/*.md"), *CHECKOUT.glob("formats/**/*.md")]
    linked = {
        (page.parent / target).resolve()
        for page in pages
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    }
    assert [path for path in linked if not path.exists()] == []
    assert set(CHECKOUT.glob("docs/**/*.*")) <= linked


def snippets(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (CHECKOUT / page).read_text(), re.DOTALL)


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


def test_the_manuals_grammar_grows(tmp_path):
    (text,) = snippets("docs/grammars.md", "lsys")
    (tmp_path / "x").write_text(text)
    assert info(tmp_path / "x")["internodes"] == 1 + 3 + 9 + 27


def test_the_manuals_commands_and_python_run():
    pages = ("docs/species.md", "docs/grammars.md", "docs/tropism.md")
    for command in "".join(text for page in pages for text in snippets(page, "sh")).splitlines():
        assert "internodes" in florigen(*shlex.split(command)[1:], "--age", 5)
    (program,) = snippets("docs/blender.md", "python")
    names = {}
    exec(program, names)
    assert names["tree"].location.x == 5
    exec(*snippets("docs/first-plant.md", "python"), names)
    assert "Florigen sway" in names["tree"].modifiers
