"""The source tree, and the build folder that the environment variable DULSE_BUILD names."""

import os
import subprocess
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ["DULSE_BUILD"]).resolve()


def output_of(*words: str | Path, cwd: Path | None = None) -> str:
    """Runs a command, which must succeed."""
    done = subprocess.run(words, cwd=cwd, capture_output=True, text=True, timeout=120, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout
