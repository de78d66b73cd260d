"""However a command ends early, no output is left incomplete, and no old file is harmed."""

import os
import resource
import signal
import subprocess
from pathlib import Path

import pytest
from command import DULSE, TIMEOUT, fastq, files, has_nameless_files, random_dna, run, write

READS = fastq([(f"r{i // 2}", random_dna(150, i)) for i in range(200)]).encode()
FIND = ["-pACGTAC", "-k0"]
FOUR = ["-oa", "-Ob.gz", "--rest=c", "--rest2=d.zst"]
COMMANDS = {
    "search": ["search", *FIND, "--report=all", "-pA", "-oa"],
    "filter": ["filter", *FIND, "-t2", "--interleaved", *FOUR],
    "index": ["index", "-oa"],
    "compress": ["compress", "-oa"],
}
OLD = {"a": b"old a", "b.gz": b"old b", "d.zst": b"old d"}


@pytest.fixture(autouse=True)
def old_files(work_in_empty_folder: None) -> None:
    for name, content in OLD.items():
        write(name, content)


def contents() -> dict[str, bytes]:
    return {name: Path(name).read_bytes() for name in files() if Path(name).is_file()}


def start_midway(words: list[str], **options: object) -> subprocess.Popen[bytes]:
    """Returns once it has read more than a pipe holds, and while it waits for more."""
    child = subprocess.Popen(
        [DULSE, *words], stdin=subprocess.PIPE, stderr=subprocess.PIPE, **options
    )
    child.stdin.write(READS * 25)
    child.stdin.flush()
    return child


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGKILL])
def test_a_signal(command: str, number: signal.Signals) -> None:
    def restore_default() -> None:  # the tests may be running under nohup
        if number != signal.SIGKILL:
            signal.signal(number, signal.SIG_DFL)

    with start_midway(COMMANDS[command], preexec_fn=restore_default) as child:
        child.send_signal(number)
        assert child.wait(TIMEOUT) == -number
    assert {name: content for name, content in contents().items() if name[0] != "."} == OLD
    assert files() == set(OLD) or not has_nameless_files()


@pytest.mark.parametrize("command", ["search", "filter"])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_where_drafts_have_names(command: str, number: signal.Signals) -> None:
    with start_midway(COMMANDS[command], env=faulty(FAULT_NO_TMPFILE="1")) as child:
        assert files() > set(OLD)
        child.send_signal(number)
        assert child.wait(TIMEOUT) == -number
    assert contents() == OLD


def faulty(**faults: str) -> dict[str, str]:
    """The environment for faulty_disk.c."""
    preload = {
        "LD_PRELOAD": os.environ["DULSE_FAULTY_DISK"],
        "ASAN_OPTIONS": "verify_asan_link_order=0",
    }
    return os.environ | preload | faults


@pytest.mark.parametrize("command", [*COMMANDS, "decompress"])
@pytest.mark.parametrize("fault", ["full", "killed", "full, with named drafts"])
def test_a_fault_at_every_step_of_writing(command: str, fault: str) -> None:
    words = COMMANDS.get(command, ["decompress", "-oa", "archive"])
    assert run("compress", "-o", "archive", stdin=READS).status == 0
    before = contents()
    assert run(*words, stdin=READS).status == 0
    complete = contents()
    faults = {"FAULT_NO_TMPFILE": "1"} if "named" in fault else {}
    for step in range(1000):
        for name in files():
            os.unlink(name)
        for name, content in before.items():
            write(name, content)
        faults["FAULT_KILL_AT" if fault == "killed" else "FAULT_FAIL_AT"] = str(step)
        done = subprocess.run(
            [DULSE, *words],
            input=READS,
            capture_output=True,
            env=faulty(**faults),
            timeout=TIMEOUT,
            check=False,
        )
        if done.returncode == 0:
            assert contents() == complete
            break
        if fault == "killed":  # between two renames, some files are new and some old
            assert done.returncode == -signal.SIGKILL
            for name in complete:
                assert contents().get(name) in (before.get(name), complete[name])
        else:
            assert done.returncode == 2 and b"No space left on device" in done.stderr
            assert contents() == before
    assert 2 <= step < 999


@pytest.mark.parametrize("command", COMMANDS)
def test_a_limit_on_the_size_of_files(command: str) -> None:
    def limit() -> None:
        resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))

    words = [DULSE, *COMMANDS[command]]
    done = subprocess.run(
        words, input=READS, capture_output=True, preexec_fn=limit, timeout=TIMEOUT, check=False
    )
    assert done.returncode == 2 and b"File too large" in done.stderr
    assert contents() == OLD


def test_if_one_file_cannot_get_its_name_the_old_ones_come_back() -> None:
    with start_midway(COMMANDS["filter"]) as child:
        os.mkdir("c")
        assert b"c: cannot replace it" in child.communicate(timeout=TIMEOUT)[1]
    assert (child.returncode, contents()) == (2, OLD)
