#include "cli/engine_check.h"

#include <string.h>

#include "cli/messages.h"

#define CURE "use --engine auto, scan or seed"

static bool needs_equality(const arguments *args)
{
    return args->search.engine >= DULSE_ENGINE_LV;
}

static const char *blame_engine(const arguments *args, diagnostics *log)
{
    log->file = NULL;
    log->blames_engine = !log->failed;
    return choice_name(OPTION_ENGINE, (int)args->search.engine);
}

bool engine_serves_alphabet(const arguments *args, diagnostics *log)
{
    if (!needs_equality(args) || args->alphabet != DULSE_ALPHABET_IUPAC) return true;
    return fail(log, NO_LINE, "--engine %s cannot serve --alphabet iupac; " CURE,
                blame_engine(args, log));
}

bool engine_serves_pattern(const arguments *args, span name, span letters, diagnostics *log)
{
    if (!needs_equality(args) || args->alphabet != DULSE_ALPHABET_DNA) return true;
    for (size_t i = 0; i < letters.length; i++) {
        if (strchr("ACGTUacgtu", letters.text[i])) continue;
        return fail(log, NO_LINE,
                    "pattern '%.*s%s': --engine %s cannot serve the ambiguity code %c; " CURE,
                    QUOTED(name), blame_engine(args, log), letters.text[i]);
    }
    return true;
}

bool fail_for_ambiguous_string(const arguments *args, diagnostics *log)
{
    return fail(
        log, NO_LINE,
        "a pattern in an archive has an ambiguity code, which --engine %s cannot serve; " CURE,
        blame_engine(args, log));
}
