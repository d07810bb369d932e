"""A .str file that was changed, with its checksum mended, gives a sound file or a refusal."""

import ctypes
import ctypes.util
import random
import struct

import pytest
from running import CHECKOUT, generate, refusal
from sweep.subjects import DATA, Subject
from sweep.trials import Judge, Trial

BODY = 20
WORDS = [struct.pack("<i", n) for n in (-1, 0, 1, 2, 3, 499, 2**31 - 1, -(2**31))]
WORDS += [struct.pack("<d", x) for x in (0, 1e-300, 1e-9, 1, 1e9, 1e29)]


def with_checksum(data):
    hash_of = ctypes.CDLL(ctypes.util.find_library("xxhash")).XXH3_64bits
    hash_of.restype = ctypes.c_uint64
    body = bytes(data[BODY:])
    return data[: BODY - 8] + struct.pack("<Q", hash_of(body, ctypes.c_size_t(len(body)))) + body


@pytest.mark.parametrize(
    "path", sorted(CHECKOUT.glob("tests/fuzz/found/*.str")), ids=lambda path: path.stem
)
def test_what_the_fuzzer_has_found_is_refused(path):
    assert "is not valid" in refusal("info", path)


@pytest.mark.slow
@pytest.mark.parametrize(
    "plant",
    [
        [DATA / "frozen/format-1/species.toml"],
        [CHECKOUT / "tests/fuzz/seeds/grammar/book", "--age=2"],
    ],
    ids=["automaton", "grammar"],
)
def test_any_change_is_meshed_or_refused(tmp_path, plant):
    """libFuzzer stops short of meshing, which is too slow for it."""
    path = generate(tmp_path / "x.str", *plant, "--quality=draft")
    whole = path.read_bytes()
    first = BODY + 8 + struct.unpack_from("<Q", whole, BODY)[0]
    chance, faults, files = random.Random(1), {}, 0
    for _ in range(600):
        word, place = chance.choice(WORDS), chance.randrange(first, len(whole) - 8)
        path.write_bytes(with_checksum(whole[:place] + word + whole[place + len(word) :]))
        outcome = Judge(patience=60)(Trial(Subject(path)))
        files += bool(outcome.digest)
        if outcome.fault:
            faults[place - first, word.hex()] = outcome.fault
    assert (faults, files > 100) == ({}, True)
