"""The manual page and the completions are in step with --help, and with what the command prints."""

import json
import re
from pathlib import Path
from typing import Any

import pytest
from command import run
from project import BUILD, SOURCE, output_of

OVERVIEW = output_of(BUILD / "dulse", "--help")
COMMANDS = re.findall(r"^  (\w+)  ", OVERVIEW, re.MULTILINE)
HELP = {command: output_of(BUILD / "dulse", command, "--help") for command in COMMANDS}
SHOWN = {c: re.findall(r"(?:^  -\w, |  )(--[\w-]+)", HELP[c], re.MULTILINE) for c in COMMANDS}
OPTIONS = sorted({option for shown in SHOWN.values() for option in shown})
ROFF = (BUILD / "share/dulse.1").read_text().replace("\\-", "-").replace("\\(aq", "'")
# One substitution, one insertion and one deletion, so that every kind of mark is printed.
JOB = ("-p", "GATGAGTTCGAGTCCGTACACTGGCGTAAATCATGG", "-k3", str(SOURCE / "examples/lambda.fa"))

BASH = f"""source {BUILD}/share/dulse; COMP_WORDS=(dulse "$@"); COMP_CWORD=$#; _dulse
echo "${{COMPREPLY[@]}}"
"""

# Types a line and a tab into a real shell, and prints the matches that its completion offers.
ZSH = f"""zmodload zsh/zpty; zpty shell zsh -fi
zpty -w shell 'fpath=({BUILD}/share $fpath); autoload compinit; compinit -uD; LISTMAX=999'
zpty -w shell 'finish() {{ zle list-choices; zle -R; print "THE""END"; }}'
zpty -w shell 'zle -N finish; bindkey "^T" finish'
zpty -w shell 'PS1=REA"DY"'; zpty -r shell skipped '*READY*'
zpty -wn shell "dulse $1"$'\\C-t'; zpty -r shell shown '*THEEND*'; zpty -d shell; print -r $shown
"""


def bash_offers(*words: str) -> list[str]:
    return output_of("bash", "-c", BASH, "bash", *words).split()


def accepted_by(command: str) -> list[str]:
    script = '"$0" "$@" 1 --help 2>&1 | head -n 1'
    answers = {o: output_of("sh", "-c", script, BUILD / "dulse", command, o) for o in OPTIONS}
    return [option for option, answer in answers.items() if "is for 'dulse" not in answer]


def choices_of(option: str) -> list[str]:
    listed = re.search(r"takes (.* or \S+), not", run("search", option, "?").err)
    return re.split(", | or ", listed[1]) if listed else []


def entries(title: str) -> dict[str, str]:
    """The terms that a section or subsection of the page defines, each with its definition."""
    section = re.search(rf"^\.(S[HS]) {title}\n(.*?)^\.(SH|\1) ", ROFF, re.MULTILINE | re.DOTALL)
    assert section, f"the manual page has no section {title}"
    found = re.findall(r"^\.TP\n\.B (.*)\n((?:[^.\n].*\n)+)", section[2], re.MULTILINE)
    return {term: text for terms, text in found for term in re.split(",? ", terms.strip())}


def test_the_manual_page_has_every_word_of_the_help() -> None:
    page = output_of(
        "groff", "-man", "-Tascii", "-P-cbou", "-rHY=0", "-rLL=999n", BUILD / "share/dulse.1"
    )
    assert len(OPTIONS) > 25
    # The lines that send the reader to the page are left out.
    shown = re.sub(r"(?m)^'man dulse'.*|^Usage:", "", "".join(HELP.values()))
    missing = set(re.findall(r"[\w-]+", shown.lower())) - set(re.findall(r"[\w-]+", page.lower()))
    assert not missing
    assert output_of("sh", "-c", 'groff -man -ww -z "$0" 2>&1', BUILD / "share/dulse.1") == ""


def test_the_manual_page_defines_every_command_and_option() -> None:
    assert list(entries("COMMANDS")) == COMMANDS
    defined = entries("OPTIONS")
    for option in OPTIONS:
        *sentences, takers = defined[option].splitlines()
        assert len(sentences) > 1, f"{option} has no more than its line of the help"
        assert takers == f"[{', '.join(c for c in COMMANDS if option in SHOWN[c])}]"
        assert set(choices_of(option)) <= set(defined)


@pytest.mark.parametrize("words", [*(f"--report {r}" for r in choices_of("--report")), "--count"])
def test_the_manual_page_defines_the_columns_of_a_report(words: str) -> None:
    header = run("search", *JOB, *words.split()).out.splitlines()[0].split("\t")
    assert header == list(entries(words if f".SS {words}\n" in ROFF else "--format tsv"))


@pytest.mark.parametrize("name", choices_of("--format"))
def test_the_manual_page_defines_the_columns_of_a_format(name: str) -> None:
    more = ["--read-group", "@RG\tID:a"] if name == "sam" else []
    lines = run("search", *JOB, "--format", name, *more).out.splitlines()
    if name == "tsv":
        printed = set(lines[0].split("\t"))
    elif name == "fasta":
        printed = {"header" if line.startswith(">") else "letters" for line in lines}
    elif name == "pretty":
        printed = {lines[1].split()[0], *lines[2].strip(), lines[3].split()[0]}
    else:
        fields = enumerate(lines[-1].split("\t"), 1)
        printed = {field[:4] if re.match(r"\w\w:\w:", field) else str(i) for i, field in fields}
        printed |= {line[:3] for line in lines if line.startswith("@")}
    # SAM's fields have a name beside their number.
    defined = {term for term in entries(f"--format {name}") if not re.fullmatch("[A-Z]{3,}", term)}
    assert printed == defined


def test_the_manual_page_defines_the_columns_that_can_be_added() -> None:
    (names,) = re.findall(r"--with .*: (.*)", HELP["search"])
    header = run("search", *JOB, "--with", names).out.splitlines()[0].split("\t")
    assert header == [*entries("--format tsv"), *entries("--with")]


def keys_of(stats: dict[str, Any]) -> set[str]:
    inner = [value for key, value in stats.items() if isinstance(value, dict) and key != "engines"]
    return set(stats).union(*map(keys_of, inner))


def test_the_manual_page_defines_the_statistics() -> None:
    printed = [json.loads(run(c, *JOB, "--stats").err) for c in COMMANDS if "--stats" in SHOWN[c]]
    assert set().union(*map(keys_of, printed)) == set(entries("STATISTICS"))


def test_the_manual_page_defines_the_environment_and_the_exit_statuses() -> None:
    code = "".join(map(Path.read_text, (SOURCE / "src").rglob("*.c")))
    assert {
        *re.findall(r'(?:getenv|_variable)\("(\w+)"', code),
        "OMP_NUM_THREADS",
        "OMP_STACKSIZE",
    } == set(entries("ENVIRONMENT"))
    endings = [(), ("--unknown",), ("--engine=lv", "--alphabet=iupac")]
    statuses = [str(run("search", *JOB, *words).status) for words in endings]
    assert statuses == list(entries("EXIT STATUS"))


@pytest.mark.parametrize("command", COMMANDS)
def test_bash_offers_the_options_of_a_command(command: str) -> None:
    assert bash_offers(command[:3]) == [command]
    assert bash_offers(command, "--") == SHOWN[command]
    assert sorted(SHOWN[command]) == accepted_by(command)


def test_bash_offers_values() -> None:
    assert bash_offers("search", "--report", "b") == ["best", "best-per-text"]
    assert bash_offers("search", "--format", "=", "p") == ["paf", "pretty"]
    assert bash_offers("search", "-f", "") == []


def zsh_shows(line: str) -> str:
    terminal = ["env", "TERM=xterm", "LINES=200", "COLUMNS=200"]
    return re.sub(r"\x1b\[[?\d]*\w", "", output_of(*terminal, "zsh", "-fc", ZSH, "zsh", line))


@pytest.mark.parametrize("command", ["search", "filter", "index"])
def test_zsh_offers_the_options_of_a_command(command: str) -> None:
    offered = re.findall(r"^--[a-z][\w-]*", zsh_shows(f"{command} --"), re.MULTILINE)
    assert sorted(offered) == sorted(accepted_by(command))


def test_zsh_offers_commands_and_values() -> None:
    assert all(command in zsh_shows("") for command in COMMANDS[:2])
    assert "best-per-text" in zsh_shows("search --report ")
