"""Writers of BAM, 2bit, GenBank and EMBL, from the descriptions of those formats."""

import gzip
import re
import struct
from dataclasses import dataclass

Records = list[tuple[str, str]]


def bgzf_block(data: bytes) -> bytes:
    rest = gzip.compress(data)[10:]
    return (
        b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0" + struct.pack("<H", len(rest) + 17) + rest
    )


def bgzf(data: bytes) -> bytes:
    blocks = [data[i : i + 60_000] for i in range(0, len(data), 60_000)]
    return b"".join(bgzf_block(block) for block in [*blocks, b""])


@dataclass
class Read:
    name: str
    letters: str
    flags: int = 4
    qualities: bytes | None = None  # 40 for each letter
    cigar: str = ""
    tags: bytes = b""

    def packed(self) -> bytes:
        length, name = len(self.letters), self.name.encode() + b"\0"
        steps = re.findall(r"(\d+)(.)", self.cigar)
        cigar = [int(count) << 4 | "MIDNSH".index(step) for count, step in steps]
        codes = "".join(f"{'=ACMGRSVTWYHKDBN'.index(letter):x}" for letter in self.letters)
        place = -1 if self.flags & 4 else 0
        fields = (place, place, len(name), 0, 4680, len(cigar), self.flags, length, -1, -1, 0)
        body = struct.pack("<iiBBHHHIiii", *fields) + name + struct.pack(f"<{len(cigar)}I", *cigar)
        body += bytes.fromhex(codes + "0" * (length % 2))
        body += (self.qualities or b"\x28" * length) + self.tags
        return struct.pack("<I", len(body)) + body


def plain_bam(*reads: Read) -> bytes:
    text = b"@HD\tVN:1.6\n@SQ\tSN:c\tLN:999\n"
    header = struct.pack(f"<4sI{len(text)}sII2sI", b"BAM\1", len(text), text, 1, 2, b"c", 999)
    return header + b"".join(read.packed() for read in reads)


def bam(records: Records) -> bytes:
    return bgzf(plain_bam(*(Read(name, letters) for name, letters in records)))


def two_bit_record(letters: str, order: str) -> bytes:
    numbers = [len(letters)]
    for kind in ("[Nn]+", "[a-z]+"):
        runs = list(re.finditer(kind, letters))
        numbers += [len(runs), *(run.start() for run in runs), *(len(run[0]) for run in runs)]
    digits = letters.upper().translate(str.maketrans("TCAGN", "01230"))
    packed = bytes(int(digits[i : i + 4].ljust(4, "0"), 4) for i in range(0, len(digits), 4))
    return struct.pack(f"{order}{len(numbers) + 1}I", *numbers, 0) + packed


def two_bit(records: Records, order: str = "<", version: int = 0, backwards: bool = False) -> bytes:
    """`backwards` is of the index alone."""
    offset_type = order + "IQ"[version]
    start = 16 + sum(1 + len(name) + struct.calcsize(offset_type) for name, _ in records)
    entries, body = [], bytearray()
    for name, letters in records:
        offset = struct.pack(offset_type, start + len(body))
        entries.append(bytes([len(name)]) + name.encode() + offset)
        body += two_bit_record(letters, order)
    header = struct.pack(f"{order}4I", 0x1A412743, version, len(records), 0)
    return header + b"".join(entries[:: -1 if backwards else 1]) + body


def numbered_lines(letters: str) -> list[tuple[int, str]]:
    rows = [(i, letters[i : i + 60].lower()) for i in range(0, len(letters), 60)]
    return [(i, " ".join(re.findall(".{1,10}", row))) for i, row in rows]


def genbank(records: Records) -> bytes:
    return "".join(
        f"LOCUS       {name:16} {len(letters):11} bp    DNA     linear   SYN 01-JAN-2020\n"
        "DEFINITION  A made-up\n            sequence.\n"
        "FEATURES             Location/Qualifiers\n"
        f"     source          1..{len(letters)}\n"
        '                     /note="see https://example.org, whose\n'
        '                     ORIGIN is unknown"\nORIGIN      \n'
        + "".join(f"{i + 1:9} {row}\n" for i, row in numbered_lines(letters))
        + "//\n"
        for name, letters in records
    ).encode()


def embl(records: Records) -> bytes:
    return "".join(
        f"ID   {name}; ; linear; DNA; STD; SYN; {len(letters)} BP.\nXX\n"
        f"DE   A made-up\nDE   sequence.\nXX\nSQ   Sequence {len(letters)} BP;\n"
        + "".join(
            f"     {row:65}{min(i + 60, len(letters)):10}\n" for i, row in numbered_lines(letters)
        )
        + "//\n"
        for name, letters in records
    ).encode()
