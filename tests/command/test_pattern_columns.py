"""Tables of patterns as other programs write them: their columns, names and empty cells."""

import pytest
from command import Result, fastq, random_dna, run, search, write
from patterns import A, B, C, assert_warning, given, patterns_of, read

BOTH = [("p1", A), ("p2", B)]
SHEET = "[Header],,\nDate,1/2/24,\n,,\n[Reads]\n151\n[Settings],,\nAdapter,CTGTCTCTTATACACATCT\n"

TABLES = {
    "primer BED": f"ref\t1\t21\tp1\t1\t+\t{A}\nref\t45\t65\tp2\t1\t-\t{B}\n",
    "BED of segments": f"# scheme\nHA\t1e+05\t100020\tp1\t1\t+\t{A}\nNS\t45\t65\tp2\t1\t-\t{B}\n",
    "primer TSV": f"name\tpool\tseq\tlength\t%gc\np1\tv_1\t{A}\t20\t50\np2\tv_1\t{B}\t20\t45\n",
    "guides by UID": f"gene_id,UID,seq\nGENA,p1,{A}\nGENA,p2,{B}\n",
    "guides by sgRNA": f"Gene name,Notes,sgRNA,seq\nGENA,old,p1,{A}\nGENA,new,p2,{B}\n",
    "names last": f"barcode\t{A}\tp1\nbarcode\t{B}\tp2\n",
    "R's write.csv": f'"","primer","seq"\n"1","p1","{A}"\n"2","p2","{B}"\n',
    "R's write.table": f'"name" "seq"\n"1" "p1" "{A}"\n"2" "p2" "{B}"\n',
    "a last heading of codes": f'"name" "seq" "tm"\n"1" "p1" "{A}" NA\n"2" "p2" "{B}" 60\n',
    "a note without a heading": f"id,seq\np1,{A},old\np2,{B},new\n",
    "pandas": f",name,seq,note\n0,p1,{A},nan\n1,p2,{B},\n",
    "QIIME": f"#SampleID\tBarcodeSequence\n#q2:types\tcategorical\np1\t{A}\np2\t{B}\n",
    "a heading of codes": f"name,BC\np1,{A}\np2,{B}\n",
    "a molecule of codes": f"gene,gDNA\np1,{A}\np2,{B}\n",
    "lined up": f"# adapters\nName\t\tSequence\np1\t\t\t\t{A}\np2\t\t{B}\t\n",
    "sheet 1": f"{SHEET}[Data],,\nSample_ID,Sample_Name,index\np1,x,{A}\np2,y,{B}\n,,\n",
    "sheet with a title": f'Run 7\n"[Header]"\n"[Data]"\nSample_ID;index\np1;{A}\np2;{B}\n',
    "sheet 2": f"{SHEET}[BCLConvert_Data]\nLane,Sample_ID,Index\n1,p1,{A}\n1,p2,{B}\n"
    f"[Cloud_Data]\nSample_ID,ProjectName,LibraryName\np1,x,p1_{A}\n",
    "a title in brackets": f"[Primers]\nname,seq\np1,{A}\np2,{B}\n",
}


@pytest.mark.parametrize("kind", TABLES)
def test_tables_are_read_silently(kind: str) -> None:
    result = read(TABLES[kind])
    assert patterns_of(result) == BOTH
    assert_warning(result, "")


def test_empty_cells_under_headings_are_not_lined_up() -> None:
    content = f"name\tsequence\tbarcode\np1\t{A}\t\np2\t\t{B}\n"
    read(content).assert_error("in column 3, not in column 2")
    assert patterns_of(read(content, "--sequence-column=2")) == [("p1", A)]


def test_a_sheet_with_two_indexes() -> None:
    content = f"{SHEET}[Data]\nSample_ID,Sample_Name,index,index2\n1,p1,{A},{B}\n"
    assert patterns_of(read(content)) == [("1", A)]
    assert_warning(read(content), "--sequence-column")
    result = read(content, "--sequence-column=index2", "--name-column=Sample_Name")
    assert patterns_of(result) == [("p1", B)]
    assert_warning(result, "")


def test_a_sheet_without_indexes_is_refused() -> None:
    read(SHEET).assert_error("no rows under [Data]")
    read(f"{SHEET}[Data]\nSample_ID,index\ns1,SI-GA-A1\n").assert_error("bases of an index")


def test_a_guide_is_preferred_to_its_context() -> None:
    result = read(f"Gene,sgRNA Target Sequence,Target Context Sequence\np1,{A},ACGT{A}TGGACT\n")
    assert patterns_of(result) == [("p1", A)]
    assert_warning(result, "column 3 holds sequences too")


# ---- Cells that say "empty", and headings ----


@pytest.mark.parametrize("word", ["NA", "nan", "TBD", "N/A", "#N/A", "n.d.", "-", "None", "WT"])
def test_a_word_for_empty_is_skipped_aloud(word: str) -> None:
    rows = [("p1", A), ("spare", word), ("p2", B)]
    for order in (rows, [rows[1], rows[0], rows[2]]):
        result = read("name,sequence\n" + "".join(f"{name},{cell}\n" for name, cell in order))
        assert patterns_of(result) == BOTH
        assert_warning(result, f"'spare': it has only '{word}'")
    assert patterns_of(read(f"{A}\n{word}\n{B}\n")) == [(A, A), (B, B)]


def test_two_such_words_are_no_oligo_in_groups() -> None:
    result = read(f'"name" "seq" "tm"\n"1" "p1" "{A}" 60\n"2" "spare" NA NA\n')
    assert patterns_of(result) == [("p1", A)]
    assert_warning(result, "'spare'")


def test_most_cells_may_say_empty() -> None:
    result = read(f"p1,{A}\n" + "".join(f"spare{i},NA\n" for i in range(900)) + f"p2,{B}\n")
    assert patterns_of(result) == BOTH
    assert "skipped 900 such words" in result.err
    assert result.err.count("\n") == 4


@pytest.mark.parametrize("content", [f"adapter,{A}\nspare,NA\n", f">spare\nNA\n>adapter\n{A}\n"])
def test_such_a_cell_drops_no_read(content: str) -> None:
    words = ("filter", "-v", "-k1", "-f", write("patterns", content))
    assert run(*words, stdin=f">x\n{A}\n>y\n{B}\n".encode()).out == f">y\n{B}\n"


def test_such_a_cell_keeps_pairs_in_step() -> None:
    words = ("-f", write("patterns", f"p1,{A}\nspare,NA\np2,{B}\n"), "-k0", "--pairs")
    rows = search(*words, stdin=f">a\n{A}\n>b\n{C}\n>c\n{B}\n".encode()).rows()
    assert [row[:2] for row in rows] == [["p1", "a"], ["p2", "c"]]


def test_among_motifs_such_a_word_is_one() -> None:
    result = read("sequence\nNGG\nNA\nNG\n")
    assert [letters for _, letters in patterns_of(result)] == ["NGG", "NA", "NG"]
    assert_warning(result, "")


def test_a_motif_among_oligos_is_searched_aloud() -> None:
    result = read(f"p1,{A}\npam,NGG\n")
    assert patterns_of(result) == [("p1", A), ("pam", "NGG")]
    assert_warning(result, "'NGG' is searched")
    assert_warning(read("EcoRI,GAATTC\ncontrol,WT\n"), "'WT' is searched")


@pytest.mark.parametrize("heading", ["BC", "tag", "TAG", "ASV", "UTR"])
def test_a_heading_that_spells_codes_is_skipped_aloud(heading: str) -> None:
    result = read(f"{heading}\n{A}\n{B}\n")
    assert patterns_of(result) == [(A, A), (B, B)]
    assert_warning(result, f"took '{heading}' for a heading")


def test_such_a_heading_may_come_again_in_joined_files() -> None:
    assert patterns_of(read(f"tag\n{A}\ntag\n{B}\n")) == [(A, A), (B, B)]


def test_a_short_site_is_no_heading() -> None:
    result = read("CCWGG\nGAATTC\nGGATCC\nRGCY\n")
    assert len(patterns_of(result)) == 4
    assert_warning(result, "")


def test_a_row_that_may_be_commented_out_is_searched_aloud() -> None:
    assert_warning(read(f"p1\t{A}\n#p2\t{B}\n"), "'#p2' is taken for a name")
    assert_warning(read(f"#1\t{A}\n#2\t{B}\n"), "")


# ---- Names ----


def test_equal_names_draw_one_warning() -> None:
    assert_warning(read(f">bc 1\n{A}\n>bc 2\n{B}\n>bc 3\n{C}\n"), "line 3: different patterns")
    result = read(f"name,seq,well\np1,{A},A1\np1,{B},A2\n")
    assert patterns_of(result) == [("p1", A), ("p1", B)]
    assert_warning(result, "--name-column")
    assert_warning(read(f"p1,{A}\n", "-f", write("more", f"p1,{B}\n")), "named 'p1'")


def test_equal_names_that_do_no_harm_draw_none() -> None:
    for content in f"p1,{A}\np1,{A}\n", fastq([("mate", A), ("mate", B)]):
        assert_warning(search("-f", write("patterns", content), "-k0", stdin=b">t\n*\n"), "")
        assert_warning(read(content), "primary records")
    path = write("patterns", f"p1,{A}\np1,{B}\n")
    assert run("filter", "-f", path, "-k0", stdin=b">r\nAC\n") == Result(0, "", "")


@pytest.mark.parametrize(("last", "warning"), [("p7", "'p7'"), ("p69999", "'p69999'"), ("q", "")])
def test_equal_names_in_a_long_file(last: str, warning: str) -> None:
    letters = random_dna(70020)
    rows = "".join(f"p{i},{letters[i : i + 20]}\n" for i in range(70000))
    assert_warning(read(f"{rows}{last},{A}\n"), warning)


# ---- Chosen columns ----

MAPPING = f"Run 7\n#SampleID\tFwd\tRev\tWell\np1\t{C}\t{A}\tA1\np2\t{C}\t{B}\tA2\n"


@pytest.mark.parametrize(
    "words",
    [
        "--sequence-column=Rev",
        "--sequence-column=3",
        "--sequence-column=rev --name-column=sample_id",
        "--sequence-column=3 --name-column=#SampleID",
    ],
)
def test_a_column_is_chosen_by_heading_or_number(words: str) -> None:
    read(MAPPING).assert_error("columns 2 and 3", "--sequence-column")
    result = read(MAPPING, *words.split())
    assert patterns_of(result) == BOTH
    assert_warning(result, "")
    assert words.split()[0].replace("=", " ") in result.out  # in the record of the command


def test_chosen_names() -> None:
    assert patterns_of(read(f"p1,{A},7\n", "--name-column=3")) == [("7", A)]
    assert patterns_of(read(f"{A},{B}\n", "--name-column=1")) == [(A, B)]


def test_headings_are_chosen_as_r_means_them() -> None:
    content = f'"set" "fwd" "rev"\n"1" "p1" "{B}" "{A}"\n'
    assert patterns_of(read(content, "--sequence-column=rev")) == [("p1", A)]


def test_a_choice_that_cannot_be_met_is_refused() -> None:
    read(MAPPING, "--sequence-column=Barcode").assert_error("headed 'Barcode'", "Fwd")
    read(MAPPING, "--sequence-column=5").assert_error("only 4 columns")
    read(MAPPING, "--sequence-column=" + "9" * 30).assert_error("only 4 columns")
    read(MAPPING, "--sequence-column=Well").assert_error("'1'")
    read(MAPPING, "--sequence-column=0").assert_error("from 1")
    read(MAPPING, "--name-column=").assert_error("from 1")
    read(MAPPING, "--sequence-column=2", "--sequence-column=3").assert_error("twice")
    read(f"seq,seq\n{A},{B}\n", "--sequence-column=seq").assert_error("both headed")
    read(f">p1\n{A}\n", "--name-column=1").assert_error("no table")
    given("-p", A, "--sequence-column=1").assert_error("-f FILE")
    search("-f", "patterns", "-k0", "--alphabet=text", "--name-column=1").assert_error("add that")
    run("index", "-o", "out", "--name-column=1").assert_error("is for 'dulse search'")


def test_a_choice_passes_over_files_of_records() -> None:
    words = ("-f", write("table", f"p2,{C},{B}\n"), "--sequence-column=3")
    assert patterns_of(read(f">p1\n{A}\n", *words)) == BOTH
