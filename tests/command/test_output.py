"""Where the rows go, and what is left behind when they cannot."""

import os
import stat
from pathlib import Path

import pytest
from command import HITS_HEADER, Result, bash, files, search, write

FIND = ("-pGATTACA", "-k0")
TEXT = b">t\nCCGATTACACC\n"
OUTPUT = HITS_HEADER + "GATTACA\tt\t+\t2\t9\t0\t7=\n"
MANY_HITS = b">t\n" + b"GATTACA" * 200_000


def shell(script: str) -> Result:
    """Runs a script in which `find` is the search and `text` a file."""
    write("text", TEXT)
    return bash(f'find() {{ dulse search {" ".join(FIND)} "$@"; }}; {script}')


@pytest.mark.parametrize(
    ("suffix", "tool"), {"gz": "gzip", "zst": "zstd", "xz": "xz", "bz2": "bzip2"}.items()
)
def test_a_name_that_promises_compression_gets_it(suffix: str, tool: str) -> None:
    write("many", MANY_HITS[:70_003])
    plain = shell("find many").out
    assert plain.count("\n") == 10_001
    assert shell(f"find -o out.{suffix} many && {tool} -dc out.{suffix}") == Result(0, plain, "")


def test_a_new_file_follows_the_umask() -> None:
    assert shell("umask 027; find -o out text") == Result(0, "", "")
    assert Path("out").read_text() == OUTPUT
    assert stat.S_IMODE(os.stat("out").st_mode) == 0o640
    assert files() == {"text", "out"}


def test_a_replaced_file_keeps_its_permissions() -> None:
    os.chmod(write("out", "old" * 100), 0o604)
    assert search(*FIND, "-o", "out", stdin=TEXT).status == 0
    assert Path("out").read_text() == OUTPUT
    assert stat.S_IMODE(os.stat("out").st_mode) == 0o604


def test_bad_input_leaves_the_old_file_and_nothing_else() -> None:
    write("out", "old")
    search(*FIND, "-o", "out", stdin=MANY_HITS + b">cut").assert_error("line 2")
    assert Path("out").read_text() == "old"
    assert files() == {"out"}


@pytest.mark.parametrize("exists", [True, False])
def test_a_link_stays_a_link(exists: bool) -> None:
    os.mkdir("folder")
    os.symlink("target", "folder/link")
    if exists:
        write("folder/target", "old")
    assert search(*FIND, "-o", "folder/link", stdin=TEXT).status == 0
    assert os.readlink("folder/link") == "target"
    assert Path("folder/target").read_text() == OUTPUT


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("find -o - text", OUTPUT),
        ("find -o /dev/stdout text", OUTPUT),
        ("echo kept > log; find -o /dev/stdout text >> log; cat log", "kept\n" + OUTPUT),
        ("find -o /dev/fd/3 text 3>&1", OUTPUT),
        ("mkfifo fifo; cat fifo & find -o fifo text; wait; test -p fifo", OUTPUT),
        ("find -o /dev/null text; test -c /dev/null", ""),
    ],
)
def test_devices_and_pipes_are_written_directly(script: str, expected: str) -> None:
    assert shell(script) == Result(0, expected, "")


@pytest.mark.parametrize(
    "script",
    [
        "find -o text text",
        "find -o ./text < text",
        "ln text other; find -o other text",
        "ln -s text other; find -o other text",
        "find -f text -o text /dev/null",
        "find text >> text",
    ],
)
def test_the_output_is_never_an_input(script: str) -> None:
    shell(script).assert_error("also the output")
    assert Path("text").read_bytes() == TEXT


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("find text > /dev/full", "standard output: cannot write: No space left"),
        ("find --count text > /dev/full", "No space left"),
        ("find -o /dev/full many", "/dev/full: cannot write: No space left"),
        ("find --help > /dev/full", "No space left"),
        ("ulimit -f 8; find -o out many", "out: cannot write: File too large"),
        ("find text >&-", "cannot write"),
        ("find -o missing/out text", "missing/out: cannot write"),
        ("find -o . text", "Is a directory"),
    ],
)
def test_a_failed_write_is_an_error(script: str, cause: str) -> None:
    write("many", MANY_HITS)
    shell(script).assert_error(cause)
    assert files() == {"text", "many"}


def test_a_closed_pipe_ends_even_an_endless_search_quietly() -> None:
    result = shell("(echo '>t'; yes GATTACA) 2>/dev/null | find | head -n 1; exit ${PIPESTATUS[1]}")
    assert result == Result(0, HITS_HEADER, "")
