"""A plant as a model for other programs. Each writer may replace Blender's open file."""

from pathlib import Path

from ...engine.plant_file import Json, PlantFile, acts_of
from ...errors import FlorigenError
from ..compatibility import expose_usd
from ..outputs import written_by_blender
from ..studio.shot import Shot
from .alembic import write_alembic
from .blend import write_blend

_USD_ENDINGS = (".usd", ".usda", ".usdc", ".usdz")
MODEL_ENDINGS = (".blend", *_USD_ENDINGS, ".abc")


def maps_folder_of(path: Path) -> Path | None:
    """Where the images of such a model go, if they are not inside it."""
    has_maps_beside = path.suffix.lower() in _USD_ENDINGS[:-1]
    return path.with_name(f"{path.name}.textures") if has_maps_beside else None


def needs_poses(path: Path, settings: Json) -> bool:
    """Whether that export also needs the generator's .poses file of the plant."""
    return path.suffix.lower() in _USD_ENDINGS and bool(acts_of(settings))


def _write_usd(
    plant: PlantFile, poses: Path | None, path: Path, maps_folder: Path | None
) -> list[Path]:
    expose_usd()
    try:
        from .usd import write_usd
    except ImportError as error:
        raise FlorigenError(
            f"this Blender has no USD; install usd-core in its Python: {error}"
        ) from error
    return write_usd(plant, poses, path, maps_folder)


def write_model(
    plant: PlantFile, shot: Shot, path: Path, output: Path | None = None, poses: Path | None = None
) -> list[Path]:
    """Writes into a scratch folder, and returns the files that it made there, with `path` last.

    `output` is where the file will be moved to, which its relative paths must start from.
    `poses` is read only if `needs_poses`.
    """
    ending = path.suffix.lower()
    # The libraries know only lower-case endings, and treat some characters of a name specially.
    plain = path.with_name(f"model{ending}")
    maps: list[Path] = []
    with written_by_blender(plain):
        if ending == ".blend":
            write_blend(plant, shot, plain, (output or path).resolve().parent)
        elif ending == ".abc":
            write_alembic(plant, plain)
        else:
            maps = _write_usd(plant, poses, plain, maps_folder_of(path))
    plain.rename(path)
    return [*maps, path]
