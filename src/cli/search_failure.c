#include "cli/search_failure.h"

#include "cli/engine_check.h"
#include "cli/messages.h"

#define TOO_MANY "a count would reach 2^64; search fewer texts at a time, or one strand"

static const char *need_for_letters(const arguments *args)
{
    if (args->search.modes) return "--mismatches, --global and --pairs need; leave them out";
    if (args->search.engine == DULSE_ENGINE_SCAN || args->search.engine == DULSE_ENGINE_SEED)
        return "the engines scan and seed need; use --engine auto";
    if (!is_nucleotide_alphabet(args->alphabet)) return NULL;
    return "ambiguity codes need, in a pattern or under --alphabet iupac in a text; --alphabet "
           "text takes them literally. If there are none, " TOO_MANY;
}

void explain_refusal(const arguments *args, const pattern_set *patterns, dulse_status status,
                     diagnostics *log)
{
    if (status == DULSE_ERROR_ENGINE) fail_for_ambiguous_string(args, log);
    if (status != DULSE_ERROR_LIMIT) return;
    log->file = NULL;
    const char *need = need_for_letters(args);
    for (size_t i = 0; need && patterns && i < patterns->count; i++) {
        if (pattern_set_length(patterns, i) <= LONGEST_EXPANDED) continue;
        const span name = name_list_at(&patterns->names, i);
        fail(log, NO_LINE,
             "pattern '%.*s%s' has over 2^28 letters and cannot be expanded, which %s",
             QUOTED(name), need);
        return;
    }
    fail(log, NO_LINE, TOO_MANY);
}
