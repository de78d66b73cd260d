"""The commands that the manual shows print what it shows, and its links lead somewhere."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from project import BUILD, SOURCE

FOUND = [SOURCE / "README.md", SOURCE / "examples/README.md", *(SOURCE / "docs").rglob("*.md")]
PAGES = {str(path.relative_to(SOURCE)): path.read_text() for path in sorted(FOUND)}
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
CALLS_DULSE = re.compile(r"(^ *|\| )(build/)?dulse ", re.MULTILINE)
TUTORIAL, COOKBOOK = "docs/tutorial.md", "docs/cookbook.md"
SEPARATOR = "==== the end of a block ====\n"


def steps_of(text: str, every_block: bool) -> list[tuple[str, str]]:
    """Each `sh` block to run, with its output: the `text` block that comes next, or nothing."""
    blocks = BLOCK.findall(text)
    return [
        (script, shown if next_kind == "text" else "")
        for (kind, script), (next_kind, shown) in zip(blocks, [*blocks[1:], ("", "")], strict=False)
        if kind == "sh" and (every_block or CALLS_DULSE.search(script))
    ]


def sessions() -> dict[str, list[tuple[str, str]]]:
    """A page runs in one shell, but each recipe in one of its own, so that it stands alone."""
    found = {page: steps_of(text, page == TUTORIAL) for page, text in PAGES.items()}
    del found[COOKBOOK]
    del found["docs/filter.md"]  # test_filter.py runs it, on reads made for it
    for recipe in PAGES[COOKBOOK].split("\n## ")[1:]:
        found[f"{COOKBOOK}#{anchor_of(recipe.splitlines()[0])}"] = steps_of(recipe, True)
    return {name: steps for name, steps in found.items() if steps or "#" in name}


def anchor_of(heading: str) -> str:
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def prose_of(text: str) -> str:
    return BLOCK.sub("", text)


def outputs_of(name: str, scripts: list[str], folder: Path) -> list[str]:
    """The README and the tutorial start at the top of a checkout, and the rest in `examples`."""
    (folder / "build").mkdir()
    (folder / "build/dulse").symlink_to(BUILD / "dulse")
    shutil.copytree(SOURCE / "examples", folder / "examples")
    at_top = name in ("README.md", TUTORIAL)
    path = os.environ["PATH"] if at_top else f"{folder}/build:{os.environ['PATH']}"
    done = subprocess.run(
        [
            "bash",
            "-e",
            "-o",
            "pipefail",
            "-c",
            "".join(f"{s}printf '{SEPARATOR}'\n" for s in scripts),
        ],
        cwd=folder if at_top else folder / "examples",
        env=os.environ | {"PATH": path},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=600,
        check=False,
    )
    assert done.returncode == 0, done.stdout
    return done.stdout.split(SEPARATOR)[:-1]


SESSIONS = sessions()


@pytest.mark.parametrize("name", SESSIONS)
def test_the_commands_print_what_is_shown(name: str, tmp_path: Path) -> None:
    scripts, shown = zip(*SESSIONS[name], strict=True)
    assert outputs_of(name, list(scripts), tmp_path) == list(shown)


def test_the_pages_that_teach_by_example_show_outputs() -> None:
    recipes = [name for name in SESSIONS if name.startswith(COOKBOOK)]
    assert len(recipes) > 10
    for name in "README.md", TUTORIAL, "docs/output.md", *recipes:
        assert any(shown for _, shown in SESSIONS[name]), name
    for name in recipes:
        assert f"](#{name.partition('#')[2]})" in PAGES[COOKBOOK], "it is not in the contents"


def links_of(page: str) -> list[tuple[Path, str]]:
    """The file and the anchor of each relative link."""
    targets = re.findall(r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)\)", prose_of(PAGES[page]))
    here = SOURCE / page
    return [((here.parent / path).resolve() if path else here, anchor) for path, anchor in targets]


@pytest.mark.parametrize("page", PAGES)
def test_the_links_resolve(page: str) -> None:
    for target, anchor in links_of(page):
        assert target.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", prose_of(target.read_text()), re.MULTILINE)
            assert anchor in map(anchor_of, headings), f"{target} has no heading for #{anchor}"


def test_every_page_is_in_a_table_of_contents() -> None:
    listed = {
        path for page in ("README.md", "docs/internals/README.md") for path, _ in links_of(page)
    }
    pages = {SOURCE / page for page in PAGES if page.startswith("docs/")}
    assert pages <= listed
