/* BAM as FASTQ: each read once and as it was sequenced, as `samtools fastq` gives them. A file
 * whose first read has no qualities becomes FASTA, so that none are made up. */
#include <inttypes.h>

#include "io/stream/htslib.h"
#include "io/stream/translation.h"

/* From section 1.4 of the SAM specification. */
enum {
    FLAG_PAIRED = 0x1,
    FLAG_UNMAPPED = 0x4,
    FLAG_REVERSE = 0x10,
    FLAG_FIRST = 0x40,
    FLAG_LAST = 0x80,
    FLAG_NOT_PRIMARY = 0x100 | 0x800, /* secondary or supplementary */
    BEST_QUALITY = '~' - '!',
    NO_QUALITY = 0xFF,
    STAND_IN_QUALITY = 1
};

/* Each draws one warning in a file. */
typedef enum oddity {
    IS_ALIGNED,
    LACKS_BASES,
    LACKS_QUALITIES,
    HAS_QUALITIES,
    HAS_HIGH_QUALITY,
    ODDITY_COUNT
} oddity;

static const char *const oddities[ODDITY_COUNT] = {
    [IS_ALIGNED] = "is aligned; reads are taken as they were sequenced, positions count along "
                   "them, and secondary and supplementary records are skipped",
    [LACKS_BASES] = "is hard-clipped or stored without its bases; only the bases that such reads "
                    "still have are used",
    [LACKS_QUALITIES] = "has no qualities, unlike the first; such reads get quality 1",
    [HAS_QUALITIES] = "has qualities, unlike the first; the file is read as FASTA, without them",
    [HAS_HIGH_QUALITY] = "has qualities above 93, the most that FASTQ holds; they become 93"};

typedef struct bam {
    bam_reader *reader;
    char mark; /* '@' or '>', from the first read on */
    bool has_warned[ODDITY_COUNT];
    int lone_mate;    /* 1 or 2 if the last read was a mate that did not follow its own, else 0 */
    buffer lone_name; /* of that read */
    buffer waiting;   /* its record, if it is a second mate */
} bam;

static bool recognises(const uint8_t *head, size_t length)
{
    return length >= strlen(BAM_MAGIC) && memcmp(head, BAM_MAGIC, strlen(BAM_MAGIC)) == 0;
}

static void warn_once(translation *t, const bam_read *read, oddity which)
{
    bam *file = t->state;
    if (file->has_warned[which]) return;
    file->has_warned[which] = true;
    warning(t->log, NO_LINE, "BAM record %" PRIu64 ", '%s', %s", read->number, read->name,
            oddities[which]);
}

/* 1, 2, or 0 if it is neither. */
static int mate_number(const bam_read *read)
{
    const unsigned mate = read->flags & (FLAG_PAIRED | FLAG_FIRST | FLAG_LAST);
    return mate == (FLAG_PAIRED | FLAG_FIRST) ? 1 : mate == (FLAG_PAIRED | FLAG_LAST) ? 2 : 0;
}

/* Mates share a name in BAM, and are told apart by /1 and /2 in FASTQ. */
static bool write_header(translation *t, const bam_read *read)
{
    static const char *const endings[] = {"\n", "/1\n", "/2\n"};
    const char *ending = endings[mate_number(read)];
    return translation_write(t, &((bam *)t->state)->mark, 1) &&
           translation_write(t, read->name, strlen(read->name)) &&
           translation_write(t, ending, strlen(ending));
}

static void reverse(uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count / 2; i++) {
        const uint8_t kept = bytes[i];
        bytes[i] = bytes[count - 1 - i];
        bytes[count - 1 - i] = kept;
    }
}

static bool write_bases(translation *t, const bam_read *read)
{
    const size_t length = read->length;
    const uint8_t *bases = read->bases;
    const bool is_reversed = read->flags & FLAG_REVERSE;
    const char *letters = is_reversed ? "=TGKCYSBAWRDMHVN" : "=ACMGRSVTWYHKDBN";
    uint8_t *to = translation_extend(t, length + 1);
    if (!to) return false;
    for (size_t i = 0; i < length; i += 2) {
        const uint8_t pair = bases[i / 2];
        to[i] = (uint8_t)letters[pair >> 4];
        to[i + 1] = (uint8_t)letters[pair & 15];
    }
    to[length] = '\n';
    if (is_reversed) reverse(to, length);
    return !memchr(to, '=', length) ||
           fail(t->log, NO_LINE,
                "BAM record %" PRIu64 ", '%s', has '=' for bases that only its reference holds; "
                "use a file that 'samtools calmd -e' has not changed",
                read->number, read->name);
}

static bool has_qualities(const bam_read *read)
{
    return read->length > 0 && read->qualities[0] != NO_QUALITY;
}

static bool write_qualities(translation *t, const bam_read *read)
{
    const size_t length = read->length;
    const uint8_t *qualities = read->qualities;
    uint8_t *to = translation_write(t, "+\n", 2) ? translation_extend(t, length + 1) : NULL;
    if (!to) return false;
    to[length] = '\n';
    if (!has_qualities(read)) {
        if (length > 0) warn_once(t, read, LACKS_QUALITIES);
        memset(to, '!' + STAND_IN_QUALITY, length);
        return true;
    }
    uint8_t excess = 0;
    for (size_t i = 0; i < length; i++) {
        const uint8_t quality = qualities[i] < BEST_QUALITY ? qualities[i] : BEST_QUALITY;
        excess |= quality ^ qualities[i];
        to[i] = (uint8_t)('!' + quality);
    }
    if (excess) warn_once(t, read, HAS_HIGH_QUALITY);
    if (read->flags & FLAG_REVERSE) reverse(to, length);
    return true;
}

static bool write_record(translation *t, const bam_read *read)
{
    bam *file = t->state;
    if (!file->mark) file->mark = has_qualities(read) || read->length == 0 ? '@' : '>';
    if (file->mark == '>' && has_qualities(read)) warn_once(t, read, HAS_QUALITIES);
    return write_header(t, read) && write_bases(t, read) &&
           (file->mark == '>' || write_qualities(t, read));
}

static bool write_waiting(translation *t)
{
    buffer *waiting = &((bam *)t->state)->waiting;
    const size_t size = waiting->size;
    waiting->size = 0;
    return translation_write(t, waiting->data, size);
}

/* Whoever reads interleaved mates goes by their order. So a second mate waits for one read, in case
 * that is its first. */
static bool write_in_order(translation *t, const bam_read *read)
{
    bam *file = t->state;
    const int mate = mate_number(read);
    const bool ends_pair =
        mate + file->lone_mate == 1 + 2 && strcmp(read->name, file->lone_name.data) == 0;
    file->lone_mate = ends_pair ? 0 : mate;
    if (ends_pair) return write_record(t, read) && write_waiting(t);
    if (!write_waiting(t)) return false;
    const size_t start = t->out.size;
    if (!write_record(t, read)) return false;
    if (mate == 0) return true;
    file->lone_name.size = 0;
    if (!buffer_append_text(&file->lone_name, read->name, strlen(read->name)))
        return fail_for_memory(t->log);
    if (mate == 1) return true;
    const size_t size = t->out.size - start;
    t->out.size = start;
    return buffer_append(&file->waiting, buffer_at(&t->out, start), size) ||
           fail_for_memory(t->log);
}

static bool step(translation *t)
{
    bam *file = t->state;
    bam_read read;
    if (!file->reader) file->reader = bam_reader_open(t->in);
    if (!file->reader || !bam_reader_next(file->reader, &read)) {
        write_waiting(t);
        return false;
    }
    if (!is_printable(read.name, strlen(read.name))) {
        return fail(t->log, NO_LINE,
                    "BAM record %" PRIu64 " has a control byte in its name; the file is damaged",
                    read.number);
    }
    if ((read.flags & (FLAG_UNMAPPED | FLAG_REVERSE | FLAG_NOT_PRIMARY)) != FLAG_UNMAPPED)
        warn_once(t, &read, IS_ALIGNED);
    if (read.flags & FLAG_NOT_PRIMARY) return true;
    if (read.lacks_bases) warn_once(t, &read, LACKS_BASES);
    if (read.has_tags) t->left_out = "the reads' tags, such as RG and MM";

    return write_in_order(t, &read);
}

static void release(void *state)
{
    bam *file = state;
    bam_reader_close(file->reader);
    buffer_free(&file->lone_name);
    buffer_free(&file->waiting);
}

const translator bam_translator = {"BAM", recognises, sizeof(bam), step, release};
