import pytest
from running import CHECKOUT, florigen


@pytest.fixture(scope="session")
def packages():
    florigen(program=CHECKOUT / "scripts/package")
    stem = florigen("--version").strip().replace(" ", "-")
    return {
        "linux": CHECKOUT / f"out/{stem}-linux-x64.zip",
        "windows": CHECKOUT / f"out/{stem}-windows-x64.zip",
        "wheel": CHECKOUT / f"out/{stem}-py3-none-manylinux_2_17_x86_64.whl",
    }
