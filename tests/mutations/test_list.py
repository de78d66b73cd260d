"""Running the mutations takes long, but the list must keep up with the code."""

from pathlib import Path

from mutate import ROOT, read_mutations


def test_each_mutation_has_one_place() -> None:
    mutations = read_mutations()
    assert len(mutations) == Path(__file__).with_name("mutations.txt").read_text().count("\n- ")
    assert [m for m in mutations if (ROOT / "src" / m.file).read_text().count(m.right) != 1] == []
    assert [m for m in mutations if not (ROOT / f"tests/library/test_{m.test}.c").exists()] == []
