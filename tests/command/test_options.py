"""Usage: help, the spellings of options, and mistakes that are caught before the search."""

import os
import re
import subprocess
from pathlib import Path

import pytest
from command import DULSE, ISAS, TIMEOUT, run, search, write

TEXT = b">t\nCCGATTACACC\n"
ROWS = [["GATTACA", "t", "+", "2", "9", "0", "7="]]
DOCS = Path(__file__).resolve().parents[2] / "docs"
COMMANDS = ["search", "filter", "index", "compress", "decompress"]
OPTION_LINE = re.compile(r"(?:^  -\w, |  )(--[\w-]+)", re.MULTILINE)


def help_of(*words: str) -> str:
    result = run(*words, "--help")
    assert (result.status, result.err) == (0, "")
    return result.out


def test_the_overview_lists_the_commands() -> None:
    assert help_of().startswith("Usage: dulse search")
    assert re.findall(r"^  (\w+)  ", help_of(), re.MULTILINE) == COMMANDS
    assert run("-h") == run("help") == run("--help")


@pytest.mark.parametrize("words", ["", *COMMANDS])
def test_help_fits_one_screen_and_ends_with_examples(words: str) -> None:
    lines = help_of(*words.split()).splitlines()
    assert len(lines) <= 40
    assert max(map(len, lines)) <= 80
    assert [line for line in lines if re.fullmatch(r"\w[\w ]*:", line)][-1] == "Examples:"
    assert lines[-1].startswith("  dulse ")


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_shows_just_its_own_options(command: str) -> None:
    shown = help_of(command)
    assert set(re.findall(r"^(?:Usage:| {6}) dulse (\w+)", shown, re.MULTILINE)) == {command}
    assert run(command, "-o", "out", "-h") == run(command, "--help")
    every = {option for other in COMMANDS for option in OPTION_LINE.findall(help_of(other))}
    taken = {option for option in every if "is for" not in run(command, option, "1", "-h").err}
    assert set(OPTION_LINE.findall(shown)) == taken


@pytest.mark.parametrize("command", ["search", "filter"])
def test_the_required_options_come_first(command: str) -> None:
    first = OPTION_LINE.findall(help_of(command))[:5]
    assert {"--pattern", "--patterns", "--edits", "--error-rate"} <= set(first)
    assert run(command, "-pA", "-h").out == help_of(command)


def test_the_manual_has_every_option() -> None:
    manual = "".join(
        (DOCS / f"{page}.md").read_text() for page in ("command", "filter", "archives")
    )
    for command in COMMANDS:
        for option in re.findall(r"--[a-z0-9-]+", help_of(command)):
            assert option in manual


def test_the_examples_in_the_help_work() -> None:
    for name in ("genome.fa.gz", "reads.fq.gz", "genes.fa", "contigs.fa", "r1.fq", "r2.fq"):
        write(
            name, b"@r\n%s\n+\n%s\n" % (b"C" * 40, b"I" * 40) if ".fq" in name else TEXT + b"C" * 40
        )
    write("barcodes.csv", "one,GATTACA\n")
    for words in [], *([command] for command in COMMANDS):
        examples = re.findall(r"^  dulse (.*)", help_of(*words), re.MULTILINE)
        assert examples[0].split()[0] == (words or ["search"])[0]
        for example in examples:
            result = run(*example.split())
            assert (result.status, result.err) == (0, ""), example


@pytest.mark.parametrize("command", COMMANDS)
def test_help_is_a_command_too_and_a_mistake_points_to_it(command: str) -> None:
    assert run("help", command) == run(command, "--help")
    assert run(command, "--unknown").err.endswith(f"'dulse {command} --help' has examples.\n")
    assert f"did you mean {command}" in run("help", command + "s").err.replace("'", "")


@pytest.mark.parametrize("command", ["search", "filter"])
def test_explaining_changes_no_output(command: str) -> None:
    words = (command, "-pGATTACA", "-k1", "--engine=scan", write("t.fa", TEXT + b"C" * 100_000))
    explained = run(*words, "--explain")
    assert (explained.status, explained.out) == (0, run(*words).out)
    assert re.search("^dulse: plan: group 1: 2 needles; scan$", explained.err, re.MULTILINE)
    assert re.search("^dulse: plan: .*predicted .* measured", explained.err, re.MULTILINE)


def test_version() -> None:
    assert re.fullmatch(r"dulse \d+\.\d+\.\d+\n", run("--version").out)


@pytest.mark.parametrize(
    "words",
    [
        "-p GATTACA -k 0 text",
        "-pGATTACA -k0 text",
        "text --pattern GATTACA --edits 0",
        "--pattern=GATTACA --error-rate=0.1 --threads=1 text",
        "-p GATTACA -k 0 -- -text",
    ],
)
def test_spellings(words: str) -> None:
    write("text", TEXT)
    write("-text", TEXT)
    assert search(*words.split()).rows() == ROWS


MISTAKES = {
    "": "no command",
    "find": "unknown command 'find'",
    "search -k1": "no pattern",
    "search -pACGT": "-k N",
    "search -pACGT -k1 -e0.1": "not both",
    "search -pACGT -k": "-k needs a value",
    "search -pACGT -k -1": "whole number",
    "search -pACGT -k 1.5": "whole number",
    "search -pACGT -k 99999999999999999999": "whole number",
    "search -pACGT -e 5": "0.05 for 5%",
    "search -pACGT -e 0,1": "0.05 for 5%",
    "search -pACGT -e .": "0.05 for 5%",
    "search -pACGT -k1 -t0": "from 1",
    "search --pattern= -k0": "a sequence",
    "search -pACGT -k4": "would match everywhere",
    "search -pACXT -k1": "--alphabet text",
    "search -pACGT- -k1": "letter 5, '-'",
    "search -p text -k1": "use -f",
    "search -pACGT -k1 --rep all": "unknown option '--rep'",
    "search -pACGT -k1 --report some": "hits, all, best, best-per-text or ranges",
    "search -pACGT -k1 --count=yes": "takes no value",
    "search -pACGT -k1 --alphabet text --strand both": "needs --alphabet dna or iupac",
    f"search -pACGT -k1 --isa {'avx2' if 'neon' in ISAS else 'neon'}": "not available",
    "search -pACGT -k1 text missing": "missing: cannot open",
    "search -f missing -k1 text": "missing: cannot open",
    "search -pACGT -k1 .": "directory",
    "search -f - -k1": "standard input: it can be read only once",
    "search -f /dev/stdin -k1 -": "read only once",
    "search -pACGT -k1 - -": "read only once",
    "search -pACGT -k1 -v": "--invert is for 'dulse filter'",
    "filter -pACGT -k1 --count": "--count is for 'dulse search'",
    "filter -k1": "-f FILE or --reference REF",
    "filter --reference text": "-k N",
    "filter --reference text -pACGT -k1": "cannot go with -p or -f",
    "filter --reference text --reference text -k1": "given twice",
    "filter --reference missing -k1": "missing: cannot open",
    "filter --reference - -k1": "read only once",
    "filter -pACGT -k1 --paired text": "takes two files",
    "filter -pACGT -k1 --paired --interleaved text text": "not both",
    "filter -pACGT -k1 -O out": "-O (--output2) needs mates",
    "filter -pACGT -k1 --both-mates": "--both-mates needs mates",
    "filter -pACGT -k1 --interleaved --rest2 out": "add --rest FILE",
}


@pytest.mark.parametrize("words", MISTAKES)
def test_mistakes(words: str) -> None:
    write("text", TEXT)
    result = run(*words.split(), stdin=TEXT)
    result.assert_error(MISTAKES[words])
    assert result.out == ""


NEAREST = {
    "serach": "search",
    "comp": "compress",
    "search --thread 2": "--threads",
    "search --pat=ACGT": "--pattern",
    "search --error_rate 0.1": "--error-rate",
    "search -shard 1/2": "--shard",
    "filter --invret": "--invert",
    "search --format SAM": "sam",
    "search --report best_per_text": "best-per-text",
    "search --strand foward": "forward",
    "search --isa avx-512": "avx512",
    "search --alphabet protein": None,
    "index --invret": None,
    "find": None,
}


@pytest.mark.parametrize("words", NEAREST)
def test_a_mistyped_word_gets_the_nearest_valid_one(words: str) -> None:
    result = run(*words.split())
    result.assert_error()
    assert re.findall("did you mean '(.*)'", result.err) == list(filter(None, [NEAREST[words]]))


def test_a_missing_file_is_noticed_before_any_other_is_opened() -> None:
    os.mkfifo("never-written")
    search("-pACGT", "-k0", "never-written", "missing").assert_error("missing: cannot open")


def test_fifos_are_opened_once_and_in_turn() -> None:
    names = ["patterns", "first", "second"]
    for name in names:
        os.mkfifo(name)
    words = [DULSE, "search", "-k0", "-f", *names]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as child:
        for name, content in zip(names, [b"GATTACA\n", TEXT, TEXT], strict=True):
            write(name, content)
        out, _ = child.communicate(timeout=TIMEOUT)
    assert [line.split("\t") for line in out.splitlines()[1:]] == ROWS * 2
