"""A section takes a plan, and returns a report. The first line of its docstring is its help."""

from . import (
    batch,
    crown,
    edits,
    film,
    frame,
    garden,
    hairs,
    importing,
    instancing,
    landscapes,
    limit,
    live,
    oak,
    petals,
    refusals,
    sapling,
    scaling,
    shot_files,
    shots,
    substructures,
    tropism,
    vectors,
    wood,
)

DEFAULT = {
    "sapling": sapling.run,
    "live": live.run,
    "garden": garden.run,
    "first-pixel": instancing.of_old_oak,
    "oak": oak.run,
    "import": importing.run,
    "internodes": substructures.a_million_internodes,
    "petals": petals.run,
    "hairs": hairs.run,
    "film": film.run,
    "scaling": scaling.run,
    "limit": limit.run,
    "edits": edits.with_cache,
    "vectors": vectors.run,
    # Last, since it takes longer than all the rest.
    "frame": frame.run,
}
OTHERS = {
    "cuts": instancing.of_birch,
    "crown": crown.run,
    "wood": wood.run,
    "shots": shots.run,
    "shot-files": shot_files.run,
    "landscapes": landscapes.run,
    "batch": batch.run,
    "refusals": refusals.run,
    "tropism": tropism.run,
    "substructures": substructures.other_tables,
}
SECTIONS = DEFAULT | OTHERS
