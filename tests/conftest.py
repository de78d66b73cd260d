import os
from pathlib import Path

import pytest

pytest.register_assert_rewrite("command")

# The sanitizer that Python was started with must not reach the programs that have their own.
if "DULSE_SANITIZED" in os.environ:
    os.environ.pop("LD_PRELOAD", None)


@pytest.fixture(autouse=True)
def work_in_empty_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
