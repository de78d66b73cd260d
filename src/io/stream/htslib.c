#include "io/stream/htslib.h"

#ifdef DULSE_HTSLIB_FOLDER

#include <dlfcn.h>
#include <errno.h>
#include <htslib/bgzf.h>
#include <htslib/hfile.h>
#include <htslib/sam.h>
#include <inttypes.h>
#include <stdlib.h>

/* The name stands for one binary interface, that of htslib 1.10 and later. */
#ifdef __APPLE__
#define LIBRARY_NAME "libhts.3.dylib"
#else
#define LIBRARY_NAME "libhts.so.3"
#endif

/* How htslib's plugins give it a source of bytes. It exports these, but installs no header. */
struct hFILE_backend {
    ssize_t (*read)(hFILE *file, void *to, size_t capacity);
    ssize_t (*write)(hFILE *file, const void *from, size_t count);
    off_t (*seek)(hFILE *file, off_t offset, int whence);
    int (*flush)(hFILE *file);
    int (*close)(hFILE *file);
};
hFILE *hfile_init(size_t struct_size, const char *mode, size_t capacity);

#define FUNCTIONS(X)                                                                               \
    X(hfile_init);                                                                                 \
    X(hpeek);                                                                                      \
    X(hclose_abruptly);                                                                            \
    X(bgzf_hopen);                                                                                 \
    X(bgzf_peek);                                                                                  \
    X(bgzf_close);                                                                                 \
    X(bam_hdr_read);                                                                               \
    X(sam_hdr_destroy);                                                                            \
    X(bam_init1);                                                                                  \
    X(bam_read1);                                                                                  \
    X(bam_destroy1)

struct bam_reader {
#define DECLARE(name) __typeof__(name) *name // NOLINT(bugprone-macro-parentheses)
    FUNCTIONS(DECLARE);
    diagnostics *log;
    BGZF *file;
    bam1_t *record;
    uint64_t count;
};

/* The library is never unloaded, so that the next file finds it in place. */
static bool load(bam_reader *r)
{
    void *library = dlopen(LIBRARY_NAME, RTLD_LAZY | RTLD_LOCAL);
    if (!library) library = dlopen(DULSE_HTSLIB_FOLDER "/" LIBRARY_NAME, RTLD_LAZY | RTLD_LOCAL);
    void *found = library;
#define FIND(name)                                                                                 \
    if (found) found = dlsym(library, #name);                                                      \
    memcpy((void *)&r->name, (const void *)&found, sizeof found)
    FUNCTIONS(FIND);
    if (found) return true;
    const char *cause = dlerror();
    return fail(r->log, NO_LINE,
                "this is a BAM file, and htslib, which reads those, cannot be loaded (%s); install "
                "htslib 1.10 or later (libhts3 on Debian and Ubuntu), or " SAMTOOLS_CURE,
                cause ? cause : LIBRARY_NAME);
}

/* ---- A stream as a file of htslib's ---- */

typedef struct stream_file {
    hFILE base;
    stream *in;
} stream_file;

static ssize_t read_stream(hFILE *file, void *to, size_t capacity)
{
    stream *s = ((stream_file *)file)->in;
    stream_want(s, 1);
    const size_t count = min_size(stream_unread(s), capacity);
    memcpy(to, s->next, count);
    s->next += count;
    return (ssize_t)count;
}

static off_t refuse_seek(hFILE *file, off_t offset, int whence)
{
    (void)file, (void)offset, (void)whence;
    errno = ESPIPE;
    return -1;
}

static int leave_open(hFILE *file)
{
    (void)file;
    return 0;
}

static bool open_stream(bam_reader *r, stream *in)
{
    static const struct hFILE_backend backend = {
        .read = read_stream, .seek = refuse_seek, .close = leave_open};
    hFILE *file = r->hfile_init(sizeof(stream_file), "r", 0);
    if (!file) return fail_for_memory(r->log);
    file->backend = &backend;
    ((stream_file *)file)->in = in;
    r->file = r->bgzf_hopen(file, "r");
    if (!r->file) r->hclose_abruptly(file);
    r->record = r->bam_init1();
    return (r->file && r->record) || fail_for_memory(r->log);
}

/* ---- Reads ---- */

bam_reader *bam_reader_open(stream *in)
{
    bam_reader *r = calloc(1, sizeof *r);
    if (!r) {
        fail_for_memory(in->log);
        return NULL;
    }
    r->log = in->log;
    if (load(r) && open_stream(r, in)) return r;
    bam_reader_close(r);
    return NULL;
}

/* One comes first, and again where files were joined. There htslib would take it for the size of a
 * record, and swallow 21 MB of reads. */
static bool is_at_header(bam_reader *r)
{
    char next[sizeof BAM_MAGIC] = "";
    if (r->bgzf_peek(r->file) != *BAM_MAGIC) return false;
    const BGZF *f = r->file;
    const size_t wanted = strlen(BAM_MAGIC);
    const size_t in_block = min_size((size_t)(f->block_length - f->block_offset), wanted);
    memcpy(next, (const char *)f->uncompressed_block + f->block_offset, in_block);
    return r->hpeek(f->fp, next + in_block, wanted - in_block) >= 0 && strcmp(next, BAM_MAGIC) == 0;
}

static bool skip_header(bam_reader *r)
{
    errno = 0;
    sam_hdr_t *header = r->bam_hdr_read(r->file);
    if (!header && errno == ENOMEM) return fail_for_memory(r->log);
    if (!header) return fail(r->log, NO_LINE, "the BAM header is cut off or damaged");
    r->sam_hdr_destroy(header);
    return true;
}

static bool lacks_bases(const bam1_t *record)
{
    const uint32_t count = record->core.n_cigar;
    if (count == 0) return false;
    const uint32_t *cigar = bam_get_cigar(record);
    return record->core.l_qseq == 0 || bam_cigar_op(cigar[0]) == BAM_CHARD_CLIP ||
           bam_cigar_op(cigar[count - 1]) == BAM_CHARD_CLIP;
}

bool bam_reader_next(bam_reader *r, bam_read *read)
{
    while (is_at_header(r))
        if (!skip_header(r)) return false;
    bam1_t *record = r->record;
    errno = 0;
    const int size = r->bam_read1(r->file, record);
    if (size == -1) return false;
    r->count++;
    if (size < 0 && errno == ENOMEM) return fail_for_memory(r->log);
    if (size < 0)
        return fail(r->log, NO_LINE, "BAM record %" PRIu64 " is cut off or damaged", r->count);
    *read = (bam_read){.number = r->count,
                       .name = bam_get_qname(record),
                       .flags = record->core.flag,
                       .length = (size_t)record->core.l_qseq,
                       .bases = bam_get_seq(record),
                       .qualities = bam_get_qual(record),
                       .lacks_bases = lacks_bases(record),
                       .has_tags = bam_get_aux(record) < record->data + record->l_data};
    return true;
}

void bam_reader_close(bam_reader *r)
{
    if (!r) return;
    if (r->record) r->bam_destroy1(r->record);
    if (r->file) (void)r->bgzf_close(r->file);
    free(r);
}

#else

bam_reader *bam_reader_open(stream *in)
{
    fail(in->log, NO_LINE,
         "this is a BAM file, and this dulse was built without htslib, which reads those; "
         "build it with htslib (libhts-dev on Debian and Ubuntu), or " SAMTOOLS_CURE);
    return NULL;
}

bool bam_reader_next(bam_reader *r, bam_read *read)
{
    (void)r, (void)read;
    return false;
}

void bam_reader_close(bam_reader *r)
{
    (void)r;
}

#endif
