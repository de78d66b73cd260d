/* Long options must be spelled out: an abbreviation that works today would become ambiguous when
 * an option is added. That, and one message style, is why getopt_long is not used. */
#include "cli/arguments.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/parallel.h"
#include "cli/messages.h"
#include "cli/suggestion.h"

static const char digits[] = "0123456789";

typedef struct parser {
    char **next;
    char **end;
    command_id id;
    arguments *args;
} parser;

static bool reject(option_id id, const char *value, const char *expected)
{
    const option *o = &options[id];
    if (!o->letter) return print_error("--%s takes %s, not '%s'", o->name, expected, value);
    return print_error("-%c (--%s) takes %s, not '%s'", o->letter, o->name, expected, value);
}

static bool parse_number(const char *word, uint64_t *number)
{
    if (*word == '\0' || word[strspn(word, digits)] != '\0') return false;
    errno = 0;
    *number = strtoull(word, NULL, 10);
    return errno == 0;
}

static bool parse_shard(const char *word, dulse_job_options *job)
{
    const size_t slash = strspn(word, digits);
    const uint64_t number = strtoull(word, NULL, 10);
    uint64_t count = 0;
    if (slash == 0 || word[slash] != '/' || !parse_number(word + slash + 1, &count)) return false;
    job->shard = number - 1;
    job->shard_count = count;
    return number >= 1 && number <= count && count <= UINT32_MAX;
}

static bool set_choice(const parser *p, option_id id, const char *value)
{
    const choice *c = options[id].choices;
    while (c->name && strcmp(c->name, value) != 0)
        c++;
    if (!c->name) {
        char list[CHOICE_LIST_BYTES];
        list_choices(options[id].choices, list);
        suggestion meant = suggestion_for(value, strlen(value));
        for (c = options[id].choices; c->name; c++)
            consider(&meant, c->name);
        return print_error("--%s takes %s, not '%s'%s", options[id].name, list, value,
                           suggest(&meant, ""));
    }
    arguments *args = p->args;
    switch (id) {
    case OPTION_ALPHABET: args->job.alphabet = (dulse_alphabet)c->value; break;
    case OPTION_STRAND: args->search.strands = (dulse_strands)c->value; break;
    case OPTION_REPORT: args->search.report = (dulse_report)c->value; break;
    case OPTION_ENGINE: args->search.engine = (dulse_engine)c->value; break;
    case OPTION_ISA: args->search.isa = (dulse_isa)c->value; break;
    default: break;
    }
    return true;
}

static void add_word(arguments *args, dulse_role role, const char *word)
{
    args->words[args->word_count++] = (job_word){role, word};
}

static bool set_value(const parser *p, option_id id, const char *value)
{
    arguments *args = p->args;
    if (args->values[id] && id == OPTION_REFERENCE)
        return print_error("--reference is given twice; join the files with 'dulse index'");
    if (args->values[id] && id == OPTION_FROM_REPAIR)
        return print_error(
            "--from-repair is given twice; import each grammar, then join the archives "
            "with 'dulse compress'");
    if (args->values[id] && id == OPTION_SEQUENCE_COLUMN)
        return print_error("--sequence-column is given twice; search one column at a time");
    if (args->values[id] && id == OPTION_WITH)
        return print_error("--with is given twice; list the columns with commas, as in match,file");
    if (args->values[id] && id == OPTION_READ_GROUP)
        return print_error("--read-group is given twice; search for one group's reads at a time");
    args->values[id] = value;
    if (options[id].choices) return set_choice(p, id, value);
    uint64_t threads = 0;
    switch (id) {
    case OPTION_PATTERN:
    case OPTION_PATTERNS:
        add_word(args, id == OPTION_PATTERN ? DULSE_ROLE_PATTERN : DULSE_ROLE_PATTERN_FILE, value);
        return *value || reject(id, value, id == OPTION_PATTERN ? "a sequence" : "a file name");
    case OPTION_EDITS:
        return parse_number(value, &args->job.edits) || reject(id, value, "a whole number from 0");
    case OPTION_ERROR_RATE: args->job.error_rate = value; return true;
    case OPTION_SEQUENCE_COLUMN: args->job.sequence_column = value; return true;
    case OPTION_NAME_COLUMN: args->job.name_column = value; return true;
    case OPTION_WITH:
    case OPTION_READ_GROUP: return true;
    case OPTION_FLANK:
        return parse_number(value, &args->flank) || reject(id, value, "a whole number from 0");
    case OPTION_MAX_LENGTH:
        return (parse_number(value, &args->max_length) && args->max_length > 0) ||
               reject(id, value, "a whole number from 1");
    case OPTION_THREADS:
        if (!parse_number(value, &threads) || threads == 0 || threads > MOST_THREADS) {
            return reject(id, value, "a whole number from 1 to 4096");
        }
        args->search.threads = (size_t)threads;
        return true;
    case OPTION_SHARD:
        return parse_shard(value, &args->job) ||
               reject(id, value, "I/N with I from 1 to N, such as 3/8");
    default: return *value || reject(id, value, "a file name");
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
    suggestion meant = suggestion_for(name, strcspn(name, "="));
    for (const option *o = options; o < options + NUMBER_OF_OPTIONS; o++)
        if (o->commands & p->id) consider(&meant, o->name);
    return print_error("unknown option '%s'%s", word, suggest(&meant, "--"));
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
    if (!(options[id].commands & p->id)) {
        const command *taker = commands;
        while (!(options[id].commands & taker->id))
            taker++;
        return print_error("--%s is for 'dulse %s'", options[id].name, taker->name);
    }

    const bool has_value = word[length] != '\0';
    if (!options[id].value_name) {
        p->args->values[id] = "";
        return !has_value || print_error("%.*s takes no value", (int)length, word);
    }
    if (has_value) return set_value(p, id, word + length + (is_long ? 1 : 0));
    if (p->next == p->end) return print_error("%s needs a value", word);
    return set_value(p, id, *p->next++);
}

/* What the library's options cannot express. Without a pattern, that is the better thing to say. */
static bool check_combination(const arguments *args)
{
    const char *const *given = args->values;
    if (!given[OPTION_PATTERN] && !given[OPTION_PATTERNS] && !given[OPTION_REFERENCE]) return true;
    if (given[OPTION_PAIRED] && given[OPTION_INTERLEAVED])
        return print_error("give either --paired (two files) or --interleaved (one), not both");
    const char *format = given[OPTION_FORMAT] ? given[OPTION_FORMAT] : "tsv";
    if (given[OPTION_FLANK] && args->flank == 0 && strcmp(format, "fasta") != 0)
        return print_error("--flank is for --format fasta, not %s", format);
    if (!given[OPTION_EDITS] == !given[OPTION_ERROR_RATE]) {
        return print_error("give either -k N (edits; 0 is exact) or -e R (an error rate)%s",
                           given[OPTION_EDITS] ? ", not both" : "");
    }
    return true;
}

static bool parse_words(parser *p)
{
    arguments *args = p->args;
    const char *const *given = args->values;
    bool options_ended = false, has_input = false;
    while (p->next < p->end) {
        const char *word = *p->next++;
        if (options_ended || word[0] != '-' || word[1] == '\0') {
            add_word(args, DULSE_ROLE_INPUT, word);
            has_input = true;
        } else if (strcmp(word, "--") == 0) {
            options_ended = true;
        } else if (!parse_option(p, word)) {
            return false;
        }
        if (given[OPTION_HELP] || given[OPTION_VERSION]) return true;
    }
    if (!has_input && !given[OPTION_FROM_REPAIR]) add_word(args, DULSE_ROLE_INPUT, "-");
    if (!given[OPTION_OUTPUT]) args->values[OPTION_OUTPUT] = "-";
    if (given[OPTION_EXPLAIN]) args->search.explain = print_explanation;
    args->job.raw = given[OPTION_RAW] != NULL;
    args->search.modes =
        (given[OPTION_PAIRS] ? DULSE_PAIRS : 0U) | (given[OPTION_GLOBAL] ? DULSE_GLOBAL : 0U) |
        (given[OPTION_MISMATCHES] ? DULSE_MISMATCHES : 0U) | (given[OPTION_LOCI] ? DULSE_LOCI : 0U);
    return check_combination(args) &&
           (dulse_isa_available(args->search.isa) ||
            print_error("--isa %s is not available on this CPU; use --isa auto",
                        given[OPTION_ISA]));
}

dulse_status arguments_parse(arguments *args, command_id id, char **words, size_t count)
{
    *args = (arguments){.job = DULSE_JOB_OPTIONS_INIT, .search = DULSE_OPTIONS_INIT};
    args->job.search = &args->search;
    args->words = calloc(count + 1, sizeof *args->words);
    if (!args->words) return DULSE_ERROR_MEMORY;
    return parse_words(&(parser){words, words + count, id, args}) ? DULSE_OK : DULSE_ERROR_ARGUMENT;
}

void arguments_free(arguments *args)
{
    free(args->words);
}
