"""Pattern files: records, lists, and tables as spreadsheets save them."""

import pytest
from command import Result, fasta, fastq, random_dna, search, write

A, B = "ACGTTAGGCATCAGATTC", "TTGACCATGCCGTAGACA"
TEXT = fasta([("t", f"{A}NN{B}")]).encode()


def use(content: str | bytes, *words: str) -> Result:
    path = write("patterns", content)
    return search("-f", path, "-k0", "--strand=forward", *words, stdin=TEXT)


def found(result: Result) -> list[tuple[str, str]]:
    """The name of each pattern, with the letters that it matched."""
    return [(row[0], f"{A}NN{B}"[int(row[3]) : int(row[4])]) for row in result.rows()]


def groups(letters: str, size: int) -> str:
    return " ".join(letters[i : i + size] for i in range(0, len(letters), size))


NAMED = {
    "fasta": fasta([("p1", A), ("p2", B)], 7),
    "fasta with comments": f"; note\n\n>p1\n{A}\n>p2\n5'-{groups(B, 3)}-3'",
    "fastq": fastq([("p1", A), ("p2", B)]),
    "tabs": f"p1\t{A}\np2\t{B}\n",
    "commas": f"p1,{A}\np2,{B}",
    "commas and spaces": f"p1 , {A} \np2, {B}\u00a0\n",
    "semicolons": f"Name;Sequence;Tm\np1;{A};60,5\np2;{B};58,1\n",
    "bars": f"p1|{A}\np2|{B}\n",
    "spaces": f"name sequence\np1 {A}\np2   {B}\n",
    "spaces and groups": f"p1 {groups(A, 3)}\np2 {groups(B, 10)}\n",
    "spaces and primes": f"p1 5'-{groups(A, 7)}-3' fwd\np2 5' {B} 3' rev\n",
    "aligned": f"Primer name  Primer sequence\np1           {A}\np2           {B}\n",
    "quoted": f'"id","seq"\r\n"p1","{A}"\r\n"p2","{B}"\r\n',
    "quoted separators": f'id,note,seq\np1,"a, ""b""\nc",{A}\np2,5" tube,{B}\n',
    "names last": f"{A},p1\n{B},p2\n",
    "name by heading": f"No.,Well,Oligo Name,Sequence (5'-3')\n1,A1,p1,{A}\n2,A2,p2,{B}\n",
    "a heading of bases": f"Name,Tag\np1,{A}\np2,{B}\n",
    "row numbers": f"1,p1,{A}\n2,p2,{B}\n",
    "titles": f"Bad data,,\nRun A,,\n,,\nname,sequence,\np1,{A},\n,,\np2,{B},\n",
    "a title that spells bases": f"GATA primers\nname,sequence\np1,{A}\np2,{B}\n",
    "separator hint": f"sep=;\nname;primer\np1;{A}\np2;{B}\n",
    "comments": f"# from {B}\n#name\tseq\np1\t{A}\n#note\np2\t{B}\n",
    "empty first column": f";name;sequence\n;p1;{A}\n;p2;{B}\n",
    "headings that spell codes": f"name,chr,start,strand,gRNA\np1,1,5,+,{A}\np2,X,9,-,{B}\n",
    "a column of motifs": f"name,guide,PAM\np1,{A},NGG\np2,{B},TGG\n",
    "joined tables": f"name,sequence\np1,{A}\nname,sequence\np2,{B}\n",
    "typeset primes": f"p1\t5\u2032\u2013{A}\u20133\u2032\np2\t5\u2019-{groups(B, 3)}-3\u2019\n",
    "lower case and U": f"p1,{A.lower()}\np2,{B.replace('T', 'U')}\n",
}


@pytest.mark.parametrize("kind", NAMED)
def test_named_patterns(kind: str) -> None:
    content = NAMED[kind]
    for data in (content.encode(), content.replace("\n", "\r").encode("utf-16")):
        result = use(data)
        assert found(result) == [("p1", A), ("p2", B)]
        assert result.err == ""


UNNAMED = {
    "list": f"{A}\n\n{B}\n",
    "list with a heading": f"Sequence\n{A}\n{B}\n",
    "a heading that spells codes": f"DNA\n{A}\n{B}\n",
    "codons": f"{groups(A, 3)}\n{groups(B, 4)}\n",
    "primes": f"5'-{groups(A, 3)}-3'\n5-{B}-3\n",
    "comments": f"; mine\n{A}\n#{A}\n{B}\n",
    "numbers only": f"{A},60.1\n{B},59\n",
    "nameless records": f">\n{A}\n>\n{B}\n",
}


@pytest.mark.parametrize("kind", UNNAMED)
def test_a_pattern_without_a_name_is_named_by_its_letters(kind: str) -> None:
    result = use(UNNAMED[kind])
    assert found(result) == [(A, A), (B, B)]
    assert result.err == ""


@pytest.mark.parametrize("names", [("A", "B"), ("CAT", "GATA"), ("KRAS", "GATA1"), ("#1", "#2")])
@pytest.mark.parametrize("separator", ["\t", ","])
def test_names_may_look_like_sequences_or_comments(names: tuple[str, str], separator: str) -> None:
    content = f"{names[0]}{separator}{A}\n{names[1]}{separator}{B}\n"
    assert found(use(content)) == [(names[0], A), (names[1], B)]


def test_headings_settle_which_column_is_which() -> None:
    result = use(f"name,sequence\n{B},{A}\n")
    assert (found(result), result.err) == ([(B, A)], "")


def test_a_short_first_pattern_is_no_heading() -> None:
    rows = use(f"TAG\nRY\n{A}\n", "--count").rows()
    assert [row[0] for row in rows] == ["TAG", "RY", A]
    rows = use(f"first id,GATC\nsecond id,{A}\n", "--count").rows()
    assert [row[0] for row in rows] == ["first id", "second id"]


def test_an_unknown_heading_is_skipped_aloud() -> None:
    result = use(f"Gen;Amorce\np1;{A}\n")
    assert found(result) == [("p1", A)]
    assert "warning: patterns: line 1: took 'Gen;Amorce' for a heading" in result.err


def test_a_second_column_of_sequences_is_left_aloud() -> None:
    result = use(f"name,sequence,barcode\np1,{A},{B}\n")
    assert found(result) == [("p1", A)]
    assert "column 3 holds sequences too" in result.err


def test_a_legacy_code_page_is_converted() -> None:
    result = use(f"Name;Sequenz\nGrün \u2013 1;5\u2019-{A}-3\u2019\n".encode("cp1252"))
    assert found(result) == [("Grün \u2013 1", A)]
    assert "Windows-1252" in result.err


def test_names_keep_spaces_and_quotes_but_cannot_break_a_row() -> None:
    result = use(f'"my ""best""\tone\nyet",{A}\n')
    assert found(result) == [('my "best"\\x09one\\x0Ayet', A)]


REFUSED = [
    (f"name,forward,reverse\np1,{A},{B}\n", 2, "columns 2 and 3"),
    (f"{A} {B}\n", 1, "columns 1 and 2"),
    (f"p1,{A},\np2,{A},{B}\n", 1, "columns 2 and 3"),
    (f"CAT {A}\n", 1, "part of the sequence"),
    (f"{A}\nACG TTA GGC TXX\n", 2, "'X'"),
    (f"{A[:9]}X{A[9:]}\n{B}\n", 1, "letter 10, 'X'"),
    (f"ACGX\n{B}\n", 1, "letter 4, 'X'"),
    (f"{A}\nhello\n{B}\n", 2, "--alphabet text"),
    (f"name,sequence\nprimer1,to do\nprimer2,{B}\n", 2, "--alphabet text"),
    (f"GATA,{A}X\n", 1, "letter 19, 'X'"),
    (f"p1,{A}\np2,3'-{B}-5'\n", 2, "letter 1, '3'"),
    (f"p1,{A}\np2,{A}\np3,{A}\np,4,{B}\np5,{A}\n", 1, "columns 2 and 3"),
    (f"name,sequence\np1,{A}\np2,A,{B}\n", 3, "in column 3, not in column 2"),
    (f"p1,{A}\np2,{A}\n{B}\n", 3, "in column 1, not in column 2"),
    ("name,sequence\nGATA,MKVLEEFPQ\n", 2, "--alphabet text"),
    ("A,MKVLEEFPQ\nB,MEEPQLLF\n", 1, "--alphabet text"),
    ("MKVLEEFPQ\n", 1, "--alphabet text"),
    (f">p1\n{A}\n>p2\nMKVLE\n", 3, "pattern 'p2': letter 4, 'L'"),
    (f"My primers\n>p1\n{A}\n", 2, "a FASTA header"),
    (f'p1,{A}\n"p2,{B}\n"p3,{B}\n', 2, "quote"),
    (f"@p1\n{A}\n+\nII", 4, "cut off"),
]


@pytest.mark.parametrize(("content", "line", "cause"), REFUSED)
def test_doubtful_files_are_refused(content: str, line: int, cause: str) -> None:
    use(content).assert_error(f"patterns: line {line}: ", cause)


def test_rows_far_below_the_first_are_read_and_checked() -> None:
    rows = "".join(f"p{i},{random_dna(20, i)}\r\n" for i in range(9000))
    assert found(use(f"{rows}last,{A}")) == [("last", A)]
    use(f"{rows}last,{A}!").assert_error("line 9001: ")


def test_patterns_that_would_match_everywhere_are_skipped_with_one_warning() -> None:
    for content in (f">p0\n\n>p1\n{A}\n>p2\nACG\n", f"name,seq\np0,\np1,{A}\np2,ACG\n"):
        result = use(content, "-k3", "--count")
        assert result.rows() == [["p1", "1"]]
        assert result.err.count("skipped 2 patterns") == result.err.count("\n") == 1


def test_an_empty_file_draws_a_warning() -> None:
    result = use("")
    assert result.rows() == []
    assert "no patterns" in result.err


@pytest.mark.parametrize("alphabet", ["text", "bytes"])
def test_lines_are_literal_under_other_alphabets(alphabet: str) -> None:
    lines = ["@home", "name,sequence", " two words ", '"quoted"', "# hash", "5'-ACG-3'"]
    patterns = write("patterns", "\ufeff" + "\r\n\r\n".join(lines))
    words = ("-f", patterns, "-k0", "--raw", "--count", "--alphabet", alphabet)
    assert search(*words, stdin="/".join(lines).encode()).rows() == [[s, "1"] for s in lines]


def test_patterns_may_come_from_several_places_and_keep_their_order() -> None:
    words = ("-f", "-", "-p", f"5'-{groups(B, 3)}-3'", "-f", write("more", f"p3,{A}"))
    rows = search(*words, "-k0", "--count", write("text", TEXT), stdin=f"p1,{A}".encode()).rows()
    assert rows == [["p1", "1"], [B, "1"], ["p3", "1"]]
