/* Long options must be spelled out: an abbreviation that works today would become ambiguous when
 * an option is added. That, and one message style, is why getopt_long is not used. */
#include "cli/arguments.h"

#include <errno.h>
#include <stdlib.h>

#include "base/team.h"
#include "cli/suggestion.h"
#include "io/records/line_reader.h"

static const char digits[] = "0123456789";

typedef struct parser {
    char **next;
    char **end;
    command_id command;
    arguments *args;
    diagnostics *log;
} parser;

static bool reject(const parser *p, option_id id, const char *value, const char *expected)
{
    const option *o = &options[id];
    if (!o->letter)
        return fail(p->log, NO_LINE, "--%s takes %s, not '%s'", o->name, expected, value);
    return fail(p->log, NO_LINE, "-%c (--%s) takes %s, not '%s'", o->letter, o->name, expected,
                value);
}

static bool parse_number(const char *word, uint64_t *number)
{
    if (*word == '\0' || word[strspn(word, digits)] != '\0') return false;
    errno = 0;
    *number = strtoull(word, NULL, 10);
    return errno == 0;
}

static bool parse_shard(const char *word, shard *part)
{
    const size_t slash = strspn(word, digits);
    const uint64_t number = strtoull(word, NULL, 10);
    uint64_t count = 0;
    if (slash == 0 || word[slash] != '/' || !parse_number(word + slash + 1, &count)) return false;
    *part = (shard){(uint32_t)(number - 1), (uint32_t)count};
    return number >= 1 && number <= count && count <= UINT32_MAX;
}

/* The digits after the point of a decimal number below 1, or NULL if the word is none. */
static const char *parse_fraction(const char *word)
{
    const char *point = word + strspn(word, "0");
    const char *fraction = *point == '.' ? point + 1 : point;
    const size_t length = *point == '.' ? strspn(fraction, digits) : 0;
    return fraction[length] == '\0' && (point > word || length > 0) ? fraction : NULL;
}

/* Long multiplication from the last digit; binary fractions would make 0.29 * 100 fall short.
 * The length is split into tens and ones, as nine times 2^62 would overflow. */
uint64_t edits_allowed(const arguments *args, size_t length)
{
    if (!args->rate_digits) return args->edits;
    uint64_t carry = 0;
    for (size_t i = strlen(args->rate_digits); i-- > 0;) {
        const uint64_t digit = (uint64_t)(args->rate_digits[i] - '0');
        carry = digit * (length / 10) + (carry + digit * (length % 10)) / 10;
    }
    return carry;
}

static bool set_choice(const parser *p, option_id id, const char *value)
{
    const choice *c = options[id].choices;
    while (c->name && strcmp(c->name, value) != 0)
        c++;
    if (!c->name) {
        char list[CHOICE_LIST_BYTES];
        list_choices(options[id].choices, list);
        suggestion meant = {.typed = value, .length = strlen(value)};
        for (c = options[id].choices; c->name; c++)
            consider(&meant, c->name);
        return fail(p->log, NO_LINE, "--%s takes %s, not '%s'%s", options[id].name, list, value,
                    suggest(&meant, ""));
    }
    arguments *args = p->args;
    switch (id) {
    case OPTION_ALPHABET: args->alphabet = (dulse_alphabet)c->value; break;
    case OPTION_STRAND: args->search.strands = (dulse_strands)c->value; break;
    case OPTION_REPORT: args->search.report = (dulse_report)c->value; break;
    case OPTION_FORMAT: args->format = (output_format)c->value; break;
    case OPTION_ENGINE: args->search.engine = (dulse_engine)c->value; break;
    case OPTION_ISA: args->search.isa = (dulse_isa)c->value; break;
    default: break;
    }
    return true;
}

static bool set_path(const parser *p, option_id id, const char *value, const char **path)
{
    if (*path && id == OPTION_REFERENCE)
        return fail(p->log, NO_LINE,
                    "--reference is given twice; join the files with 'dulse index'");
    if (*path && id == OPTION_FROM_REPAIR)
        return fail(p->log, NO_LINE,
                    "--from-repair is given twice; import each grammar, then join the archives "
                    "with 'dulse compress'");
    *path = value;
    return *value || reject(p, id, value, "a file name");
}

static bool set_value(const parser *p, option_id id, const char *value)
{
    arguments *args = p->args;
    uint64_t threads = 0;
    switch (id) {
    case OPTION_PATTERN:
    case OPTION_PATTERNS:
        args->sources[args->source_count++] = (pattern_source){value, id == OPTION_PATTERNS};
        return *value || reject(p, id, value, id == OPTION_PATTERN ? "a sequence" : "a file name");
    case OPTION_EDITS:
        return parse_number(value, &args->edits) || reject(p, id, value, "a whole number from 0");
    case OPTION_ERROR_RATE:
        args->rate_digits = parse_fraction(value);
        return args->rate_digits || reject(p, id, value, "a decimal below 1, such as 0.05 for 5%");
    case OPTION_THREADS:
        if (!parse_number(value, &threads) || threads == 0 || threads > MOST_THREADS) {
            return reject(p, id, value, "a whole number from 1 to 4096");
        }
        args->search.threads = (size_t)threads;
        return true;
    case OPTION_SHARD:
        return parse_shard(value, &args->shard) ||
               reject(p, id, value, "I/N with I from 1 to N, such as 3/8");
    case OPTION_OUTPUT: return set_path(p, id, value, &args->output_path);
    case OPTION_OUTPUT2: return set_path(p, id, value, &args->output2_path);
    case OPTION_REST: return set_path(p, id, value, &args->rest_path);
    case OPTION_REST2: return set_path(p, id, value, &args->rest2_path);
    case OPTION_REFERENCE: return set_path(p, id, value, &args->reference_path);
    case OPTION_FROM_REPAIR: return set_path(p, id, value, &args->repair_name);
    default: return set_choice(p, id, value);
    }
}

static bool names_option(const char *word, size_t length, const option *o)
{
    if (word[1] != '-') return word[1] == o->letter;
    return length - 2 == strlen(o->name) && strncmp(word + 2, o->name, length - 2) == 0;
}

static bool fail_for_unknown(const parser *p, const char *word)
{
    const char *name = word + strspn(word, "-");
    suggestion meant = {.typed = name, .length = strcspn(name, "=")};
    for (const option *o = options; o < options + NUMBER_OF_OPTIONS; o++)
        if (o->commands & p->command) consider(&meant, o->name);
    return fail(p->log, NO_LINE, "unknown option '%s'%s", word, suggest(&meant, "--"));
}

/* Takes -k 3, -k3, --edits 3 or --edits=3. */
static bool parse_option(parser *p, const char *word)
{
    const bool is_long = word[1] == '-';
    const size_t length = is_long ? strcspn(word, "=") : 2;
    option_id id = 0;
    while (id < NUMBER_OF_OPTIONS && !names_option(word, length, &options[id]))
        id++;
    if (id == NUMBER_OF_OPTIONS) return fail_for_unknown(p, word);
    if (!(options[id].commands & p->command)) {
        return fail(p->log, NO_LINE, "--%s is for 'dulse %s'", options[id].name,
                    options[id].commands & COMMAND_SEARCH   ? "search"
                    : options[id].commands & COMMAND_FILTER ? "filter"
                                                            : "compress");
    }
    p->args->given[id] = true;

    const bool has_value = word[length] != '\0';
    if (!options[id].value_name) {
        return !has_value || fail(p->log, NO_LINE, "%.*s takes no value", (int)length, word);
    }
    if (has_value) return set_value(p, id, word + length + (is_long ? 1 : 0));
    if (p->next == p->end) return fail(p->log, NO_LINE, "%s needs a value", word);
    return set_value(p, id, *p->next++);
}

static bool check_storing(const arguments *args, const char *noun, diagnostics *log)
{
    if (args->repair_name && (args->text_count > 0 || args->given[OPTION_RAW])) {
        return fail(
            log, NO_LINE,
            "--from-repair reads NAME.R and NAME.C alone, so it cannot go with TEXT or --raw");
    }
    return strcmp(args->output_path, "-") != 0 ||
           fail(log, NO_LINE, "an %s must go to a file; name it with -o FILE", noun);
}

static bool check_matching(const arguments *args, diagnostics *log)
{
    if (args->source_count == 0 && !args->reference_path) {
        return fail(log, NO_LINE,
                    "no pattern; give one with -p SEQ, or a file of them with -f FILE");
    }
    if (args->given[OPTION_EDITS] == args->given[OPTION_ERROR_RATE]) {
        return fail(log, NO_LINE, "give either -k N (edits; 0 is exact) or -e R (an error rate)%s",
                    args->given[OPTION_EDITS] ? ", not both" : "");
    }
    const dulse_strands strands = args->search.strands;
    if (!is_nucleotide_alphabet(args->alphabet) &&
        (strands == DULSE_STRANDS_BOTH || strands == DULSE_STRANDS_REVERSE)) {
        return fail(log, NO_LINE,
                    "--strand %s needs --alphabet dna or iupac, as only they have a "
                    "reverse complement",
                    choice_name(OPTION_STRAND, (int)strands));
    }
    if (!dulse_isa_available(args->search.isa)) {
        return fail(log, NO_LINE, "--isa %s is not available on this CPU; use --isa auto",
                    choice_name(OPTION_ISA, (int)args->search.isa));
    }
    return true;
}

static bool check_filter(const arguments *args, diagnostics *log)
{
    const bool *given = args->given;
    if (args->reference_path && args->source_count > 0) {
        return fail(log, NO_LINE,
                    "--reference makes each read a pattern, so it cannot go with -p or -f");
    }
    if (!args->reference_path && args->source_count == 0) {
        return fail(log, NO_LINE, "nothing to filter by; give -p SEQ, -f FILE or --reference REF");
    }
    if (given[OPTION_PAIRED] && given[OPTION_INTERLEAVED]) {
        return fail(log, NO_LINE,
                    "give either --paired (two files) or --interleaved (one), not both");
    }
    if (given[OPTION_PAIRED] && args->text_count != 2) {
        return fail(log, NO_LINE,
                    "--paired takes two files, of first and second mates; for mates within one "
                    "file, use --interleaved");
    }
    const char *for_mates = given[OPTION_OUTPUT2]      ? "-O (--output2)"
                            : given[OPTION_REST2]      ? "--rest2"
                            : given[OPTION_BOTH_MATES] ? "--both-mates"
                                                       : NULL;
    if (for_mates && !has_mates(args))
        return fail(log, NO_LINE, "%s needs mates; add --paired or --interleaved", for_mates);
    if (args->rest2_path && !args->rest_path)
        return fail(log, NO_LINE, "--rest2 takes second mates; add --rest FILE for the first");
    return true;
}

bool arguments_parse(arguments *args, command_id command, char **words, size_t count,
                     diagnostics *log)
{
    *args = (arguments){.output_path = "-", .search = DULSE_OPTIONS_INIT};
    args->sources = calloc(count + 1, sizeof *args->sources);
    args->text_paths = calloc(count + 1, sizeof *args->text_paths);
    if (!args->sources || !args->text_paths) return fail_for_memory(log);

    parser p = {words, words + count, command, args, log};
    bool options_ended = false;
    while (p.next < p.end) {
        const char *word = *p.next++;
        if (options_ended || word[0] != '-' || word[1] == '\0') {
            args->text_paths[args->text_count++] = word;
        } else if (strcmp(word, "--") == 0) {
            options_ended = true;
        } else if (!parse_option(&p, word)) {
            return false;
        }
        if (args->given[OPTION_HELP] || args->given[OPTION_VERSION]) return true;
    }
    if (args->text_count == 0 && !args->repair_name) args->text_paths[args->text_count++] = "-";
    args->search.modes = (args->given[OPTION_PAIRS] ? DULSE_PAIRS : 0U) |
                         (args->given[OPTION_GLOBAL] ? DULSE_GLOBAL : 0U) |
                         (args->given[OPTION_MISMATCHES] ? DULSE_MISMATCHES : 0U);
    switch (command) {
    case COMMAND_INDEX: return check_storing(args, "index", log);
    case COMMAND_COMPRESS: return check_storing(args, "archive", log);
    case COMMAND_DECOMPRESS: return true;
    case COMMAND_FILTER: return check_filter(args, log) && check_matching(args, log);
    default: return check_matching(args, log);
    }
}

void arguments_free(arguments *args)
{
    free(args->sources);
    free(args->text_paths);
}
