#include "formats/sam_header.h"

/* ---- References ---- */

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

static bool list_source(references *list, const output *out, const text_set *texts,
                        const text_source *source)
{
    for (uint64_t i = 0; i < held_count(source); i++) {
        whole_text text;
        const dulse_status status = held_text(source, i, false, &text);
        if (status != DULSE_OK) return text_set_fail(texts, status, texts->log);
        /* SAM has no length 0. No hit is lost, since k is less than a pattern's length. */
        if (text.length == 0) continue;
        if (text.length > INT32_MAX) {
            texts->log->file = source_file_name(source);
            return fail_as(texts->log, DULSE_ERROR_OUTPUT,
                           "text '%.200s' has %zu letters, and SAM allows %d; use --format paf",
                           text.name, text.length, INT32_MAX);
        }
        list->count++;
        const size_t at = list->names.size;
        if (!append_name(&list->names, text.name, &sam_reference_names) ||
            !buffer_append(&list->names, "", 1) ||
            !buffer_append(&list->lengths, &text.length, sizeof text.length))
            return fail_for_memory(texts->log);
        check_name(out, (span){text.name, strlen(text.name)},
                   (span){buffer_at(&list->names, at), list->names.size - at - 1});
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
    for (size_t i = 1; i < list->count && !has_failed(log); i++) {
        if (strcmp(sorted[i - 1], sorted[i]) != 0) continue;
        fail_as(log, DULSE_ERROR_OUTPUT,
                "two texts are named '%.200s', which SAM does not allow; rename one, or use "
                "--format paf",
                sorted[i]);
    }
    free(sorted);
    return !has_failed(log);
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

/* ---- The read group ---- */

#define READ_GROUP_CURE "; write it as in '@RG\\tID:a\\tSM:b'"

static bool is_letter(char c)
{
    return (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z');
}

/* As in SM:b. */
static bool is_header_field(span field)
{
    const char *text = field.text;
    for (size_t i = 0; i < field.length; i++)
        if ((uint8_t)text[i] < ' ' || text[i] == 0x7F) return false;
    return field.length > 3 && is_letter(text[0]) &&
           (is_letter(text[1]) || (text[1] >= '0' && text[1] <= '9')) && text[2] == ':';
}

static bool check_read_group(row_settings *settings, diagnostics *log)
{
    const char *line = settings->read_group.data;
    if (strncmp(line, "@RG\t", strlen("@RG\t")) != 0)
        return fail_as(log, DULSE_ERROR_ARGUMENT,
                       "--read-group must begin with @RG and a tab" READ_GROUP_CURE);
    for (const char *tab = line + strlen("@RG"); tab; tab = strchr(tab + 1, '\t')) {
        const span field = {tab + 1, strcspn(tab + 1, "\t")};
        if (!is_header_field(field))
            return fail_as(log, DULSE_ERROR_ARGUMENT,
                           "--read-group has '%.*s%s', which is no TAG:value" READ_GROUP_CURE,
                           QUOTED(field));
        const char tag[] = {'\t', field.text[0], field.text[1], ':', '\0'};
        if (strstr(field.text, tag))
            return fail_as(log, DULSE_ERROR_ARGUMENT, "--read-group has %.2s twice", field.text);
        if (strcmp(tag, "\tID:") == 0) settings->read_group_id = drop_front(field, strlen("ID:"));
    }
    return settings->read_group_id.text ||
           fail_as(log, DULSE_ERROR_ARGUMENT, "--read-group has no ID" READ_GROUP_CURE);
}

bool choose_read_group(row_settings *settings, const char *typed, diagnostics *log)
{
    buffer *line = &settings->read_group;
    if (!buffer_reserve(line, strlen(typed))) return fail_for_memory(log);
    char *at = line->data;
    while (*typed) {
        const bool is_tab = typed[0] == '\\' && typed[1] == 't';
        *at++ = (char)(is_tab ? '\t' : *typed);
        typed += is_tab ? 2 : 1;
    }
    *at = '\0';
    buffer_set_end(line, at);
    return check_read_group(settings, log);
}

static bool write_read_group(output *out, const buffer *line)
{
    return line->size == 0 || (output_write(out, line->data) && output_write(out, "\n"));
}

/* ---- The whole header ---- */

static bool write_program(output *out, const char *const *command)
{
    buffer line = {0};
    bool ok = true;
    for (size_t i = 0; ok && command && command[i]; i++) {
        const char *joint = i == 0 ? "\tCL:" : " ";
        ok = buffer_append(&line, joint, strlen(joint)) &&
             append_name(&line, command[i], &command_words);
    }
    ok = ((ok && buffer_append_text(&line, "\n", 1)) || fail_for_memory(out->log)) &&
         output_write(out, "@PG\tID:dulse\tPN:dulse\tVN:" DULSE_VERSION) &&
         output_write(out, line.data);
    buffer_free(&line);
    return ok;
}

bool write_sam_header(output *out, header_facts facts)
{
    const text_set *texts = facts.texts;
    references list = {0};
    bool ok = true;
    texts->log->file = texts->source_count == 1 ? source_file_name(texts->sources) : NULL;
    for (size_t i = 0; ok && i < texts->source_count; i++)
        ok = list_source(&list, out, texts, &texts->sources[i]);
    ok = ok && check_distinct(&list, texts->log) &&
         output_write(out, "@HD\tVN:1.6\tSO:unsorted\tGO:query\n") &&
         write_references(out, &list) && write_read_group(out, &facts.settings->read_group) &&
         write_program(out, facts.command);
    buffer_free(&list.names);
    buffer_free(&list.lengths);
    return ok;
}
