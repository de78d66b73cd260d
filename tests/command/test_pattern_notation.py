"""Oligos as vendors and papers write them, and the advice on what cannot be read."""

import pytest
from command import search, write
from patterns import A, B, assert_warning, given, patterns_of, read

NOTATION = [
    (f"/5Phos/{A}", A, ""),
    (f"/56-FAM/{A[:9]}/ZEN/{A[9:]}/3IABkFQ/", A, ""),
    (f"5'- /5Biosg/{A[:2]} {A[2:5]} {A[5:]} -3'", A, ""),
    (f"/5NewDye/{A}*/3InvdT/", A, "unknown modification"),
    (f"/5rApp/{A}/3AmMO/", A, ""),
    (f"{A}/iMe-dC//i2FA//iSp18//iBiodT//idSp//3ddC/", A + "CATNC", ""),
    (f"/52MOErA/*{A}*T*T", f"A{A}TT", ""),
    (f"+A+C{A}+G", f"AC{A}G", ""),
    (f"[6FAM]{A}[+C][mA][BHQ1]", A + "CA", ""),
    (f"5'-6-FAM-{A}-MGB-NFQ-3'", A, ""),
    (f"5'P-{A}-OH", A, ""),
    (f"HEX-{A}-TAMRA", A, ""),
    (f"{A}rGrG+G", A + "GGG", "vendor's prefix, so"),
    (f"mA*mU*{A}dT", f"AT{A}T", "vendor's prefix, so"),
    (f"mAfC{A}", "AC" + A, "vendor's prefix, so"),
    (f"{A}rGTmC", A + "RGTMC", "read as an ambiguity code"),
    ("GTGyCAGCmGCC", "GTGYCAGCMGCC", ""),
    ("gtgrmdcagcmg", "GTGRMDCAGCMG", ""),
    ("GGIGGIAAYGCiTTYGA", "GGNGGNAAYGCNTTYGA", "inosine"),
    (f"{A}/ideoxyI/{B}", f"{A}N{B}", "inosine"),
    (f"{A[:8]}+{A[8:18]}", A[:18], "two indexes"),
]


@pytest.mark.parametrize(("typed", "letters", "warning"), NOTATION)
def test_notation_is_the_same_everywhere(typed: str, letters: str, warning: str) -> None:
    for result, names in (
        (given("-p", typed, "-p", typed), None),
        (read(f"{typed}\n{typed}\n"), None),
        (read(f">a\n{typed}\n>b\n{typed}\n"), "AB"),
        (read(f"Name,Sequence,Scale\na,{typed},25nm\nb,{typed},25nm\n"), "AB"),
        (read(f"a\t{typed}\nb\t{typed}\n"), "AB"),
    ):
        found = patterns_of(result)
        assert [shown for _, shown in found] == [letters] * 2
        assert [name.upper().replace("U", "T") for name, _ in found] == list(names or [letters] * 2)
        assert_warning(result, warning)


def test_groups_may_follow_a_modification() -> None:
    result = read("p1 /5Phos/AC GTT AGG CAT/3Bio/\n")
    assert patterns_of(result) == [("p1", "ACGTTAGGCAT")]
    assert patterns_of(read("p1 rArCrG rUrUrA rGrG\n")) == [("p1", "ACGTTAGG")]


def test_a_cell_barcode_keeps_its_suffix_as_its_name() -> None:
    names = [f"{A[:16]}-{suffix}" for suffix in ("1", "2", "3", "12", "1_2")]
    result = read("\n".join(names))
    assert patterns_of(result) == [(name, A[:16]) for name in names]
    assert_warning(result, "")
    assert patterns_of(read(f"{A}-3\n")) == [(A, A)]


@pytest.mark.parametrize("row", ["s1 {} {}", "s1,{} {}"])
def test_two_indexes_are_joined_aloud(row: str) -> None:
    result = read(row.format(A[:10], B[:10]))
    assert patterns_of(result) == [("s1", A[:10] + B[:10])]
    assert_warning(result, "two indexes")


REFUSED = [
    (f"s1,{A[:8]}+{B[:8]}", "two indexes"),
    (f"s1,{A[:8]}-{B[:8]}", "two indexes"),
    (f"p1,{A}/iNewThing/{B}", "this modification"),
    (f"p1,{A}[AG]", "R for A or G"),
    (f"p1,{A}(A/G){B}", "R for A or G"),
    (f"p1,{A}N{{8}}", "repeats"),
    (f">p1\n{A}--{B}", "gaps"),
    (f"p1,{A}X{B}", "N for any base"),
    (f"p1,{A}*", "letter 21"),
    (f"p1,3'-{A}-5'", "from its 5' end"),
    ("ref\t10\t30\tamp_LEFT\t1\t+", "bedtools getfasta"),
    ("name,length\nfirst,20\nsecond,21", "no row or column"),
    (f"/data/genome\n{'N' * 21}GG\n{A}NNN 2", "Cas-OFFinder"),
    (f"/data/genome\n{'N' * 21}RG 2 1\n{A}NNN 2 one", "Cas-OFFinder"),
]


@pytest.mark.parametrize(("content", "cure"), REFUSED)
def test_the_cure_for_nucleotides_is_not_another_alphabet(content: str, cure: str) -> None:
    result = read(content)
    result.assert_error(cure)
    assert "--alphabet" not in result.err


def test_an_i_in_a_peptide_is_no_inosine() -> None:
    given("-p", "MKVISHDAG").assert_error("'I'", "--alphabet text")


PROTEIN = b">t\nMAGESGAGKSTMKRNALEEFPQ\n"


@pytest.mark.parametrize("header", ["", "name,sequence\n"])
@pytest.mark.parametrize("separator", ",\t; ")
def test_the_advice_on_a_table_of_proteins_works(header: str, separator: str) -> None:
    path = write("patterns", f"{header}p1,MKRNALEEF\np2,GESGAGKST\n".replace(",", separator))
    words = ("-f", path, "-k0", "--count")
    search(*words, stdin=PROTEIN).assert_error("--alphabet text", "--sequence-column")
    whole_lines = search(*words, "--alphabet=text", stdin=PROTEIN)
    assert_warning(whole_lines, "" if separator == " " else "--sequence-column")
    for column in ["2", "sequence"] if header else ["2"]:
        result = search(*words, "--alphabet=text", "--sequence-column", column, stdin=PROTEIN)
        assert result.rows() == [["p1", "1"], ["p2", "1"]]


@pytest.mark.parametrize("motif", ["G....GK[ST]", "C-x(2)-C", "CxxC", "N.S", "N{P}S"])
def test_a_motif_is_literal_aloud(motif: str) -> None:
    assert_warning(search("-p", motif, "-k0", "--alphabet=text", stdin=PROTEIN), "literally")


@pytest.mark.parametrize("word", ["GKST", "GKST*", "U.S.A.", "a[i]", "COVID-19", "3.14", "box"])
def test_a_word_is_no_motif(word: str) -> None:
    assert_warning(search("-p", word, "-k0", "--alphabet=text", stdin=PROTEIN), "")
