/* Pattern files: tables, lists and records. The patterns must not depend on the instruction set or
 * on where reads end, and a line that is nothing but a long sequence is never passed over.
 * Notation never adds letters, and what it leaves reads as itself. */
#include <string.h>

#include "io/patterns/advice.h"
#include "io/patterns/notation.h"
#include "readings.h"

#define SURELY_A_SEQUENCE 12

/* The choices of columns that the first byte picks from. */
static const column_choice choices[] = {
    {0}, {"1", NULL}, {"2", "1"}, {"sequence", NULL}, {NULL, "name"}, {"index", "300"}};
#define CHOICES (sizeof choices / sizeof *choices)
#define ALPHABETS (DULSE_ALPHABET_BYTES + 1)

/* The error for a bad letter, which the reader above the file would give. */
static void advise(const pattern_entry *entry, const diagnostics *log)
{
    static diagnostics spare;
    const size_t position = count_iupac_codes(entry->letters.text, entry->letters.length);
    if (position == entry->letters.length) return;
    log_init(&spare, log->caller);
    spare.file = "patterns";
    REQUIRE(!fail_for_letter(entry, position, 1, &spare) && has_failed(&spare));
}

static size_t read_patterns(reading *r, const char *path, read_settings settings,
                            column_choice columns)
{
    begin_reading(r);
    pattern_file *const file = pattern_file_open(path, settings, columns, &r->log);
    REQUIRE(!file == has_failed(&r->log));
    size_t count = 0;
    for (pattern_entry entry; file && is_complete(r) && pattern_file_next(file, &entry, NULL);
         count++) {
        note(r, entry.name, strlen(entry.name) + 1);
        note(r, entry.letters.text, entry.string ? 0 : entry.letters.length);
        note(r, &entry.line, sizeof entry.line);
        REQUIRE(!entry.is_placeholder || (entry.letters.length == 0 && r->warnings > 0));
        if (!entry.string && entry.line != NO_LINE) advise(&entry, &r->log);
    }
    pattern_file_close(file);
    return count;
}

/* As after -p. The blocks are of the exact size, so that ASan sees any overrun. */
static void check_notation(input in)
{
    char *const typed = calloc(in.size + 1, 1), *const letters = malloc(in.size + 1),
                *const again = malloc(in.size + 1);
    REQUIRE(typed && letters && again);
    memcpy(typed, in.bytes, in.size);
    const size_t length = spell_oligo((span){typed, strlen(typed)}, letters).length;
    REQUIRE(length <= strlen(typed));
    letters[length] = '\0';
    if (has_only((span){letters, length}, "ACGTURYSWKMBDHVN"))
        REQUIRE(spell_oligo((span){letters, length}, again).length == length &&
                memcmp(letters, again, length) == 0);
    free(typed);
    free(letters);
    free(again);
}

/* Of a file without quotes, marks, sections or control bytes, in which such a line can be nothing
 * else. */
static size_t count_plain_sequences(input in)
{
    size_t count = 0, bases = 0, others = 0;
    for (size_t i = 0; i < in.size; i++) {
        const int byte = in.bytes[i];
        if (byte == '\n') {
            count += bases >= SURELY_A_SEQUENCE && others == 0;
            bases = others = 0;
        } else if ((byte < ' ' && byte != '\t') || byte > '~' || strchr("\">@[", byte)) {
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
    const size_t settings = take_number(&in, ALPHABETS * CHOICES - 1);
    const dulse_alphabet alphabet = (dulse_alphabet)(settings % ALPHABETS);
    const column_choice columns = choices[settings / ALPHABETS];
    const dulse_isa isa = take_isa(&in);
    const size_t longest_read = take_number(&in, 255);
    const char *const path = file_of(0, in.bytes, in.size);

    check_notation(in);
    trickle(0);
    const size_t count =
        read_patterns(&first, path, read_settings_for(alphabet, DULSE_ISA_AUTO), columns);
    REQUIRE(!is_complete(&first) || first.warnings > 0 || settings >= ALPHABETS ||
            count >= count_plain_sequences(in));
    trickle(longest_read);
    read_patterns(&other, path, read_settings_for(alphabet, isa), columns);
    require_same_result(&first, &other);
    buffer_free(&first.content);
    return 0;
}
