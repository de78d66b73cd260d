#include "io/records/mate_names.h"

#include <inttypes.h>
#include <string.h>

#include "io/stream/input.h"

/* The length of an ending such as /1 or _R1, if the names differ only in its digit; else 0. After
 * '/' that may be 3, as where read 2 is a barcode. After the other joints, a 3 is more likely the
 * serial number of a read that is out of step. */
static size_t numbering_length(const char *first, const char *second)
{
    const size_t length = strlen(first);
    if (length < 2 || length != strlen(second) || memcmp(first, second, length - 1) != 0) return 0;
    const size_t ending = length > 2 && first[length - 2] == 'R' ? 3 : 2;
    const char joint = first[length - ending];
    const char *numbers = joint == '/' ? "123" : "12";
    const bool is_numbering = strchr("/._-:", joint) && strchr(numbers, first[length - 1]) &&
                              strchr(numbers, second[length - 1]);
    return is_numbering ? ending : 0;
}

bool check_mate_names(diagnostics *log, mate_record first, mate_record second)
{
    if (strcmp(first.name, second.name) == 0 || numbering_length(first.name, second.name) > 0)
        return true;
    log->file = second.file;
    return fail(log, second.line,
                "record '%.200s' is not the mate of '%.200s' (%.2048s%s%.0" PRIu64
                "); mates must be in step and have one name, but for an ending such as /1 and "
                "/2; if they are in step, give --any-mate-names",
                second.name, first.name, first.file, first.line == NO_LINE ? "" : ", line ",
                first.line);
}

/* An ending that both have, as in SRR001.1, numbers the pairs. */
size_t mate_ending_length(const char *first, const char *second)
{
    if (strcmp(first, second) == 0) return 0;
    const size_t length = strlen(first);
    if (length >= 2 && strcmp(first + length - 2, "/1") == 0) return 2;
    return numbering_length(first, second);
}

bool fail_for_lone_mate(diagnostics *log, mate_record lone, const char *other_path)
{
    log->file = lone.file;
    if (!other_path) {
        return fail(log, lone.line,
                    "record '%.200s' has no mate: the file has an odd number of records",
                    lone.name);
    }
    return fail(log, lone.line, "record '%.200s' has no mate: %.2048s has fewer records", lone.name,
                input_name(other_path));
}
