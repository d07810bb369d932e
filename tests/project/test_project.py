"""Rules of the project that no compiler holds."""

import ast
import json
import os
import re
import runpy
import shutil
import sys
import tomllib

import pytest
from running import CHECKOUT, attempt, florigen


def sources(*folders):
    paths = [path for folder in folders for path in (CHECKOUT / folder).rglob("*")]
    found = [path for path in paths if path.suffix in (".cpp", ".hpp", ".py")]
    assert len(found) > 100
    return found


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


def test_no_species_is_named_in_the_source():
    # A box is a shape too, so that species is looked for by its path and its Latin name.
    stems = [path.stem for path in (CHECKOUT / "samples/species").glob("*.toml")]
    names = "|".join(r"species/box|box\.toml|buxus" if each == "box" else each for each in stems)
    named = re.compile(rf"\b({names})\b", re.IGNORECASE)
    paths = sources("generator", "formats", "blender_addon")
    assert [path.name for path in paths if named.search(path.read_text())] == []


def test_the_generator_touches_no_file_and_never_prints():
    forbidden = re.compile(r"<(filesystem|fstream|iostream|cstdio)>|fmt::print")
    library = [path for path in sources("generator") if path.parent.name != "cli"]
    assert [path.name for path in library if forbidden.search(path.read_text())] == []


def test_only_growth_knows_that_a_grammars_history_is_a_snapshot():
    users = [path for path in sources("generator", "formats") if "is_snapshot" in path.read_text()]
    assert {path.relative_to(CHECKOUT).parts[:2] for path in users} == {("generator", "growth")}


ADD_ON_LAYERS = ("engine", "nodes", "importer", "document", "tools", "api", "pipeline", "cli", "ui")


def add_on_imports():
    """The top module or folder of each file of the add-on, and of each that it imports."""
    top = CHECKOUT / "blender_addon/florigen"
    for path in top.rglob("*.py"):
        parts = path.relative_to(top).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.level == len(parts):
                for name in [node.module] if node.module else [each.name for each in node.names]:
                    yield parts[0], name.partition(".")[0]


def test_the_add_ons_layers_run_one_way():
    rank = {name: place for place, name in enumerate(ADD_ON_LAYERS)}
    imports = {pair for pair in add_on_imports() if rank.keys() >= set(pair)}
    assert ("importer", "engine") in imports
    assert {(user, used) for user, used in imports if rank[user] < rank[used]} == set()


def test_only_the_command_line_imports_the_pipeline():
    assert {user for user, used in add_on_imports() if used == "pipeline"} == {"cli"}


def test_the_panel_loads_nothing_of_the_pipeline():
    script = "import florigen, os, sys; florigen.register()"
    script += "; print(*sys.modules, flush=True); os._exit(0)"
    modules = florigen("-c", script, program=sys.executable).split()
    assert "florigen.ui.panels" in modules
    assert [name for name in modules if name.startswith("florigen.pipeline")] == []


def test_cmake_refuses_an_include_from_a_higher_layer(tmp_path):
    for name in ("generator", "formats", "packaging"):
        shutil.copytree(CHECKOUT / name, tmp_path / name)
    shutil.copy(CHECKOUT / "CMakeLists.txt", tmp_path)
    (tmp_path / "generator/mesh/upward.hpp").write_text('#include "growth/history.hpp"\n')
    result = attempt("-S", tmp_path, "-B", tmp_path / "build", "-G", "Ninja", program="cmake")
    assert "the layer mesh is not built on growth" in " ".join(result.stderr.split())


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
