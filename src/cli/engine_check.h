/* Some engines compare letters for equality, and so cannot serve ambiguity codes. */
#ifndef DULSE_CLI_ENGINE_CHECK_H
#define DULSE_CLI_ENGINE_CHECK_H

#include "cli/arguments.h"
#include "io/patterns/oligo.h"

/* These log the reason if the answer is no. */
bool engine_serves_alphabet(const arguments *args, diagnostics *log);
bool engine_serves_pattern(const arguments *args, span name, span letters, diagnostics *log);

/* For a pattern whose letters only the library has seen. Returns false. */
bool fail_for_ambiguous_string(const arguments *args, diagnostics *log);

#endif
