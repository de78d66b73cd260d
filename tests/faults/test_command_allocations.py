"""Whichever allocation fails, the command gives the whole output, or says why and leaves none."""

import bz2
import gzip
import lzma
import os
import struct

import pytest
from command import fasta, fastq, files, random_dna, run, write

GENOME = random_dna(3000)
READS = [(f"r{i}", GENOME[90 * i : 90 * i + 60]) for i in range(8)]
FIND = f"-p{GENOME[100:130]} -k2"


@pytest.fixture(autouse=True)
def inputs(work_in_empty_folder: None) -> None:
    text = fasta([("a", GENOME), ("b", GENOME[:500] * 3)]).encode()
    write("text", text)
    write("packed", gzip.compress(text) + bz2.compress(text, 1) + lzma.compress(text, preset=0))
    write("wide", text.decode().encode("utf-16"))
    write("reads", fastq(READS))
    write("windows", fasta(READS))
    write("table", f"Primers\nname;sequence\n\"caf\xe9\n1\";5'-{GENOME[:20]}-3'\n".encode("cp1252"))
    write("grammar.R", struct.pack("<5I", 256, 65, 67, 256, 256))
    write("grammar.C", struct.pack("<2I", 257, 71))
    for words in ("index -o index text", "compress -o archive text", "decompress -o t.zst archive"):
        assert run(*words.split()).status == 0


@pytest.mark.parametrize(
    "words",
    [
        f"search {FIND} -t1 packed t.zst wide",
        f"search {FIND} -t3 --report best index archive text",
        f"search {FIND} --raw --count text",
        f"search {FIND} --shard 1/2 --format paf text",
        "search -f table -f windows -k1 --format pretty text archive",
        "search -f reads -k1 --format sam --report best text",
        r"search -f reads -f reads --paired -k1 --format sam --read-group @RG\tID:a text",
        f"search {FIND} --with aligned,file text archive",
        "search -f archive -f index -k1 --format bed --shard 2/2 archive",
        "search -f text --alphabet text -k1 --report ranges text",
        "search -f table --alphabet bytes -k1 text",
        "search -f reads -k1 --pairs windows",
        "search -f batches -k1 -t2 text",
        f"filter {FIND} -t2 --rest rest.gz reads",
        f"filter {FIND} -t1 --paired -O 2.zst --rest 3.xz --rest2 4.bz2 reads reads",
        "filter --reference text -k1 -t1 --shard 1/2 reads",
        "index text archive",
        "compress text index",
        "compress --from-repair grammar",
        "decompress archive",
    ],
)
def test_every_allocation_may_fail(words: str) -> None:
    if "batches" in words:
        write("batches", f">a\n{GENOME[:30]}\n>b\n{GENOME * 1400}\n>c\n{GENOME[50:80]}\n")
    result = run(*words.split(), "-o", "out", program=os.environ["DULSE_FAILING"])
    assert result.status == 0, result.err[-3000:]
    right, *others = result.out.splitlines()
    assert right.startswith("0 ") and right != "0 none"
    assert set(others) == {right, "2 none"}
    errors = [line for line in result.err.splitlines() if "dulse: error: " in line]
    assert len(errors) == others.count("2 none")
    assert [line for line in errors if not line.endswith(" memory")] == []
    assert [name for name in files() if name.startswith(".")] == []
