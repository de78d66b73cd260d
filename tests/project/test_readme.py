"""The commands that the READMEs and the recipes show."""

import re
from pathlib import Path

import pytest
from project import BUILD, SOURCE, output_of


@pytest.mark.parametrize(
    ("page", "shows_output"),
    [
        ("README.md", True),
        ("examples/README.md", False),
        ("docs/formats.md", True),
        ("docs/pairs.md", True),
    ],
)
def test_the_commands_print_what_is_shown(page: str, shows_output: bool, tmp_path: Path) -> None:
    """A `text` block right after an `sh` block is the output of its build/dulse commands."""
    (tmp_path / "build").mkdir()
    (tmp_path / "build/dulse").symlink_to(BUILD / "dulse")
    (tmp_path / "examples").symlink_to(SOURCE / "examples")
    content = (SOURCE / page).read_text()
    blocks = re.findall(r"^```(\w*)\n(.*?)^```$", content, re.MULTILINE | re.DOTALL)
    ran = compared = 0
    for (kind, script), (next_kind, shown) in zip(blocks, [*blocks[1:], ("", "")], strict=True):
        commands = re.findall(r"^build/dulse .*", script.replace("\\\n", ""), re.MULTILINE)
        if kind != "sh" or not commands:
            continue
        printed = output_of("bash", "-e", "-o", "pipefail", "-c", "\n".join(commands), cwd=tmp_path)
        ran += 1
        if next_kind == "text":
            assert printed == shown
            compared += 1
    assert ran > 0
    assert compared > 0 or not shows_output
