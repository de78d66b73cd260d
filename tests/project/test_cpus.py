"""The x86 command on CPUs without AVX, under qemu.

AVX2 is tested natively alone: qemu 7.2 ignores the indexes of a gather if they are in ymm4.
"""

import json
import platform
import subprocess

import pytest
from project import BUILD, SOURCE, output_of


@pytest.mark.skipif(platform.machine() != "x86_64", reason="the command is not for x86")
@pytest.mark.parametrize("cpu", ["qemu64", "Nehalem"])
@pytest.mark.parametrize("engine", ["scan", "seed", "pillar"])
def test_an_older_cpu_gives_the_same_rows(cpu: str, engine: str) -> None:
    words = [BUILD / "dulse", "search", "-pGGGCGGCGACCT", "-k3", f"--engine={engine}", "--stats"]
    words += [SOURCE / "examples/lambda.fa"]
    done = subprocess.run(
        ["qemu-x86_64", "-cpu", cpu, *words], capture_output=True, text=True, check=True
    )
    assert done.stdout == output_of(*words)
    assert json.loads(done.stderr.splitlines()[-1])["isa"] == "portable"
