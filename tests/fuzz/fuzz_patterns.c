/* Pattern files: tables, lists and records. The patterns must not depend on the instruction set or
 * on where reads end, and a line that is nothing but a long sequence is never passed over. */
#include <string.h>

#include "io/patterns/pattern_file.h"
#include "readings.h"

#define SURELY_A_SEQUENCE 12

static size_t read_patterns(reading *r, const char *path, read_settings settings)
{
    begin_reading(r);
    pattern_file *const file = pattern_file_open(path, settings, &r->log);
    REQUIRE(!file == has_failed(&r->log));
    size_t count = 0;
    for (pattern_entry entry; file && is_complete(r) && pattern_file_next(file, &entry, NULL);
         count++) {
        note(r, entry.name, strlen(entry.name) + 1);
        note(r, entry.letters.text, entry.string ? 0 : entry.letters.length);
        note(r, &entry.line, sizeof entry.line);
    }
    pattern_file_close(file);
    return count;
}

/* Of a file without quotes, marks or control bytes, in which such a line can be nothing else. */
static size_t count_plain_sequences(input in)
{
    size_t count = 0, bases = 0, others = 0;
    for (size_t i = 0; i < in.size; i++) {
        const int byte = in.bytes[i];
        if (byte == '\n') {
            count += bases >= SURELY_A_SEQUENCE && others == 0;
            bases = others = 0;
        } else if ((byte < ' ' && byte != '\t') || byte > '~' || strchr("\">@", byte)) {
            return 0;
        } else {
            *(strchr("ACGT", byte) ? &bases : &others) += 1;
        }
    }
    return count;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static reading first, other;
    input in = {data, size};
    const dulse_alphabet alphabet = (dulse_alphabet)take_number(&in, DULSE_ALPHABET_BYTES);
    const dulse_isa isa = take_isa(&in);
    const size_t longest_read = take_number(&in, 255);
    const char *const path = file_of(0, in.bytes, in.size);

    trickle(0);
    const size_t count = read_patterns(&first, path, read_settings_for(alphabet, DULSE_ISA_AUTO));
    REQUIRE(!is_complete(&first) || first.warnings > 0 || count >= count_plain_sequences(in));
    trickle(longest_read);
    read_patterns(&other, path, read_settings_for(alphabet, isa));
    require_same_result(&first, &other);
    buffer_free(&first.content);
    return 0;
}
