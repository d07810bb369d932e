"""Skeletons from a table of cylinders."""

import numpy as np
import pytest
from directing import distances_to, edits, limbs
from running import generate, info, read_independently, refusal

# Far from the origin, as a scan is.
FOOT = np.array([512_000.0, 4_100_000, 230])
TRUNK = np.array([[0, 0, 0], [0, 0, 2], [0.1, 0, 4], [0.2, 0, 5.5]])
LIMBS = [
    np.array([[0, 0, 2], [1, 0, 2.5], [2.2, 0, 2.8]]),
    np.array([[0.1, 0, 4], [-0.5, 0.8, 4.4], [-1, 1.6, 5]]),
]
# Start, end, radius, and the row of the parent.
CYLINDERS = [
    (TRUNK[0], TRUNK[1], 0.15, -1),
    (TRUNK[1], TRUNK[2], 0.1, 0),
    (TRUNK[2], TRUNK[3], 0.03, 1),
    (*LIMBS[0][:2], 0.05, 0),
    (*LIMBS[0][1:], 0.02, 3),
    (*LIMBS[1][:2], 0.028, 1),
    (*LIMBS[1][1:], 0.015, 5),
]


def simple_forest(separator=",", decimal="."):
    rows = [
        ["type", "ID", "parentID", "startX", "startY", "startZ", "endX", "endY", "endZ", "radius"]
    ]
    for row, (start, end, radius, parent) in enumerate(CYLINDERS):
        numbers = (row, parent, *(start + FOOT), *(end + FOOT), radius)
        rows.append(["cylinder", *(str(each).replace(".", decimal) for each in numbers)])
    return "".join(separator.join(row) + "\n" for row in rows)


def tree_qsm():
    text = "radius (m)\tlength (m)\tstart_point\taxis_direction\tparent\textension\n"
    for start, end, radius, parent in CYLINDERS:
        length = np.linalg.norm(end - start)
        text += (
            "\t".join(
                map(
                    str, (radius, length, *(start + FOOT), *((end - start) / length), parent + 1, 0)
                )
            )
            + "\n"
        )
    return text


def dressed(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "scan.csv"
    path.write_bytes(text.encode(encoding))
    return "oak", "--age=18", edits({"kind": "draw", "skeleton": str(path)})


def test_the_skeleton_replaces_the_wood_and_gets_twigs_and_leaves(tmp_path):
    plant = dressed(tmp_path, simple_forest())
    listed = list(limbs(*plant).values())
    for line, radius in zip((TRUNK, *LIMBS), (0.15, 0.05, 0.028), strict=True):
        (limb,) = (each for each in listed if np.linalg.norm(each["points"][-1] - line[-1]) < 1e-3)
        assert distances_to(line, limb["points"]).max() < 0.15
        assert limb["radius"] == pytest.approx(radius)
        assert sum(each["parent"] == limb["id"] for each in listed) > 5
    assert [each["order"] for each in listed].count(0) == 1
    assert info(*plant)["leaves"] > 2000


@pytest.mark.parametrize("animate", ["wind", "growth"])
def test_it_moves(tmp_path, animate):
    path = generate(
        tmp_path / "x.glb",
        *dressed(tmp_path, simple_forest()),
        "--wind=3",
        "--frames=6",
        "--animate",
        animate,
    )
    assert read_independently(path)["issues"] == []


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (tree_qsm(), "utf-8"),
        (simple_forest(";", ",").replace("\n", "\r\n") + ";;;\r\n", "utf-8-sig"),
        (simple_forest("\t"), "utf-16"),
        ('"' + simple_forest('", "').replace("\n", '"\n"'), "utf-8"),
    ],
    ids=["TreeQSM", "German spreadsheet", "Unicode text", "quoted"],
)
def test_each_form_of_the_table_gives_the_same_tree(tmp_path, text, encoding):
    found = info(*dressed(tmp_path, text, encoding))
    clean = info(*dressed(tmp_path, simple_forest()))
    for key in ("leaves", "internodes", "height", "crown_width", "trunk_diameter"):
        assert found[key] == pytest.approx(clean[key], rel=1e-4)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("radius", "width", "has no column radius"),
        ("0.028", "thin", 'scan.csv:7: radius = "thin": must be a number'),
        ("0.028", "-1", "scan.csv:7: radius = -1: must be from 0 to 20"),
        ("cylinder,3,0,", "cylinder,3,40,", "scan.csv:5: parent = 40: no cylinder has this id"),
        ("cylinder,3,0,", "cylinder,3,4,", "in a circle"),
        ("cylinder,3,0,", "cylinder,2,0,", "scan.csv:5: a second cylinder has the id 2"),
    ],
)
def test_a_bad_table_is_refused(tmp_path, old, new, words):
    assert words in refusal("info", *dressed(tmp_path, simple_forest().replace(old, new)))
