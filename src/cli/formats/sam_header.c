#include "cli/formats/sam_header.h"

#include <stdlib.h>

#include "cli/formats/lines.h"

/* The backslash is among the forbidden, so escapes are written as in a URL. */
/* clang-format off */
const name_rule sam_reference_names = {
    .if_empty = "unnamed",
    .escape = "%",
    .ascii_only = true,
    .forbidden = {[' '] = true, ['\\'] = true, [','] = true, ['"'] = true, ['`'] = true,
                  ['\''] = true, ['('] = true, [')'] = true, ['['] = true, [']'] = true,
                  ['{'] = true, ['}'] = true, ['<'] = true, ['>'] = true},
    .forbidden_starts = {"*", "="}};
/* clang-format on */

static const name_rule command_words = {
    .if_empty = "", .escape = "\\x", .ascii_only = true, .forbidden = {[' '] = true}};

/* The texts that get an @SQ line. */
typedef struct references {
    buffer names;   /* each followed by a NUL */
    buffer lengths; /* a size_t for each */
    size_t count;
} references;

static bool list_source(references *list, const text_set *texts, const text_source *source)
{
    for (uint64_t i = 0; i < source_text_count(source); i++) {
        whole_text text;
        const dulse_status status = source_text(source, i, false, &text);
        if (status != DULSE_OK) return text_set_fail(texts, status);
        /* SAM has no length 0. No hit is lost, since k is less than a pattern's length. */
        if (text.length == 0) continue;
        if (text.length > INT32_MAX) {
            texts->log->file = source_file_name(source);
            return fail(texts->log, NO_LINE,
                        "text '%.200s' has %zu letters, and SAM allows %d; use --format paf",
                        text.name, text.length, INT32_MAX);
        }
        list->count++;
        if (!append_name(&list->names, text.name, &sam_reference_names) ||
            !buffer_append(&list->names, "", 1) ||
            !buffer_append(&list->lengths, &text.length, sizeof text.length))
            return fail_for_memory(texts->log);
    }
    return true;
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* Renaming a text would cut it off from its FASTA file without anyone noticing. */
static bool check_distinct(const references *list, diagnostics *log)
{
    const char **sorted = calloc(list->count + 1, sizeof *sorted);
    if (!sorted) return fail_for_memory(log);
    const char *name = list->names.data;
    for (size_t i = 0; i < list->count; i++, name += strlen(name) + 1)
        sorted[i] = name;
    qsort(sorted, list->count, sizeof *sorted, compare_names);
    for (size_t i = 1; i < list->count && !log->failed; i++) {
        if (strcmp(sorted[i - 1], sorted[i]) != 0) continue;
        fail(log, NO_LINE,
             "two texts are named '%.200s', which SAM does not allow; rename one, or use "
             "--format paf",
             sorted[i]);
    }
    free(sorted);
    return !log->failed;
}

static bool write_references(output *out, const references *list)
{
    const char *name = list->names.data;
    for (size_t i = 0; i < list->count; i++, name += strlen(name) + 1) {
        char *at = begin_line(out, strlen(name));
        if (!at) return false;
        at = put_string(put_string(put_string(at, "@SQ\tSN:"), name), "\tLN:");
        end_line(out, put_number(at, ((const size_t *)list->lengths.data)[i]));
    }
    return true;
}

static bool add_word(buffer *line, const char *before, const char *word)
{
    return buffer_append_text(line, before, strlen(before)) &&
           append_name(line, word, &command_words);
}

/* Only what decides the records is listed, so that the bytes are the same whatever the threads,
 * engine, instruction set or output file. */
static bool describe_command(buffer *line, const arguments *args)
{
    static const option_id switches[] = {OPTION_MISMATCHES, OPTION_GLOBAL, OPTION_PAIRS,
                                         OPTION_RAW};
    const struct {
        option_id id;
        int value;
    } choices[] = {{OPTION_ALPHABET, (int)args->alphabet},
                   {OPTION_STRAND, (int)args->search.strands},
                   {OPTION_REPORT, (int)args->search.report},
                   {OPTION_FORMAT, (int)args->format}};
    char edits[NUMBER_BYTES];
    *put_number(edits, args->edits) = '\0';

    bool ok = add_word(line, "dulse ", "search");
    for (size_t i = 0; ok && i < args->source_count; i++)
        ok = add_word(line, args->sources[i].is_file ? " -f " : " -p ", args->sources[i].word);
    ok = ok && (args->rate_digits ? add_word(line, " -e 0.", args->rate_digits)
                                  : add_word(line, " -k ", edits));
    for (size_t i = 0; ok && i < sizeof switches / sizeof *switches; i++)
        ok = !args->given[switches[i]] || add_word(line, " --", options[switches[i]].name);
    for (size_t i = 0; ok && i < sizeof choices / sizeof *choices; i++) {
        if (!args->given[choices[i].id]) continue;
        ok = add_word(line, " --", options[choices[i].id].name) &&
             add_word(line, " ", choice_name(choices[i].id, choices[i].value));
    }
    for (size_t i = 0; ok && i < args->text_count; i++)
        ok = add_word(line, " ", args->text_paths[i]);
    return ok && buffer_append_text(line, "\n", 1);
}

static bool write_program(output *out, const arguments *args)
{
    buffer command = {0};
    const bool ok = (describe_command(&command, args) || fail_for_memory(out->log)) &&
                    output_write(out, "@PG\tID:dulse\tPN:dulse\tVN:" DULSE_VERSION "\tCL:") &&
                    output_write(out, command.data);
    buffer_free(&command);
    return ok;
}

bool sam_write_header(output *out, const text_set *texts, const arguments *args)
{
    references list = {0};
    bool ok = true;
    texts->log->file = texts->source_count == 1 ? source_file_name(texts->sources) : NULL;
    for (size_t i = 0; ok && i < texts->source_count; i++)
        ok = list_source(&list, texts, &texts->sources[i]);
    ok = ok && check_distinct(&list, texts->log) &&
         output_write(out, "@HD\tVN:1.6\tSO:unsorted\tGO:query\n") &&
         write_references(out, &list) && write_program(out, args);
    buffer_free(&list.names);
    buffer_free(&list.lengths);
    return ok;
}
