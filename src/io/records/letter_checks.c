#include "io/records/letter_checks.h"

#include "io/stream/input.h"
#include "io/stream/translation.h"

enum {
    SAMPLE_PER_FILE = 32 * 1024,
    SCAN_PER_FILE = 4 * 1024 * 1024,
    SCANNED_SHARE = 64, /* after that, one letter in so many */
    SURELY_BASES = 30   /* in a row, which hardly any protein has */
};

/* The bytes of such a file are not its sequences, under any alphabet. */
static bool warn_of_raw_format(stream *in)
{
    const char *foreign = foreign_format_name(in);
    if (foreign) {
        warning(in->log, NO_LINE,
                "this is %s, and --raw searches its bytes, not its sequences; leave out --raw to "
                "see how to convert it",
                foreign);
        return true;
    }
    const translator *format = translator_for(in);
    if (format) {
        warning(in->log, NO_LINE,
                "this is %s, and --raw searches its bytes, not its sequences; leave out --raw",
                format->name);
    }
    return format != NULL;
}

void begin_letter_checks(letter_checks *checks, stream *in, bool raw)
{
    checks->log = in->log;
    checks->raw = raw;
    if (raw && !checks->has_warned_of_kind) checks->has_warned_of_kind = warn_of_raw_format(in);
    checks->letters_to_sample = checks->has_warned_of_kind ? 0 : SAMPLE_PER_FILE;
    checks->letters_to_scan = SCAN_PER_FILE;
    checks->seeks_gaps = !checks->has_warned_of_gaps;
}

typedef struct letter_counts {
    size_t amino_acids, digits;
    bool has_bases, has_nul;
} letter_counts;

static letter_counts count_letters(const uint8_t *letters, size_t count)
{
    /* No IUPAC codes, yet a third of a typical protein. X is left out, as it also masks DNA. */
    static const bool amino_acid_only[256] = {
        ['e'] = true, ['f'] = true, ['i'] = true, ['l'] = true, ['p'] = true, ['q'] = true};
    static const bool is_base[256] = {
        ['a'] = true, ['c'] = true, ['g'] = true, ['t'] = true, ['u'] = true};
    letter_counts counts = {.has_nul = memchr(letters, 0, count) != NULL};
    for (size_t i = 0, run = 0; i < count; i++) {
        counts.amino_acids += amino_acid_only[letters[i] | 0x20];
        counts.digits += letters[i] >= '0' && letters[i] <= '9';
        run = is_base[letters[i] | 0x20] ? run + 1 : 0;
        counts.has_bases |= run == SURELY_BASES;
    }
    return counts;
}

/* What is wrong with the start of a text, or NULL. Another alphabet is advised only where it would
 * help. */
static const char *complaint_about(const uint8_t *letters, size_t count, bool raw)
{
    const letter_counts counts = count_letters(letters, count);
    if (counts.amino_acids < 3 || 8 * counts.amino_acids < count) {
        return counts.digits > 0 && !raw
                   ? "has digits in its sequence, which count as letters that match nothing"
                   : NULL;
    }
    if (counts.has_nul) return "looks like binary data, not DNA";
    if (raw && (*letters == '>' || *letters == '@'))
        return "looks like FASTA or FASTQ, whose headers and line ends --raw takes for letters; if "
               "so, leave out --raw";
    if (counts.has_bases && !raw)
        return "has words among its bases, which count as letters; is its header broken over two "
               "lines?";
    return "looks like protein or words, not DNA; if so, use --alphabet text";
}

void check_kind_of_letters(letter_checks *checks, uint64_t line, const dulse_piece *piece)
{
    const size_t count = min_size(piece->length, SAMPLE_PER_TEXT);
    checks->letters_to_sample = floor_sub(checks->letters_to_sample, count);
    const char *complaint = complaint_about(piece->letters, count, checks->raw);
    if (!complaint) return;
    warning(checks->log, line, "'%.200s' %s", piece->name, complaint);
    checks->has_warned_of_kind = true;
    checks->letters_to_sample = 0;
}

void check_for_gaps(letter_checks *checks, uint64_t line, const dulse_piece *piece)
{
    const size_t count = piece->length / (checks->letters_to_scan > 0 ? 1 : SCANNED_SHARE);
    checks->letters_to_scan = floor_sub(checks->letters_to_scan, count);
    if (!memchr(piece->letters, '-', count) && !memchr(piece->letters, '.', count)) return;
    warning(checks->log, line,
            "'%.200s' has alignment gaps ('-' or '.'), which count as letters that match nothing, "
            "so hits across them are missed; remove them, as with 'seqkit seq -g'",
            piece->name);
    checks->has_warned_of_gaps = true;
    checks->seeks_gaps = false;
}
