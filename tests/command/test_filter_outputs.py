"""The files that 'dulse filter' writes: compressed as named, and complete or absent."""

import bz2
import gzip
import lzma
import os
from pathlib import Path
from random import Random

import pytest
from command import DULSE, ISAS, Result, bash, files, index, write
from filtering import ADAPTER, BY_ADAPTER, chosen, many_reads, sift, text_of

RECORDS, HITS = many_reads(5000)
READS = "".join(RECORDS)
PROGRAMS = [DULSE, *filter(None, [os.environ.get("DULSE_WITH_ZLIB")])]
BGZF_END = bytes.fromhex("1f8b08040000000000ff0600424302001b0003000000000000000000")


def unpacked(path: str) -> str:
    packed = Path(path).read_bytes()
    if path.endswith(".zst"):
        assert packed.startswith(b"\x28\xb5\x2f\xfd")
        result = sift("-v", "--alphabet=bytes", "-p?", "-k0", path)
        assert result.status == 0
        return result.out
    decompress = {".gz": gzip.decompress, ".xz": lzma.decompress, ".bz2": bz2.decompress}
    return bytes(decompress[Path(path).suffix](packed)).decode()


@pytest.mark.parametrize("suffix", [".gz", ".zst", ".xz", ".bz2"])
def test_compression_follows_the_name(suffix: str) -> None:
    kept, rest = "kept" + suffix, "rest" + suffix
    assert sift(*BY_ADAPTER, "-o", kept, "--rest", rest, write("reads", READS)) == Result(0, "", "")
    assert (unpacked(kept), unpacked(rest)) == (chosen(RECORDS, HITS), chosen(RECORDS, HITS, False))
    assert sift(*BY_ADAPTER, "-o", kept).status == 0
    assert Path(kept).stat().st_size > 0
    assert unpacked(kept) == ""


@pytest.mark.parametrize("program", PROGRAMS)
def test_gzip_is_bgzf_and_always_the_same(program: str) -> None:
    noise = bytes(byte for byte in Random(1).randbytes(200_000) if byte not in b"\0\r\n")
    reads = READS.encode() + b"@noise " + noise + b"\nA\n+\nI\n"
    outputs = set()
    for speed in ("-t1", "-t5", *(f"--isa={isa}" for isa in ISAS)):
        sift(*BY_ADAPTER, "-v", speed, "-o", "out.gz", stdin=reads, program=program)
        outputs.add(Path("out.gz").read_bytes())
    (packed,) = outputs
    assert gzip.decompress(packed).endswith(noise + b"\nA\n+\nI\n")
    while packed != BGZF_END:
        assert packed[:16] == BGZF_END[:16]
        packed = packed[int.from_bytes(packed[16:18], "little") + 1 :]


@pytest.mark.parametrize(
    ("words", "phrase"),
    [
        ("-o out --rest out", "out: two outputs"),
        ("-o out --rest ./folder/../out", "two outputs"),
        ("-o out --rest link-to-out", "two outputs"),
        ("--interleaved -o old --rest rest --rest2 ./old", "two outputs"),
        ("--rest -", "standard output: two outputs"),
        ("--rest /dev/stdout", "two outputs"),
        ("--rest reads", "reads: this input is also the output"),
        ("--interleaved -O ref", "ref: this input is also the output"),
        ("-o old --rest missing/rest", "missing/rest: cannot write"),
        ("-o old --rest /dev/full", "/dev/full: cannot write"),
        ("-o old --rest rest.gz cut", "cut: line 1: record 'a' is cut off"),
        ("-o old index", "index: this is an index"),
    ],
)
def test_a_failure_leaves_the_files_as_they_were(words: str, phrase: str) -> None:
    index(write("ref", f">ref\n{ADAPTER}\n"))
    write("reads", READS)
    write("cut", "@a\nAC")
    write("old", "old")
    os.mkdir("folder")
    os.symlink("out", "link-to-out")
    before = files()
    sift("--reference=ref", "-k0", "reads", *words.split()).assert_error(phrase)
    assert (files(), text_of("old")) == (before, "old")


def test_the_null_device_may_be_used_twice() -> None:
    assert sift(*BY_ADAPTER, "-o/dev/null", "--rest=/dev/null", write("reads", READS)).status == 0


def test_a_closed_pipe_is_quiet_and_the_other_output_is_completed() -> None:
    write("reads", READS * 8)
    command = f"dulse filter -p {ADAPTER} -k0"
    result = bash(f"set -o pipefail; {command} --rest rest reads | head -c 1")
    assert result == Result(0, "@", "")
    assert text_of("rest") == chosen(RECORDS, HITS, False) * 8
    endless = f"yes '>a\n{ADAPTER}' 2>/dev/null | {command} | head -c 1; exit ${{PIPESTATUS[1]}}"
    assert bash(endless) == Result(0, ">", "")
