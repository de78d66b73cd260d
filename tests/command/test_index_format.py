"""Reads index files by docs/internals/file-formats.md alone, and accounts for every byte."""

import struct
from bisect import bisect_left
from itertools import accumulate
from pathlib import Path

import pytest
from command import fasta, index, random_dna, search, write

BLOCK = 1024
HEADER = struct.Struct("<8sIIQQQIIIIHHHH")
FIRST_HEADER = struct.Struct("<8sIIQQQIIII")
ALPHABETS = ["dna", "iupac", "text", "bytes"]
BASE_CODES = {letter: code for code, letter in enumerate(b"ACMGRSVTWYHKDBN", 1)} | {ord("U"): 8}
RECORDS = [
    ("first", random_dna(5000)),
    ("empty", ""),
    ("", "acgtuUNNNNRYKMSWBDHVacgn-*xZ[" + random_dna(40, 2).lower()),
    ("repeat", "AC" * 40),
]


def crc32c(content: bytes) -> int:
    crc = 0xFFFFFFFF
    for byte in content:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0x82F63B78 if crc & 1 else 0)
    return crc ^ 0xFFFFFFFF


def codes_of(letters: bytes, alphabet: str) -> bytes:
    if alphabet in ("dna", "iupac"):
        return bytes(BASE_CODES.get(letter, 16) for letter in letters.upper())
    return letters.lower() if alphabet == "text" else letters


def prefix_of(suffix: bytes, q: int) -> int:
    digits = []
    for code in suffix[:q]:
        digits.append(min(code.bit_length() - 1, 3))
        if code not in (1, 2, 4, 8):
            break
    return sum(digit * 4**place for place, digit in enumerate(reversed((digits + [3] * q)[:q])))


def numbers(section: bytes, width: int) -> list[int]:
    return [int.from_bytes(section[i : i + width], "little") for i in range(0, len(section), width)]


def split_sections(content: bytes, sizes: list[int]) -> list[bytes]:
    """Checks the padding, the checksums and the file's length."""
    sections, offset = [], 0
    for size in sizes:
        sections.append(content[offset : offset + size])
        padding = -size % BLOCK
        assert content[offset + size : offset + size + padding] == bytes(padding)
        offset += size + padding
    sums = [crc32c(content[at : at + BLOCK]) ^ at // BLOCK for at in range(0, offset, BLOCK)]
    assert content[offset:] == struct.pack(f"<{len(sums)}I", *sums)
    return sections


def test_the_checksum_is_the_standard_one() -> None:
    assert crc32c(b"123456789") == 0xE3069283


@pytest.mark.parametrize("texts", [RECORDS, RECORDS[2:], []], ids=["blocks", "small", "empty"])
@pytest.mark.parametrize("alphabet", ALPHABETS)
def test_the_file_is_as_documented(alphabet: str, texts: list[tuple[str, str]]) -> None:
    text = fasta(texts).replace("> a note", ">")
    content = Path(index("--alphabet", alphabet, stdin=text.encode())).read_bytes()
    magic, version, checksum, t, n, s, kind, w, q, base_codes, d, e, b, g = HEADER.unpack_from(
        content
    )
    assert (magic, version, t, ALPHABETS[kind], w) == (b"\x89dulseix", 2, len(texts), alphabet, 4)
    assert checksum == crc32c(content[:12] + bytes(4) + content[16:64])

    sizes = [64, 16 * (t + 1), s, n, w * (4**q + 1), e * -(-n // d)]
    _, records, names, letters, prefixes, suffixes = split_sections(content, sizes)
    assert names == "".join(f"{name}\0" for name, _ in texts).encode()
    assert letters == "".join(f"{sequence}\0" for _, sequence in texts).encode()
    assert numbers(records, 8)[0::2] == [0, *accumulate(len(x) + 1 for _, x in texts)]
    assert numbers(records, 8)[1::2] == [0, *accumulate(len(x) + 1 for x, _ in texts)]

    codes = codes_of(letters, alphabet)
    entries = numbers(suffixes, e)
    order = [d * (entry % 2**b) for entry in entries]
    assert sorted(order) == list(range(0, n, d))
    padded = codes + (b"\x10" * (n % 2) + b"\x01" * 128 if d == 2 else bytes(128))
    beginnings = [padded[start : start + 128] for start in order]
    assert beginnings == sorted(beginnings)
    if alphabet in ("dna", "iupac"):
        assert (d, e) == (2, 5)
        assert q == max((i for i in range(15) if 4**i * w <= 0.27 * n), default=0)
        assert base_codes == sum(1 << code for code in set(codes))
        before = [prefix_of(codes[start - 1 : start], 1) if start else 0 for start in order]
        assert [entry >> b & 3 for entry in entries] == before
    else:
        assert (d, e, q, g, base_codes) == (1, 4, 0, 0, 0)
    keys = [prefix_of(beginning, q + g) for beginning in beginnings]
    assert keys == sorted(keys)
    assert [entry >> b + 2 * (d - 1) for entry in entries] == [key % 4**g for key in keys]
    assert numbers(prefixes, w) == [bisect_left(keys, p * 4**g) for p in range(4**q + 1)]


def test_a_file_of_version_1_written_from_the_manual_is_searched() -> None:
    letters, q, w = random_dna(500).encode() + b"\0", 2, 8
    n, codes = len(letters), codes_of(letters, "dna")
    order = sorted(range(n), key=lambda start: codes[start:])
    ranked = [prefix_of(codes[start:], q) for start in order]
    fields = (1, n, len(b"t\0"), 0, w, q, sum(1 << code for code in set(codes)))
    checksum = crc32c(FIRST_HEADER.pack(b"\x89dulseix", 1, 0, *fields))
    sections = [
        FIRST_HEADER.pack(b"\x89dulseix", 1, checksum, *fields),
        struct.pack("<4Q", 0, 0, n, len(b"t\0")),
        b"t\0",
        letters,
        struct.pack(f"<{4**q + 1}Q", *(bisect_left(ranked, p) for p in range(4**q + 1))),
        struct.pack(f"<{n}Q", *order),
    ]
    blocks = [section.ljust(4096, b"\0") for section in sections]
    sums = [crc32c(block) ^ number for number, block in enumerate(blocks)]
    write("index", b"".join(blocks) + struct.pack("<6I", *sums))
    pattern = letters[200:240].decode()
    rows = search("-p", pattern, "-k1", "--engine=seed", "index").rows()
    assert rows == [[pattern, "t", "+", "200", "240", "0", "40="]]
