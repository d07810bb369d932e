"""For each limit, something past it."""

import struct
import zlib

from running import BUSH

from .subjects import Subject
from .trials import Trial


def _png_header(width, height):
    body = b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0)
    return (
        b"\x89PNG\r\n\x1a\n\0\0\0\r" + body + struct.pack(">I", zlib.crc32(body)) + b"\0\0\0\0IDAT"
    )


def excesses(folder):
    """By name: a trial, and the limit as its refusal gives it."""

    def file(name, content="", size=0):
        with (folder / name).open("wb") as stream:
            stream.write(content if isinstance(content, bytes) else content.encode())
            stream.truncate(size or None)
        return str(folder / name)

    def case(limit, plant, **settings):
        dotted = {key.replace("__", "."): value for key, value in settings.items()}
        return Trial(Subject(plant, dotted)), limit

    for link in range(70):
        file(f"link{link}.toml", f'format = 1\nextends = "link{link + 1}.toml"')
    gigabytes = 3 * 10**9
    return {
        "a species file": case("4000000 bytes", file("a.toml", size=gigabytes)),
        "a chain of files": case("64 files", folder / "link0.toml"),
        "a .str file": case("1000000000 bytes", file("a.str", "FLORISTR", gigabytes)),
        "a mesh": case("200000000 bytes", BUSH, crown__file=file("a.obj", size=gigabytes)),
        "an image": case("70000000", BUSH, bark__image=file("a.png", _png_header(9000, 9000))),
        "nesting": case("1000 brackets", file("a.lsys", "n=2000\naxiom: A\nA -> F[A]")),
        "modules": case("4000000 different", file("b.lsys", "n=99\naxiom: AA\nA < A -> AA")),
        "modules followed": case("60000000", file("c.lsys", "n=60\naxiom: F\nF -> FFF")),
        "different parts": case("5000000", BUSH, age=30, **_thicket()),
        "different parts of a tree": case("5000000", "oak", automaton__shared_from=6),
        "parts over all cycles": case("400000000", "oak", age=500),
        "organs": case("200000000", file("d.lsys", "n=30\naxiom: F\nF -> F[+F][-F][&F]")),
        "triangles": case("20000000", "oak", instancing="none", quality="film"),
        "triangles of a scene": case("20000000", "scenes/forest", instances=0, triangles=2 * 10**7),
        "hairs": case("12000000", "tomato", quality="film", hair__amount=100),
        "hairs on stubs": case(
            "12000000", "soda_apple", automaton__macrostate__3__shoot_radius=0.5
        ),
        "hairs in growth": case(
            "12000000", "tomato", age=4, animation__animate="growth", flower__size=2
        ),
        "hairs in seasons": case(
            "12000000", "tomato", animation__animate="seasons", hair__amount=30
        ),
        "frames": case("20000", BUSH, animation__frames=10**6),
        "falling petals": case(
            "100000000",
            "cherry",
            animation={"animate": "fall", "frames": 20_000},
            fall__count=10**6,
        ),
        "keys of growth": case("30000000", "maple", age=250, animation__animate="growth"),
    }


def _thicket():
    microstates = [{"repeats": 50, "buds": [2, 2, 2, 2]}]
    return {"automaton__macrostate__1": {"repeats": 500, "microstates": microstates * 20}}
