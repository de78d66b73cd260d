"""Compressed input: told by content, in any number of members, and checked to its last byte."""

import bz2
import gzip
import lzma
import os
import struct
import zlib
from collections.abc import Callable
from pathlib import Path

import pytest
from command import (
    DULSE,
    SPELL,
    WINDOW,
    Result,
    fasta,
    random_dna,
    search,
    search_trickled,
    spelled,
    write,
)
from text_formats import bgzf, bgzf_block, genbank, plain_bam, two_bit

RECORDS = [("a", random_dna(150)), ("b", random_dna(40, 2))]
TEXT = fasta(RECORDS).encode()


def gzip_member(data: bytes, flags: int, fields: bytes, level: int = 6) -> bytes:
    header = b"\x1f\x8b\x08" + bytes([flags]) + bytes(6) + fields
    if flags & 2:
        header += struct.pack("<H", zlib.crc32(header) & 0xFFFF)
    deflated = zlib.compress(data, level)[2:-4]
    return header + deflated + struct.pack("<II", zlib.crc32(data), len(data))


def gzip_with_every_field(data: bytes) -> bytes:
    return gzip_member(data, 0x1E, b"\x06\0XY\x02\0ab" + b"a-name.fa\0" + b"a comment\0")


def zstd(data: bytes, window_log: int = 17) -> bytes:
    """A frame of stored blocks (RFC 8878), as Python has no zstd of its own before 3.14."""
    frame = b"\x28\xb5\x2f\xfd\0" + bytes([(window_log - 10) << 3])
    for start in range(0, len(data) + 1, 100_000):
        block = data[start : start + 100_000]
        frame += (len(block) << 3 | (len(block) < 100_000)).to_bytes(3, "little") + block
    return frame


# From `printf '>z\nGATTACAGATTACAGATTACAGATTACAGATTACA\n' | zstd`: compressed, with a checksum.
REAL_ZSTD = bytes.fromhex("28b52ffd04588d0000583e7a0a474154544143410a0100620a12b5ec3c6b")
SKIPPABLE_FRAME = b"\x5e\x2a\x4d\x18\x03\0\0\0abc"

PACKERS: dict[str, Callable[[bytes], bytes]] = {
    "gzip": gzip.compress,
    "gzip stored": lambda data: gzip_member(data, 0, b"", level=0),
    "gzip fields": gzip_with_every_field,
    "gzip twice": lambda data: gzip.compress(gzip.compress(data)),
    "gzip bgzf": bgzf,
    "zstd": zstd,
    "zstd skippable": lambda data: SKIPPABLE_FRAME + zstd(data) + SKIPPABLE_FRAME,
    "zstd long": lambda data: zstd(data, 28),
    "xz": lambda data: lzma.compress(data, preset=0),
    "xz padded": lambda data: lzma.compress(data, preset=0) + bytes(8),
    "bzip2": bz2.compress,
}
GZIP_PROGRAMS = {"": DULSE, "-zlib": os.environ.get("DULSE_WITH_ZLIB")}
gzip_programs = pytest.mark.parametrize("program", [p for p in GZIP_PROGRAMS.values() if p])
packers = pytest.mark.parametrize(
    ("kind", "program"),
    [
        pytest.param(kind, program, id=kind + suffix)
        for kind in PACKERS
        for suffix, program in GZIP_PROGRAMS.items()
        if program and (program == DULSE or kind.startswith("gzip"))
    ],
)


def spell(data: bytes, program: str = DULSE) -> Result:
    return search(*SPELL, write("input", data), program=program)


@packers
def test_members_may_end_anywhere(kind: str, program: str) -> None:
    data = b"".join(PACKERS[kind](part) for part in (TEXT[:1], TEXT[1:99], b"", TEXT[99:]))
    result = spell(data, program)
    assert spelled(result) == RECORDS
    assert "warning" not in result.err
    assert spelled(search_trickled(*SPELL, stdin=data, program=program)) == RECORDS


@packers
def test_content_larger_than_the_window(kind: str, program: str) -> None:
    letters = random_dna(5 * WINDOW) + "A" * (3 * WINDOW)
    text = write("text", PACKERS[kind](fasta([("t", letters)]).encode()))
    patterns = write(
        "patterns", PACKERS[kind](f">p\n{letters[-4 * WINDOW : -3 * WINDOW]}".encode())
    )
    rows = search("-f", patterns, "-p", letters[:5000], "-k0", text, program=program).rows()
    assert [row[3:5] for row in rows] == [["0", "5000"], [str(4 * WINDOW), str(5 * WINDOW)]]


@gzip_programs
def test_a_gzip_trailer_and_header_meet_the_edge_of_the_window(program: str) -> None:
    second = gzip_with_every_field(b"\n>a\nACGT\n")
    firsts = [gzip_member(b";" * (WINDOW - n), 0, b"", level=0) for n in range(15, 100)]
    assert {WINDOW + 9, WINDOW - 45} <= {len(first) for first in firsts}
    paths = [write(str(n), first + second) for n, first in enumerate(firsts)]
    assert spelled(search(*SPELL, *paths, program=program)) == [("a", "ACGT")] * len(paths)


def test_compressions_may_be_mixed_in_one_file() -> None:
    data = b"".join(PACKERS[kind](TEXT) for kind in ("gzip", "xz", "bzip2", "zstd", "gzip"))
    assert spelled(spell(data + REAL_ZSTD)) == [*RECORDS * 5, ("z", "GATTACA" * 5)]


@pytest.mark.parametrize("kind", ["gzip fields", "zstd", "xz", "bzip2"])
def test_every_cut_is_an_error(kind: str) -> None:
    member = PACKERS[kind](b">a\nACGT\n")
    programs = GZIP_PROGRAMS.values() if kind.startswith("gzip") else [DULSE]
    for program in filter(None, programs):
        for length in range(1, len(member)):
            spell(member + member[:length], program).assert_error("input: ", "cut off")


def flip(data: bytes, position: int) -> bytes:
    damaged = bytearray(data)
    damaged[position] ^= 0x10
    return bytes(damaged)


@gzip_programs
@pytest.mark.parametrize("position", [-1, -5, 20])
def test_a_bad_gzip_length_or_checksum_is_an_error(program: str, position: int) -> None:
    spell(flip(gzip_with_every_field(TEXT), position), program).assert_error("input: ", "checksum")


@pytest.mark.parametrize(
    "data",
    [flip(REAL_ZSTD, -1), flip(lzma.compress(TEXT), -28), flip(bz2.compress(TEXT), -3)],
    ids=["zstd", "xz", "bzip2"],
)
def test_other_bad_checksums_are_errors(data: bytes) -> None:
    spell(data).assert_error("input: ", "damaged")
    search("--raw", "-pACGT", "-k0", "input").assert_error("input: ", "damaged")
    search("-f", "input", "-k0").assert_error("input: ", "damaged")


@gzip_programs
@pytest.mark.parametrize("stray", [b"\n", bytes(512), b"the end\n"], ids=len)
def test_stray_bytes_after_gzip_draw_a_warning(program: str, stray: bytes) -> None:
    result = spell(gzip.compress(TEXT) + stray, program)
    assert spelled(result) == RECORDS
    assert f"warning: input: ignored {len(stray)} stray byte" in result.err


codecs = pytest.mark.parametrize("kind", ["gzip", "gzip bgzf", "zstd", "xz", "bzip2"])


@codecs
@pytest.mark.parametrize("padding", [b"\n", bytes(511), b" \r\n\0\0"], ids=len)
def test_padding_draws_a_warning(kind: str, padding: bytes) -> None:
    result = spell(PACKERS[kind](TEXT) + padding)
    assert spelled(result) == RECORDS
    assert f"warning: input: ignored {len(padding)} stray byte" in result.err


@codecs
def test_records_after_the_last_member_are_an_error(kind: str) -> None:
    texts = [">c\nMK", "@c\nA\n+\nI", "the end\n>c", "bc1,ACGTAC", "\0\0 >c"]
    others = [">c".encode("utf-16"), genbank([("p", "MK")]), two_bit([]), plain_bam()]
    for rest in [*map(str.encode, texts), *others]:
        spell(PACKERS[kind](TEXT) + rest).assert_error("records that are not compressed")


@codecs
@pytest.mark.parametrize("stray", [b"\n", b"end", bytes(63), bytes(64)], ids=len)
def test_stray_bytes_before_another_member_are_an_error(kind: str, stray: bytes) -> None:
    for second in (kind, "zstd", "gzip"):
        result = spell(PACKERS[kind](TEXT) + stray + PACKERS[second](TEXT))
        if kind == "xz" and stray == bytes(64):  # its own padding
            assert spelled(result) == RECORDS * 2
        else:
            result.assert_error("between its members")


def test_bgzf_without_its_last_block_draws_a_warning() -> None:
    result = spell(bgzf_block(TEXT))
    assert spelled(result) == RECORDS
    assert "may be cut off" in result.err


def test_a_bgzf_header_that_swallows_its_block() -> None:
    first = bytearray(bgzf_block(TEXT))
    first[10:12] = struct.pack("<H", len(first) + 6)
    spell(bytes(first) + bgzf(TEXT)).assert_error("a block is not as long as it states")


def test_the_name_of_a_file_means_nothing() -> None:
    Path("plain.gz").write_bytes(TEXT)
    Path("packed.fa").write_bytes(bz2.compress(TEXT))
    assert spelled(search(*SPELL, "plain.gz", "packed.fa")) == RECORDS * 2


@pytest.mark.parametrize("missing", [0, 1])
def test_a_zstd_frame_must_hold_the_size_that_it_states(missing: int) -> None:
    content = b">a\n" + b"A" * (300_000 - 3)  # whole blocks, and then an empty one
    frame = zstd(content)
    header = frame[:4] + b"\x80" + frame[5:6] + struct.pack("<I", len(content) + missing)
    result = search("-pACGT", "-k0", write("text", header + frame[6:]))
    assert ("zstd data is damaged" in result.err) == bool(missing)
