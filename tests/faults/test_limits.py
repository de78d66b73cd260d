"""Past a limit the refusal is clear, and comes before the input has filled the memory."""

import os
import struct

import pytest
from command import bash, random_dna, search, stats_of, write

pytestmark = pytest.mark.skipif(
    "DULSE_SANITIZED" in os.environ, reason="ASan needs terabytes of addresses"
)

ENDLESS = "tr '\\0' A < /dev/zero"
FIND = "-pACGTTGCA -k1"


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        (f"(echo '>p'; {ENDLESS}) | dulse search -f - -k1 text", "'p': it has over 2^28 letters"),
        (f"{ENDLESS} | dulse search -f - -k1 text", "line 1: the line has over 2^28 bytes"),
        (f"{ENDLESS} | dulse search --alphabet text -f - -k1 text", "over 2^28 bytes"),
        (f"(printf '>'; {ENDLESS}) | dulse search {FIND}", "has over 2^24 bytes"),
        (f"(printf '@'; {ENDLESS}) | dulse filter {FIND}", "has over 2^24 bytes"),
        (f"(printf '@a\\nA\\n+'; {ENDLESS}) | dulse index -o out", "has over 2^24 bytes"),
        (f"dulse search {FIND} -t 4097 text", "a whole number from 1 to 4096"),
        ("dulse search -pACGT -k 18446744073709551615 text", "k must be less than its length"),
        ("dulse search -pACGT -k 18446744073709551616 text", "a whole number from 0"),
        (
            f"gzip < text | xz | gzip | bzip2 | zstd | dulse search --raw {FIND}",
            "more than 4 times",
        ),
        ("truncate -s 32G g.R; truncate -s +4 g.R; dulse compress --from-repair g -o out", "2^32"),
        ("truncate -s 16G g.C; dulse compress --from-repair g -o out", "g.C: it has 2^32 symbols"),
        # These have no limit but the memory.
        (f"(echo '>t'; {ENDLESS}) | dulse filter {FIND}", "out of memory"),
        (f"zstd --long=31 < text | dulse search {FIND}", "out of memory"),
    ],
)
def test_past_a_limit(script: str, cause: str) -> None:
    write("text", ">t\nACGT\n")
    write("g.R", struct.pack("<I", 256))
    write("g.C", "")
    capped = 'dulse() { (ulimit -v 700000; exec "$0" "$@"); }; '
    bash(capped + script).assert_error(cause)


def test_at_the_limits() -> None:
    name, note = "n" * 2**24, "x" * 2**25
    rows = search("-pGATTACA", "-k0", "-t4096", write("text", f">{name} {note}\nGATTACA\n")).rows()
    assert rows == [["GATTACA", name, "+", "0", "7", "0", "7="]]
    result = bash("gzip < text | xz -0 | gzip | zstd | dulse search -pGATTACA -k0 --count")
    assert result.rows() == [["GATTACA", "1"]]


@pytest.mark.parametrize("command", ["search --report all", "filter"])
@pytest.mark.parametrize(
    "stacks",
    ["ulimit -s 65536;", "OMP_STACKSIZE=200m", "OMP_STACKSIZE=99000", "GOMP_STACKSIZE=200m"],
)
def test_threads_that_cannot_start_are_done_without(command: str, stacks: str) -> None:
    write("text", "".join(f">{i}\n{random_dna(5000, i % 7)}\n" for i in range(1000)))
    words = f"{command} -pGATTACAGATT -k2 --stats text"
    wanted = bash(f"dulse {words} -t1")
    got = bash(f"ulimit -v 1000000; {stacks} MALLOC_ARENA_MAX=1 dulse {words} -t200")
    assert (got.status, got.out) == (0, wanted.out), got.err
    assert len(got.out) > 10000 and stats_of(got)["threads"] < 16
