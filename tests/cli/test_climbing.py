"""Climbers on walls, poles and other plants, measured on their wood."""

import numpy as np
import pytest
from directing import toml_of
from florigen.engine.glb import read_glb
from running import generate, info, refusal
from test_growth_files import rows_of

FACE = 0.1  # y of a wall's front


def box(position, size):
    return {"shape": "box", "position": position, "size": size}


def wall(width, height, x=0):
    return box([x, FACE + 0.15, height / 2], [width, 0.3, height])


def setting(key, value):
    return f"--set={key}={toml_of(value)}"


def columns(rows, *keys):
    return np.array([[float(row[key]) for key in keys] for row in rows])


def stems(tmp_path, *options):
    """Points along the wood of the shoots that climb, and its radius at each."""
    rows = rows_of(generate(tmp_path / "x.csv", *options))
    own = [row for row in rows if row["kind"] == "internode" and row["physiological_age"] == "1"]
    starts, steps = columns(own, "x", "y", "z"), columns(own, "dx", "dy", "dz")
    steps *= columns(own, "length")
    points = np.concatenate([starts + share * steps for share in (0.25, 0.5, 0.75, 1)])
    return points, np.tile(columns(own, "radius")[:, 0], 4)


def outside(points, solid):
    """The distance to a box; negative within it."""
    excess = np.abs(points - solid["position"]) - np.array(solid["size"]) / 2
    return np.linalg.norm(np.maximum(excess, 0), axis=1) + np.minimum(excess.max(axis=1), 0)


def sheet(path, width, height, red=lambda x, z: 1):
    """An open mesh at the wall's front, in squares of 10 cm."""
    xs, zs = np.arange(-width / 2, width / 2 + 0.01, 0.1), np.arange(0, height + 0.01, 0.1)
    lines = [f"v {x:.3f} {z:.3f} {-FACE} {red(x, z):.0f} 0 0" for z in zs for x in xs]
    corners = (1 + j * len(xs) + i for j in range(len(zs) - 1) for i in range(len(xs) - 1))
    lines += [f"f {k} {k + 1} {k + 1 + len(xs)} {k + len(xs)}" for k in corners]
    path.write_text("\n".join(lines))
    return {"shape": "mesh", "file": str(path), "position": [0, 0, 0]}


@pytest.mark.parametrize("is_open", [False, True])
def test_ivy_covers_a_wall_of_ten_metres_within_three_centimetres(tmp_path, is_open):
    support = sheet(tmp_path / "wall.obj", 4, 10) if is_open else wall(4, 10)
    points, radii = stems(tmp_path, "ivy", "--age=18", setting("obstacle", [support]))
    x, y, z = points.T
    # Away from its edges, where shoots reach out or go round.
    on_face = (np.abs(x) < 1.5) & (z > 0.5) & (z < 9) & (np.abs(y - FACE) < 0.2)
    depths = np.abs(y[on_face] - FACE)
    assert np.mean(depths < 0.03 + radii[on_face]) > 0.98
    assert (depths > 0.5 * radii[on_face]).all()
    covered = np.histogram2d(x[on_face], z[on_face], bins=(10, 28))[0]
    assert np.mean(covered > 0) > 0.95
    if not is_open:
        assert outside(points, support).min() > 0


def test_leaves_on_a_wall_face_the_light_and_stay_out_of_it(tmp_path):
    options = ("ivy", "--age=4", setting("obstacle", [wall(8, 6)]), "--set=instancing=none")
    file = read_glb(generate(tmp_path / "x.glb", *options))
    [leaves] = [p for p in file.prototypes[0].parts if file.materials[p.material]["name"] == "leaf"]
    assert leaves.positions[:, 1].max() < FACE + 0.002
    a, b, c = leaves.positions[leaves.triangles].transpose(1, 0, 2)
    faces = np.cross(b - a, c - a)
    _, out, up = faces.sum(axis=0) / np.linalg.norm(faces, axis=1).sum()
    assert out < -0.5
    assert up > 0.2


def test_shoots_round_a_corner_bridge_a_gap_and_hang_from_the_top(tmp_path):
    near, far = wall(1.5, 2), wall(2, 2, x=1.95)
    far["position"][2], far["size"][2] = 1.3, 1.4  # clear of the ground
    points, _ = stems(tmp_path, "ivy", "--age=9", setting("obstacle", [near, far]))
    on_near, on_far = (outside(points, each) for each in (near, far))
    assert min(on_near.min(), on_far.min()) > 0
    assert np.count_nonzero((on_near < 0.03) & (points[:, 0] < -0.75)) > 40
    assert np.count_nonzero(on_far < 0.03) > 1000
    assert 0.05 < points[:, 2].max() - 2 < 0.7
    hanging = np.minimum(on_near, on_far) > 0.05
    assert np.count_nonzero(hanging & (points[:, 2] > 0.7) & (points[:, 2] < 1.7)) > 100


@pytest.mark.parametrize("angle", [45, -45])
def test_a_stem_twines_round_a_pole_at_its_angle_and_hand(tmp_path, angle):
    pole = {"shape": "cylinder", "position": [0.1, 0, 4], "size": [0.1, 0.1, 8]}
    options = ("wisteria", "--age=3", setting("obstacle", [pole]), "--set=automaton.stems=1")
    more = ("--set=automaton.reiteration_order=0", f"--set=climbing.helix_angle={angle}")
    points, _ = stems(tmp_path, *options, *more)
    x, y, z = points[np.argsort(points[:, 2])].T
    up = z > 0.5
    radii = np.hypot(x[up] - 0.1, y[up])
    assert 0.05 < radii.min() < radii.max() < 0.08
    turns = np.unwrap(np.arctan2(y[up], x[up] - 0.1))
    measured = np.degrees(np.arctan(np.polyfit(z[up], turns, 1)[0] * radii.mean()))
    assert measured == pytest.approx(angle, rel=0.35)


@pytest.mark.parametrize("by", ["mask", "guide"])
def test_a_window_is_kept_clear(tmp_path, by):
    def is_in_window(x, z):
        return (abs(x) < 0.5) & (abs(z - 1.5) < 0.5)

    options = ("ivy", "--age=9", setting("obstacle", [wall(4, 2.5)]))
    corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]]) * 0.5
    line = [[x, FACE, 1.5 + z] for x, z in corners.tolist()]
    mask = sheet(tmp_path / "mask.obj", 4, 3, lambda x, z: not is_in_window(0.9 * x, z))["file"]
    steering = {
        "mask": setting("climbing.mask", mask),
        "guide": setting("climbing.guide", [{"points": line, "effect": "avoid"}]),
    }
    counts = []
    for more in ((), (steering[by],)):
        x, y, z = stems(tmp_path, *options, *more)[0].T
        counts.append(np.count_nonzero(is_in_window(x, z) & (y < FACE)))
        assert np.count_nonzero((abs(x) < 0.5) & (z > 2.25)) > 100
    assert counts[0] > 500
    assert counts[1] == 0


def test_a_plant_is_led_along_a_line_and_confined_to_it(tmp_path):
    line = [[0, FACE, 0], [0.7, FACE, 0.7], [1.4, FACE, 1.4], [2.1, FACE, 2.1]]
    guide = {"points": line, "effect": "confine", "width": 0.4}
    options = (setting("obstacle", [wall(8, 4)]), setting("climbing.guide", [guide]))
    x, _, z = stems(tmp_path, "ivy", "--age=7", *options)[0].T
    assert x.max() > 2
    assert np.abs(x - z)[z > 0.5].max() / np.sqrt(2) < 0.42


def test_ivy_climbs_the_wood_of_another_plant(tmp_path):
    tree = generate(tmp_path / "tree.glb", "pine", "--quality=draft")
    host = {"shape": "mesh", "file": str(tree), "position": [0.6, 0, 0]}
    points, _ = stems(tmp_path, "ivy", "--age=6", setting("obstacle", [host]))
    file = read_glb(tree)
    wood = np.concatenate([each.positions for each in file.prototypes[0].parts])
    trunk = wood[(wood[:, 2] > 0.8) & (wood[:, 2] < 3)]
    level = points[(points[:, 2] > 1.2) & (points[:, 2] < 2.5)]
    assert len(level) > 200
    assert (
        np.median(np.hypot(level[:, 0] - 0.6, level[:, 1])) < np.hypot(*trunk[:, :2].T).max() + 0.03
    )


def test_without_a_support_in_range_a_climber_creeps():
    bare = ("ivy", "--age=3", "--set=support.kind=none")
    assert info(*bare)["height"] < 0.3
    assert info(*bare, setting("obstacle", [wall(2, 2, x=50)])) == info(*bare)


def test_a_younger_climber_is_the_start_of_the_older(tmp_path):
    young, old = (stems(tmp_path, "ivy", f"--age={age}")[0] for age in (2, 4))
    assert max(np.linalg.norm(old - point, axis=1).min() for point in young[::20]) < 0.02


def test_a_tomato_keeps_to_its_stake(tmp_path):
    rows = rows_of(generate(tmp_path / "x.csv", "tomato", "--set=support.kind=stake"))
    stem = [row for row in rows if row["kind"] == "internode" and row["physiological_age"] == "2"]
    x, y = columns(stem, "x", "y").T
    distances = np.hypot(x - 0.015, y - 0.035)
    assert 0.008 < distances.min() < distances.max() < 0.04


def test_a_watermelon_climbs_a_pole_and_its_tendrils_wind_round_it(tmp_path):
    pole = {"shape": "cylinder", "position": [0.1, 0, 1], "size": [0.012, 0.012, 2]}
    options = (
        "watermelon",
        setting("obstacle", [pole]),
        "--set=instancing=none",
        "--quality=draft",
    )
    file = read_glb(generate(tmp_path / "x.glb", *options))
    [part] = [
        p for p in file.prototypes[0].parts if file.materials[p.material]["name"] == "tendril"
    ]
    x, y, z = (part.positions - (0.1, 0, 0)).T
    assert np.hypot(x, y).min() > 0.004
    near = (np.hypot(x, y) < 0.016) & (z > 0.1)
    sides = (np.arctan2(y, x) // (np.pi / 3))[near]
    owners = part.organ_ids[near]
    assert sum(len(set(sides[owners == each])) == 6 for each in set(owners)) >= 5


def test_a_support_is_shown_until_the_plant_has_an_obstacle(tmp_path):
    def materials(*more):
        file = read_glb(generate(tmp_path / "x.glb", "ivy", "--age=1", "--quality=draft", *more))
        return [each["name"] for each in file.materials]

    assert "prop" in materials()
    assert "prop" not in materials(setting("obstacle", [wall(2, 2)]))


def test_a_stored_climber_is_the_same_plant(tmp_path):
    direct = generate(tmp_path / "a.glb", "ivy", "--age=2", "-o", tmp_path / "x.str")
    generate(tmp_path / "b.glb", tmp_path / "x.str")
    assert direct.read_bytes() == (tmp_path / "b.glb").read_bytes()


@pytest.mark.parametrize(
    ("key", "cause"),
    [
        ("automaton.macrostate.2.grip=twining", "set automaton.shared_from above 2"),
        ("climbing.guide=[{points=[[0,0,0],[0,0,0]]}]", "needs two different points"),
        ("climbing.mask=gone.obj", "gone.obj"),
    ],
)
def test_a_climber_that_cannot_be_is_refused(key, cause):
    assert cause in refusal("info", "ivy", f"--set={key}")
