#include "io/patterns/table.h"

#include <stdlib.h>

#include "io/patterns/meaning.h"
#include "io/patterns/sample_sheet.h"
#include "io/stream/encoding.h"

enum {
    SAMPLE_BYTES = 256 * 1024,
    MAX_LINES_IN_ROW = 100
};

struct table {
    stream *in;
    read_settings settings;
    table_rules rules;
    sheet_place place; /* of the row last read from the stream */
    table_row sample[SAMPLE_ROWS];
    size_t sample_count;
    size_t next_in_sample;
    table_layout layout;
    buffer text; /* of the row last read from the stream */
    buffer name;
    cells row;
    uint64_t legacy_line; /* the first that is not UTF-8, or NO_LINE */
    bool warned_of_code_page;
    bool warned_of_other_sequences;
    bool warned_of_comment;
    bool warned_of_vague_cell;
};

/* Whether the text ends within a quoted cell. A cell that spans lines must close cleanly, or a
 * stray quote could swallow the rows up to the next one. */
static bool ends_in_quotes(const char *text)
{
    for (const char *at = strchr(text, '"'); at; at = strchr(at + 1, '"')) {
        if (at > text && !strchr("\t,;| ", at[-1])) continue;
        const char *closing = closing_quote(at);
        if (!closing) return true;
        if (memchr(at, '\n', (size_t)(closing - at)) && !strchr("\t,;|", closing[1])) return true;
        at = closing;
    }
    return false;
}

static bool read_rest_of_quoted_cell(table *t, uint64_t line)
{
    for (int lines = 1; ends_in_quotes(t->text.data); lines++) {
        if (lines == MAX_LINES_IN_ROW || stream_peek(t->in) == STREAM_END) {
            return fail(t->in->log, line, "a quote is opened and not closed");
        }
        if (!buffer_append_text(&t->text, "\n", 1)) return fail_for_memory(t->in->log);
        if (!finish_line(t->in, &t->settings, &t->text)) return false;
    }
    return true;
}

static bool convert_legacy_text(table *t, uint64_t line)
{
    if (is_utf8(t->text.data, t->text.size)) return true;
    if (t->legacy_line == NO_LINE) t->legacy_line = line;
    buffer legacy = t->text;
    t->text = (buffer){0};
    const bool ok = append_windows_1252(&t->text, legacy.data, legacy.size);
    buffer_free(&legacy);
    return ok || fail_for_memory(t->in->log);
}

/* Reads the next row that is neither blank, plainly a comment, nor a sample sheet's setting. */
static bool read_row(table *t, table_row *row)
{
    while (stream_peek(t->in) != STREAM_END) {
        const uint64_t line = t->in->line;
        t->text.size = 0;
        if (!finish_line(t->in, &t->settings, &t->text)) return false;
        if (!t->text.data) continue;
        const span content = span_trim((span){t->text.data, t->text.size});
        if (content.length == 0 || strncmp(content.text, "# ", 2) == 0) continue;
        if (*content.text == '>') {
            fail(t->in->log, line,
                 "a FASTA header, in a file that does not start as FASTA; remove the lines above "
                 "it, "
                 "or start them with ';'");
            break;
        }
        if (!read_rest_of_quoted_cell(t, line) || !convert_legacy_text(t, line)) return false;
        t->place = place_of_row(t->place, t->text.data);
        if (is_in_sheet(t->place) && t->place != SHEET_SAMPLES) continue;
        *row = (table_row){t->text.data, line};
        return true;
    }
    return false;
}

static void drop_sample(table *t)
{
    while (t->sample_count > 0)
        free(t->sample[--t->sample_count].text);
}

static bool read_sample(table *t)
{
    table_row row;
    for (size_t bytes = 0; bytes < SAMPLE_BYTES && t->sample_count < SAMPLE_ROWS;) {
        if (!read_row(t, &row)) break;
        if (is_in_sheet(t->place) && !t->rules.is_sample_sheet) drop_sample(t); /* of titles */
        t->rules.is_sample_sheet = is_in_sheet(t->place);
        t->sample[t->sample_count++] = row;
        bytes += t->text.size;
        t->text = (buffer){0}; /* the sample owns it now */
    }
    if (!is_in_sheet(t->place)) {
        t->place = SHEET_NONE;
    } else if (!t->rules.is_sample_sheet) {
        fail(t->in->log, NO_LINE,
             "this looks like a sample sheet, but has no rows under [Data] or [BCLConvert_Data]");
    }
    return !has_failed(t->in->log);
}

table *table_open(stream *in, read_settings settings, column_choice columns)
{
    table *t = calloc(1, sizeof *t);
    if (!t) {
        fail_for_memory(in->log);
        return NULL;
    }
    t->in = in;
    t->settings = settings;
    t->rules = (table_rules){columns, !is_nucleotide_alphabet(settings.alphabet), false};
    if (!read_sample(t) || (t->sample_count > 0 && !find_layout(t->sample, t->sample_count,
                                                                t->rules, &t->layout, in->log))) {
        table_close(t);
        return NULL;
    }
    t->next_in_sample = t->layout.first_row;
    return t;
}

void table_close(table *t)
{
    if (!t) return;
    drop_sample(t);
    buffer_free(&t->text);
    buffer_free(&t->name);
    free(t);
}

static bool next_row(table *t, table_row *row)
{
    if (t->next_in_sample == t->sample_count) return read_row(t, row);
    *row = t->sample[t->next_in_sample++];
    return true;
}

/* An empty row, a comment, or the header again, as in joined files. A name may start with '#'. */
static bool holds_no_pattern(const table *t, span sequence)
{
    const span heading = t->layout.heading;
    if (t->row.count == 0) return true;
    if (is_comment_row(&t->row)) {
        if (t->layout.sequence_column == 0) return !is_placeholder(sequence);
        return t->rules.is_literal ? sequence.length == 0 : grade_cell(sequence) == GRADE_WORD;
    }
    return heading.length > 0 && heading.length == sequence.length &&
           memcmp(heading.text, sequence.text, heading.length) == 0 &&
           (count_iupac_codes(heading.text, heading.length) < heading.length ||
            grade_cell(heading) == GRADE_WORD || is_heading_of_codes(heading));
}

/* Guards against reading part of a sequence, or the wrong cell of a shifted row. */
static bool check_other_cells(table *t, span sequence, uint64_t line)
{
    const table_layout *layout = &t->layout;
    const size_t own = layout->sequence_column;
    if (t->rules.columns.sequences) return true;
    for (size_t i = 0; i < t->row.count; i++) {
        if (i == own) continue;
        const span cell = t->row.at[i];
        const grade other = grade_cell(cell);
        const bool adjoins = layout->between >= SEPARATOR_GAP && (i + 1 == own || i == own + 1);
        if (adjoins && !layout->holds_words[i] && is_mostly_bases(cell)) {
            return fail(t->in->log, line,
                        "it is unclear whether '%.*s%s' is part of the sequence or a column of its "
                        "own; join the letters, or separate columns with tabs or commas",
                        QUOTED(cell));
        }
        if (other != GRADE_SURE) continue;
        if (i == layout->name_column && sequence.length > 0) continue;
        if (grade_cell(sequence) < GRADE_SHORT && !is_placeholder(sequence)) {
            return fail(t->in->log, line,
                        "the sequence is in column %zu, not in column %zu; move it, or to pass "
                        "over such rows give --sequence-column %zu",
                        i + 1, own + 1, own + 1);
        }
        if (!t->warned_of_other_sequences) {
            warning(t->in->log, line,
                    "column %zu holds sequences too; only column %zu is searched, unless "
                    "--sequence-column chooses another",
                    i + 1, own + 1);
        }
        t->warned_of_other_sequences = true;
    }
    return true;
}

static bool keep_name(table *t, span cell)
{
    t->name.size = 0;
    if (!buffer_reserve(&t->name, cell.length)) return fail_for_memory(t->in->log);
    bool is_ascii = true;
    for (size_t i = 0; i < cell.length; i++) {
        if (cell.text[i] == '"' && i + 1 < cell.length && cell.text[i + 1] == '"') i++;
        *buffer_at(&t->name, t->name.size++) = cell.text[i];
        is_ascii &= (uint8_t)cell.text[i] < 0x80;
    }
    *buffer_end(&t->name) = '\0';
    if (!is_ascii && t->legacy_line != NO_LINE && !t->warned_of_code_page) {
        warning(t->in->log, t->legacy_line,
                "this is not UTF-8, so it was read as Windows-1252; if names look wrong, save "
                "the file as UTF-8");
        t->warned_of_code_page = true;
    }
    return true;
}

/* Judges the cell against its column. */
static bool says_empty(const table *t, span cell)
{
    if (t->rules.is_literal) return spells(cell, "NA") || spells(cell, "N/A");
    if (is_stray_word(cell, t->layout.shortest)) return true;
    return is_placeholder(cell) &&
           !(t->layout.holds_motifs && count_iupac_codes(cell.text, cell.length) == cell.length);
}

/* Of rows that are searched, although they may not be meant to be. */
static void warn_of_row(table *t, span sequence, uint64_t line)
{
    if (is_comment_row(&t->row) && !t->layout.names_start_as_comments && !t->warned_of_comment) {
        warning(t->in->log, line,
                "'%.*s%s' is taken for a name, and its row is searched; to leave a row out, start "
                "it with '# '",
                QUOTED(t->row.at[0]));
        t->warned_of_comment = true;
    }
    if (t->warned_of_vague_cell || !t->layout.has_long_ones || !is_vague(sequence)) return;
    warning(t->in->log, line,
            "'%.*s%s' is searched as ambiguity codes, and will match almost anywhere; if it is no "
            "sequence, empty the cell",
            QUOTED(sequence));
    t->warned_of_vague_cell = true;
}

size_t table_sequence_column(const table *t)
{
    return t->layout.width > 1 ? t->layout.sequence_column + 1 : 0;
}

bool table_next(table *t, pattern_entry *entry)
{
    for (table_row row; next_row(t, &row);) {
        if (!split_row(row.text, t->layout.between, &t->row)) {
            return fail(t->in->log, row.line, "a table may have %d columns at most", MAX_COLUMNS);
        }
        const span sequence = cell_at(&t->row, t->layout.sequence_column);
        if (holds_no_pattern(t, sequence)) continue;
        if (!check_other_cells(t, sequence, row.line)) return false;
        if (!keep_name(t, cell_at(&t->row, t->layout.name_column))) return false;
        *entry = (pattern_entry){t->name.data, sequence, row.line, NULL, says_empty(t, sequence)};
        if (!entry->is_placeholder) warn_of_row(t, sequence, row.line);
        return true;
    }
    return false;
}
