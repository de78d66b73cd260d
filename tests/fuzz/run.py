"""Runs one fuzzer from its first inputs, which this script makes. See docs/internals/testing.md."""

import argparse
import bz2
import gzip
import lzma
import os
import struct
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from random import Random

sys.path.append(str(Path(__file__).resolve().parents[1] / "command"))
from text_formats import Read, embl, genbank, plain_bam, two_bit

DNA = "".join(Random(1).choices("ACGT", k=300))
FASTA = f">a note\n{DNA[:70]}\n{DNA[70:99]}\n;comment\n\n>b\n>c\nacgtn ryk\n".encode()
FASTQ = f"@a\n{DNA[:80]}\n+\n{'I' * 80}\n@b x\nAC\nGT\n+b\n@I\n+I\n@c\n\n+\n\n".encode()
TIDY = [f">a\n{DNA}\n>b\nAC\nGT\n".encode(), f"@a\n{DNA[:70]}\n+\n{'@' * 70}\n".encode() * 3]
TABLES = [
    f"{DNA[:20]}\n{DNA[20:45]}\n".encode(),
    f'Order 7\nName,Sequence (5\'-3\'),Tm\n"a, ""b""",5\'-{DNA[:20]}-3\',61.5\n'.encode(),
    f'id\tprimer\n1\t{DNA[:18]}\n# note\n"x\ny"\t{DNA[30:50].lower()}\n'.encode(),
    "café;ACG TTA GGC ATT\nb;AAC GGT CCA\n".encode("cp1252"),
    "a  5\u2032\u2013ACGTTAGGCA TTACG\u00a0\u20133\u2032\nb | GATTACA\n".encode(),
    f"a,/5Phos/{DNA[:9]}*+G/ideoxyI/rGrG[BHQ1]\nb,NA\nb,6-FAM-{DNA[:9]}I-MGB\n".encode(),
    f"BC\n{DNA[:16]}-1\n{DNA[16:24]}+{DNA[24:32]}\n".encode(),
    f"[Header]\nDate,1\n[Data]\nSample_ID,index,index2\n1,{DNA[:8]},{DNA[8:16]}\n".encode(),
    f"r\t1\t9\ta\t1\t+\t{DNA[:9]}\n#r\t2\t9\tb\t1\t-\t{DNA[9:20]}\n".encode(),
    f'"name" "sequence"\n"1" "a" "{DNA[:9]}"\nb\t\t{DNA[9:20]}\n'.encode(),
]
FLAT_FILES = [
    b"LOCUS  n_1.24 bp\nACCESSION  A\nVERSION  A.1\n  source  1..4\nORIGIN\n1 acgt\n//\n",
    b"GB.SEQ  Genetic Sequence Data Bank\n\nLOCUS  a 4 aa\nORIGIN\nCONTIG  join(A)\n//\n",
    b"ID   XXX; SV 1; 4 BP.\nAC   A;\nAC * _b\nSV   A.2\nSQ\n  ac-t 4\n//\n",
]
WORDS = ["\r\n", "\ufeff", "\u00a0", "\u200b", "5'-", "-3'", "sequence", "name", "primer", DNA[:12]]
WORDS += ["/5Phos/", "/iMe-dC/", "-BHQ1", "[Btn]", "rGrG", "NA", "[Data]", "index", "N" * 20]


def dulse(*words: str, stdin: bytes) -> bytes:
    """The file that a command writes to the name among its words that starts with "out"."""
    subprocess.run([os.environ["DULSE"], *words], input=stdin, check=True)
    return Path(next(word for word in words if word.startswith("out"))).read_bytes()


def encodings(files: list[bytes]) -> Iterator[bytes]:
    for content in files:
        yield content
        yield content.replace(b"\n", b"\r\n")
        yield content.decode("latin-1").encode("utf-16")


def first_inputs(name: str) -> Iterator[bytes]:
    """Each begins with the bytes that its fuzzer takes as settings."""
    drawn = Random(name).randbytes
    if name == "records":
        for content in encodings([FASTA, FASTQ, *TIDY]):
            yield from (bytes([alphabet, 1, 7, 40]) + content for alphabet in (0, 2, 3))
    elif name == "patterns":
        for content in encodings([FASTA, FASTQ, *TABLES]):
            yield from (bytes([settings, 1, 7]) + content for settings in (0, 2, 10, 12))
    elif name == "decompress":
        packed = [gzip.compress(FASTA, mtime=0), bz2.compress(FASTA), lzma.compress(FASTA)]
        for path in ("out.zst", "out.gz"):
            packed.append(dulse("filter", "-pACGT", "-k3", "-o", path, stdin=FASTA))
        packed += [b"".join(packed), gzip.compress(packed[3], mtime=0)]
        yield from (b"\0\3" + content for content in packed)
        yield from (bytes([1, 5, codec % 4]) + drawn(4) + FASTA for codec in range(16))
    elif name == "translations":
        records = [("a", DNA[:70] + "NNnnacg"), ("b", ""), ("c", "ACGT")]
        reads = [Read("a", DNA[:9], 77), Read("b", "ACN", 16, cigar="3M2H", tags=b"RGZx\0")]
        files = [two_bit(records), two_bit(records, ">", 1, backwards=True), plain_bam(*reads)]
        files += encodings([genbank(records), embl(records), *FLAT_FILES])
        yield from (b"\0\3" + content for content in files)
        yield from (
            b"\1\5" + drawn(3) + bytes([length]) + drawn(300) for length in range(0, 160, 9)
        )
    elif name == "repair":
        yield b"\1\10" + struct.pack("<7I", 257, 67, 256, 65, 67, 256, 256)
        yield b"\0\2CD\0\1" + b"CC" * 45
        yield b"\0\3CDE\0\1\2C" + b"CD" * 40
    elif name == "archive":
        texts = [FASTA, f">a\n{DNA[:7] * 400}{DNA}\n>b\n{DNA * 9}{'A' * 700}\n".encode()]
        for text in texts:
            content = dulse("compress", "-o", "out", stdin=text)
            yield from (b"\1" + drawn(6) + content for _ in range(6))
    else:
        yield from (drawn(length) for length in range(6, 130 if name == "search" else 40))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fuzzer", type=Path)
    parser.add_argument("--runs", type=int, help="a brief run, from the first inputs alone")
    parser.add_argument("--seconds", type=int, help="a long one, which keeps what it has found")
    args = parser.parse_args()
    fuzzer = args.fuzzer.resolve()
    name = fuzzer.name.removeprefix("fuzz_")

    # Stored files are flushed to disk, which takes no time in memory.
    with tempfile.TemporaryDirectory(
        dir="/dev/shm" if os.access("/dev/shm", os.W_OK) else None
    ) as work:
        os.chdir(work)
        corpus = Path("corpus") if args.runs else fuzzer.with_name(f"{name}-corpus")
        corpus.mkdir(exist_ok=True)
        for number, content in enumerate(first_inputs(name)):
            (corpus / f"first-{number}").write_bytes(content)
        escaped = ("".join(f"\\x{byte:02X}" for byte in word.encode()) for word in WORDS)
        Path("words").write_text("".join(f'"{word}"\n' for word in escaped))
        length = (
            ["-seed=1", f"-runs={args.runs}"] if args.runs else [f"-max_total_time={args.seconds}"]
        )
        # Headers of xz and zstd may ask for gigabytes, which they do not touch.
        limits = ["-max_len=2048", "-timeout=30", "-malloc_limit_mb=4200"]
        rest = [
            "-dict=words",
            f"-artifact_prefix={fuzzer.with_name(name)}-",
            "-verbosity=0",
            "-print_final_stats=1",
        ]
        settings = {"CMOCKA_TEST_ABORT": "1", "OMP_WAIT_POLICY": "passive"}
        settings["KMP_HOT_TEAMS_MAX_LEVEL"] = "0"  # libomp leaks when a kept team grows
        if name == "translations":
            # htslib allocates whatever size a header states, and ASan takes seconds over gigabytes.
            settings["ASAN_OPTIONS"] = "allocator_may_return_null=1:max_allocation_size_mb=32"
        words = [fuzzer, corpus, *length, *limits, *rest]
        return subprocess.run(words, env=os.environ | settings, check=False).returncode


if __name__ == "__main__":
    sys.exit(main())
