"""The manual page and the completions are in step with --help."""

import re

import pytest
from project import BUILD, output_of

HELP = output_of(BUILD / "dulse", "--help")
OPTIONS = re.findall(r"^  (?:-\w,|   ) (--[\w-]+)", HELP, re.MULTILINE)
COMMANDS = sorted(set(re.findall(r"^(?:Usage:| {6}) dulse (\w+)", HELP, re.MULTILINE)))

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


def test_the_manual_page_has_every_word_of_the_help() -> None:
    page = output_of(
        "groff", "-man", "-Tascii", "-P-cbou", "-rHY=0", "-rLL=999n", BUILD / "share/dulse.1"
    )
    assert len(OPTIONS) > 25
    missing = set(re.findall(r"[\w-]+", HELP.lower())) - set(re.findall(r"[\w-]+", page.lower()))
    assert not missing
    assert output_of("sh", "-c", 'groff -man -ww -z "$0" 2>&1', BUILD / "share/dulse.1") == ""


@pytest.mark.parametrize("command", COMMANDS)
def test_bash_offers_the_options_of_a_command(command: str) -> None:
    assert bash_offers(command[:3]) == [command]
    assert bash_offers(command, "--") == accepted_by(command)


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
