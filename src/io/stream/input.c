#include "io/stream/input.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include "io/stream/compression.h"
#include "io/stream/encoding.h"
#include "io/stream/htslib.h"
#include "io/stream/translation.h"

typedef struct file {
    int descriptor;
    diagnostics *log;
} file;

bool is_standard_stream(const char *path)
{
    return strcmp(path, "-") == 0;
}

bool look_up(const char *path, int standard_stream, struct stat *found)
{
    return (is_standard_stream(path) ? fstat(standard_stream, found) : stat(path, found)) == 0;
}

bool is_pipe(const char *path)
{
    struct stat about;
    return look_up(path, STDIN_FILENO, &about) && S_ISFIFO(about.st_mode);
}

const char *input_name(const char *path)
{
    return is_standard_stream(path) ? "standard input" : path;
}

bool file_should_retry(int descriptor, short event)
{
    if (errno != EAGAIN) return errno == EINTR;
    struct pollfd wanted = {.fd = descriptor, .events = event};
    return poll(&wanted, 1, -1) >= 0 || errno == EINTR;
}

static size_t read_file(void *state, uint8_t *to, size_t capacity)
{
    file *f = state;
    do {
        if (!may_go_on(f->log)) return 0;
        const ssize_t count = read(f->descriptor, to, capacity);
        if (count > 0) announce(f->log, DULSE_EVENT_READ, (uint64_t)count);
        if (count >= 0) return (size_t)count;
    } while (file_should_retry(f->descriptor, POLLIN));
    fail_for_errno(f->log, "read");
    return 0;
}

static void close_file(void *state)
{
    close(((file *)state)->descriptor);
}

void widen_pipe(int descriptor)
{
#ifdef F_SETPIPE_SZ
    (void)fcntl(descriptor, F_SETPIPE_SZ, 1024 * 1024);
#else
    (void)descriptor;
#endif
}

stream *file_open(const char *path, diagnostics *log)
{
    log->file = input_name(path);
    file f = {is_standard_stream(path) ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                       : open(path, O_RDONLY | O_NOCTTY | O_CLOEXEC),
              log};
    if (f.descriptor < 0) {
        fail_for_errno(log, "open");
        return NULL;
    }
    widen_pipe(f.descriptor);
    if (isatty(f.descriptor)) announce(log, DULSE_EVENT_TERMINAL_BUSY, 0);
    return stream_new((stream_source){read_file, close_file, sizeof f}, &f, log);
}

/* ---- Indexes and archives ---- */

enum {
    MAGIC_BYTES = sizeof DULSE_INDEX_MAGIC - 1
};

const char *openable(const char *path)
{
    return is_standard_stream(path) ? "/dev/stdin" : path;
}

static stored_kind stored_kind_of_head(const void *head, size_t length)
{
    if (length < MAGIC_BYTES) return NOT_STORED;
    if (memcmp(head, DULSE_INDEX_MAGIC, MAGIC_BYTES) == 0) return STORED_INDEX;
    return memcmp(head, DULSE_ARCHIVE_MAGIC, MAGIC_BYTES) == 0 ? STORED_ARCHIVE : NOT_STORED;
}

stored_kind stored_kind_of(const char *path)
{
    struct stat about;
    if (stat(openable(path), &about) != 0 || !S_ISREG(about.st_mode)) return NOT_STORED;
    const int descriptor = open(openable(path), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) return NOT_STORED;
    char head[MAGIC_BYTES];
    const bool whole = pread(descriptor, head, sizeof head, 0) == sizeof head;
    close(descriptor);
    return whole ? stored_kind_of_head(head, sizeof head) : NOT_STORED;
}

const char *stored_noun(stored_kind kind)
{
    return kind == STORED_ARCHIVE ? "archive" : "index";
}

const char *stored_command(stored_kind kind)
{
    return kind == STORED_ARCHIVE ? "dulse compress" : "dulse index";
}

/* ---- Formats that get mistaken for sequences ---- */

typedef struct foreign_format {
    size_t offset;
    const char *signature;
    size_t length;
    const char *name;
    const char *cure;
} foreign_format;

#define SIGNATURE(bytes) bytes, sizeof(bytes) - 1

static const char use_samtools[] = SAMTOOLS_CURE;
static const char unpack[] = "unpack it first";
static const char save_as_csv[] = "save the sheet as CSV";
static const char save_as_text[] = "save it as plain text";
static const char convert[] = "convert it to FASTA or FASTQ";

static const foreign_format foreign_formats[] = {
    {0, SIGNATURE("CRAM\2"), "a CRAM file", use_samtools},
    {0, SIGNATURE("CRAM\3"), "a CRAM file", use_samtools},
    {0, SIGNATURE("CRAM\4"), "a CRAM file", use_samtools},
    {0, SIGNATURE("@HD\tVN:"), "a SAM file", use_samtools},
    {0, SIGNATURE("@HD\tSO:"), "a SAM file", use_samtools},
    {0, SIGNATURE("@SQ\tSN:"), "a SAM file", use_samtools},
    {0, SIGNATURE("@SQ\tLN:"), "a SAM file", use_samtools},
    {0, SIGNATURE("@RG\tID:"), "a SAM file", use_samtools},
    {0, SIGNATURE("@PG\tID:"), "a SAM file", use_samtools},
    {257, SIGNATURE("ustar\0"), "a tar archive", "unpack it, or pipe it through 'tar -xO'"},
    {257, SIGNATURE("ustar  \0"), "a tar archive", "unpack it, or pipe it through 'tar -xO'"},
    {0, SIGNATURE("PK\3\4"), "a zip archive or an office document (xlsx, ods, docx)",
     "unpack it, or save the sheet as CSV"},
    {0, SIGNATURE("\xD0\xCF\x11\xE0"), "an Excel or Word file (xls, doc)", save_as_csv},
    {0, SIGNATURE("7z\xBC\xAF"), "a 7z archive", unpack},
    {0, SIGNATURE("Rar!\x1A"), "a RAR archive", unpack},
    {0, SIGNATURE("\x04\x22\x4D\x18"), "an LZ4 file", "pipe it through 'lz4 -dc'"},
    {0, SIGNATURE("\x1F\x9D"), "a .Z file", "pipe it through 'gzip -dc'"},
    {0, SIGNATURE("NCBI.sra"), "an SRA archive", "convert it with fasterq-dump"},
    {0, SIGNATURE("\x89HDF"), "an HDF5 file, such as FAST5", convert},
    {0, SIGNATURE("\x8BPOD"), "a POD5 file", convert},
    {0, SIGNATURE("ABIF\0"), "an ABI trace", convert},
    {0, SIGNATURE("\t\0\0\0\x0ESnapGene"), "a SnapGene file", convert},
    {0, SIGNATURE("# STOCKHOLM 1"), "a Stockholm alignment", convert},
    {0, SIGNATURE("CLUSTAL "), "a Clustal alignment", convert},
    {0, SIGNATURE("##fileformat=VCF"), "a VCF file", convert},
    {0, SIGNATURE("##gff-version"), "a GFF file", "give the FASTA file that it annotates"},
    {0, SIGNATURE("%PDF-"), "a PDF document", save_as_text},
    {0, SIGNATURE("{\\rtf"), "an RTF document", save_as_text},
    {0, SIGNATURE("<!DOCTYPE html"), "an HTML page", "check that the download succeeded"},
    {0, SIGNATURE("\xFF\xFE\0\0"), "UTF-32 text", "save it as UTF-8"},
    {0, SIGNATURE("\0\0\xFE\xFF"), "UTF-32 text", "save it as UTF-8"},
};

static const foreign_format *find_foreign_format(stream *s)
{
    stream_want(s, HEAD_BYTES);
    for (size_t i = 0; i < sizeof foreign_formats / sizeof *foreign_formats; i++) {
        const foreign_format *format = &foreign_formats[i];
        if (stream_unread(s) >= format->offset + format->length &&
            memcmp(s->next + format->offset, format->signature, format->length) == 0)
            return format;
    }
    return NULL;
}

const char *foreign_format_name(stream *s)
{
    const foreign_format *format = find_foreign_format(s);
    return format ? format->name : NULL;
}

static bool check_format(stream *s)
{
    const foreign_format *format = find_foreign_format(s);
    if (format) {
        return fail(s->log, NO_LINE, "this is %s, which dulse does not read; %s", format->name,
                    format->cure);
    }
    const stored_kind kind = stored_kind_of_head(s->next, stream_unread(s));
    if (kind != NOT_STORED) {
        return fail(s->log, NO_LINE,
                    "this is a dulse %s, which cannot be piped or compressed; name the file "
                    "as '%s' wrote it",
                    stored_noun(kind), stored_command(kind));
    }
    return !has_failed(s->log);
}

stream *open_text_file(const char *path, diagnostics *log)
{
    stream *s = decompress(file_open(path, log));
    if (!s) return NULL;
    /* A binary format has zeros enough to pass for UTF-16, so it is looked for first. */
    if (check_format(s)) return translate(translator_for(s) ? s : decode_text(s));
    stream_close(s);
    return NULL;
}
