"""What the last files held, so that the generator can leave it out of the next."""

from collections.abc import Iterable

from .plant_file import PlantFile, Texture

# By quality, so that a draft does not displace the plant itself.
_last_files: dict[str, PlantFile] = {}


class HeldContent:
    """It stays as it is, whatever is remembered or forgotten while a run takes place."""

    def __init__(self, files: Iterable[PlantFile] = ()) -> None:
        files = list(files)
        self.shapes = {file.shape: file for file in files if file.shape}
        self.meshes = {p.content: p.parts for file in files for p in file.prototypes if p.content}
        values = (value for file in files for each in file.materials for value in each.values())
        self.images = {each.hash: each.data for each in values if isinstance(each, Texture)}

    def names(self) -> list[str]:
        return [*self.shapes, *self.meshes, *self.images]


def held_content() -> HeldContent:
    return HeldContent(_last_files.copy().values())


def remember_content(file: PlantFile) -> None:
    _last_files[file.settings["quality"]] = file


def forget_content() -> None:
    _last_files.clear()
