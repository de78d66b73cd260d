#include "cli/mates.h"

#include <inttypes.h>

#include "io/stream/input.h"

/* Names agree if they are equal, or differ only in a last digit that numbers the mates. After '/'
 * it may be 3, as where read 2 is a barcode. After the other marks, a 3 is more likely the serial
 * number of a read that is out of step. */
static bool names_agree(const char *first, const char *second)
{
    if (strcmp(first, second) == 0) return true;
    const size_t length = strlen(first);
    if (length < 2 || length != strlen(second) || memcmp(first, second, length - 1) != 0)
        return false;
    const char mark = first[length > 2 && first[length - 2] == 'R' ? length - 3 : length - 2];
    const char *numbers = mark == '/' ? "123" : "12";
    return strchr("/._-:", mark) && strchr(numbers, first[length - 1]) &&
           strchr(numbers, second[length - 1]);
}

static const char *name_of(batch_read read)
{
    return record_name(read.list, read.record);
}

static bool fail_for_lone_read(const read_batch *batch, size_t index, const arguments *args,
                               diagnostics *log)
{
    const batch_read lone = read_at(batch, index);
    log->file = lone.record->file;
    if (batch->list_count == 1) {
        return fail(log, lone.record->line,
                    "record '%.200s' has no mate: the file has an odd number of records",
                    name_of(lone));
    }
    return fail(log, lone.record->line, "record '%.200s' has no mate: %.2048s has fewer records",
                name_of(lone), input_name(args->text_paths[1 - index % 2]));
}

static bool check_formats(const read_batch *batch, const arguments *args, diagnostics *log)
{
    const batch_read first = read_at(batch, 0), second = read_at(batch, 1);
    if (first.list->format == second.list->format || !mates_share_output(args)) return true;
    log->file = second.record->file;
    return fail(log, NO_LINE,
                "this is %s and its mates are %s; one output cannot hold both, so give %s",
                record_format_name(second.list->format), record_format_name(first.list->format),
                args->output2_path ? "--rest2 FILE" : "-O FILE");
}

bool check_mates(const read_batch *batch, const arguments *args, diagnostics *log)
{
    if (batch->mates == 1) return true;
    const bool interleaved = batch->list_count == 1;
    const size_t firsts = batch->lists[0].count, seconds = batch->lists[1].count;
    const size_t pairs = interleaved ? firsts / 2 : firsts < seconds ? firsts : seconds;
    if (pairs > 0 && !check_formats(batch, args, log)) return false;
    for (size_t i = 0; i < 2 * pairs; i += 2) {
        const batch_read first = read_at(batch, i), second = read_at(batch, i + 1);
        if (interleaved && first.record->file != second.record->file)
            return fail_for_lone_read(batch, i, args, log);
        if (names_agree(name_of(first), name_of(second))) continue;
        log->file = second.record->file;
        return fail(
            log, second.record->line,
            "record '%.200s' is not the mate of '%.200s' (%.2048s, line %" PRIu64
            "); mates must be in step and have one name, but for an ending such as /1 and /2",
            name_of(second), name_of(first), first.record->file, first.record->line);
    }
    return 2 * pairs == read_count(batch) ||
           fail_for_lone_read(batch, 2 * pairs + (seconds > firsts), args, log);
}
