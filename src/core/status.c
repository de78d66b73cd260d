#include "dulse.h"

const char *dulse_version(void)
{
    return DULSE_VERSION;
}

const char *dulse_status_message(dulse_status status)
{
    switch (status) {
    case DULSE_OK: return "success";
    case DULSE_STOPPED: return "the search was stopped by its caller";
    case DULSE_ERROR_MEMORY: return "out of memory";
    case DULSE_ERROR_ARGUMENT: return "an argument is missing, unknown or contradicts another";
    case DULSE_ERROR_LETTER: return "a pattern holds a letter that is no IUPAC nucleotide code";
    case DULSE_ERROR_LIMIT:
        return "a length or count is past its limit (2^28 letters for a pattern, 2^30 patterns)";
    case DULSE_ERROR_ISA: return "this CPU or build lacks the instruction set";
    case DULSE_ERROR_INPUT: return "the texts cannot be read";
    case DULSE_ERROR_OUTPUT: return "the rows cannot be written";
    case DULSE_ERROR_TEMP_FILE: return "cannot use a temporary file in $TMPDIR or /tmp";
    case DULSE_ERROR_FILE: return "cannot read or write the file";
    case DULSE_ERROR_FORMAT:
        return "the file is not a dulse index or archive, whichever was asked for";
    case DULSE_ERROR_VERSION: return "the file was written by a later release of dulse";
    case DULSE_ERROR_DAMAGED: return "the file is damaged or cut off";
    case DULSE_ERROR_PAIRS: return "the numbers of patterns and texts differ";
    case DULSE_ERROR_ENGINE: return "the engine cannot serve ambiguity codes";
    case DULSE_ERROR_PERMUTATION: return "the targets are no permutation";
    case DULSE_ERROR_TORSION:
        return "k and the pieces' differences in length exceed half the overlap";
    case DULSE_ERROR_PUZZLE: return "the pieces do not form a puzzle";
    case DULSE_ERROR_SYMBOL: return "the grammar uses a symbol that it does not define";
    case DULSE_ERROR_CYCLE: return "a symbol of the grammar is part of itself";
    }
    return "unknown status";
}
