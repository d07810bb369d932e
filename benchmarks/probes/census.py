"""Counts what a file holds, where `florigen info` does not."""

from collections import Counter
from pathlib import Path

from florigen.engine.glb import read_glb


def count(path):
    file = read_glb(Path(path))
    counts = {"hairs": sum(len(each.hair.sizes) for each in file.prototypes if each.hair)}
    if shot := file.animation:
        instanced = sum(len(group.tracks.counts) for group in shot.instanced if group.tracks)
        alone = sum(single.flight is not None for single in shot.singles)
        counts |= {"petals": instanced + alone, "frames": shot.frames}
    return counts


def crossings(path):
    """Summed over all instances of each mesh."""
    # Only here, since it loads Blender.
    from crossings import count_crossings

    file, totals = read_glb(Path(path)), Counter()
    for each in file.prototypes:
        copies = len(each.instances.scales) if each.instances else 1
        found = count_crossings(file, each.parts if each.role != "litter" else [])
        totals.update({key: copies * value for key, value in vars(found).items()})
    return totals
