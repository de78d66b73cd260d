"""Finding out which patterns the command makes of a file."""

from command import Records, Result, search, write

A, B, C = "GGCCCAGTCCAGATCCTCGG", "AAGTCCCAACTAACGAATAA", "GTAGATCCTTCTAAATAGTA"


def read(content: str, *words: str) -> Result:
    return given("-f", write("patterns", content), *words)


def given(*words: str) -> Result:
    """In a text without hits, each pattern has one record of SAM, which shows its letters."""
    return search(*words, "-k0", "--format=sam", stdin=b">t\n*\n")


def patterns_of(result: Result) -> Records:
    assert result.status == 0, result.err
    rows = [line.split("\t") for line in result.out.splitlines() if not line.startswith("@")]
    return [(row[0], row[9]) for row in rows if row[9] != "*"]


def assert_warning(result: Result, phrase: str) -> None:
    """That it is the only message, or that there is none if the phrase is empty."""
    assert phrase in result.err
    assert result.err.count("\n") == bool(phrase), result.err
