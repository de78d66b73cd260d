"""The source tree, and the build folder that the environment variable DULSE_BUILD names."""

import os
import subprocess
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ["DULSE_BUILD"]).resolve()

# The primer follows TTAC in the first read. In the second, its reverse complement
# TTACCGCGGCKGCTGRCAC follows CCGTA and lacks one G of the GG; the CIGAR takes the first.
EXAMPLE_ROWS = "exact + 4..23 19=\nreversed - 5..23 7=1I11=\n"


def output_of(*words: str | Path, cwd: Path | None = None) -> str:
    """Runs a command, which must succeed."""
    done = subprocess.run(words, cwd=cwd, capture_output=True, text=True, timeout=600, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout
