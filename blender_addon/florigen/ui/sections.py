"""The generator's schema, as a tree of sections and fields."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from ..document.recipe import Recipe
from ..engine.commands import schema
from ..engine.plant_file import Json, is_scene

Keys = tuple[str, ...]

# For each list, the index of the one entry that the panel shows.
shown_entries: dict[Keys, int] = {}

_NOT_SETTINGS = ("format", "extends")


@dataclass(frozen=True)
class Item:
    """A field, a table or a list of tables."""

    keys: Keys
    schema: Json
    parent: "Item | None" = None

    @property
    def kind(self) -> str:
        return self.schema.get("x-kind") or ("list" if "items" in self.schema else "table")

    @property
    def is_section(self) -> bool:
        return self.kind in ("list", "table")

    @property
    def title(self) -> str:
        return self.keys[-1].replace("_", " ").title()

    @property
    def dotted(self) -> str:
        return ".".join(self.keys)

    @property
    def identity(self) -> str | None:
        """The key that numbers a list's entries."""
        return next(iter(self.schema["items"].get("required", ())), None)

    def children(self) -> list["Item"]:
        table = self.schema["items"] if self.kind == "list" else self.schema
        return [
            Item((*self.keys, key), inner, self)
            for key, inner in (table["properties"].items() if self.is_section else ())
            if self.keys or key not in _NOT_SETTINGS
        ]

    def descendants(self) -> Iterator["Item"]:
        for child in self.children():
            yield child
            yield from child.descendants()

    def place(self, recipe: Recipe) -> list[str | int]:
        """The key path of this item, through the entries of lists that the panel shows."""
        if self.parent is None:
            return []
        outer = self.parent.place(recipe)
        if self.parent.kind == "list":
            outer.append(self.parent.shown_entry(recipe))
        return [*outer, self.keys[-1]]

    def value(self, recipe: Recipe) -> Any:
        found = recipe.at(self.place(recipe))
        default = self.schema.get("default", [] if self.kind == "list" else 1)
        return default if found is None else found

    def shown_entry(self, recipe: Recipe) -> int:
        return max(min(shown_entries.get(self.keys, 0), len(self.value(recipe)) - 1), 0)


@cache
def items_by_key(*, of_scene: bool) -> dict[str, Item]:
    """Every item by its dotted key. The whole schema is under ""."""
    top = Item((), schema(of_scene=of_scene))
    return {each.dotted: each for each in (top, *top.descendants())}


def item_of(recipe: Recipe, dotted: str) -> Item:
    return items_by_key(of_scene=is_scene(recipe.values))[dotted]
