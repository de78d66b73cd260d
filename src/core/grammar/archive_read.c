/* Nothing here trusts the file: a symbol refers only to earlier ones, and every size is checked.
 * The grammar need not be parsed as a collection's is, since no answer depends on its shape. */
#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/grammar/archive_format.h"
#include "simd/kernels.h"

/* So many symbols are read while the children of one are being fetched. */
#define MEASURING_LAG ((size_t)32)

typedef struct record {
    dulse_string string;
    const char *name;
} record;

struct dulse_archive {
    node *nodes;
    uint8_t *letters;
    char *names;
    record *records;
    size_t count;
};

typedef struct parser {
    const uint8_t *at, *end;
    uint8_t *letters, *letters_end;
    uint32_t unpacked[256];
    bool damaged;
} parser;

/* Seven bits a byte, the lowest first; at most 63 bits. */
static inline uint64_t read_number(parser *p)
{
    uint64_t number = 0;
    for (unsigned shift = 0; p->at < p->end && shift < 63; shift += 7) {
        const uint8_t byte = *p->at++;
        number |= (uint64_t)(byte & 127) << shift;
        if (byte < 128) return number;
    }
    p->damaged = true;
    return 0;
}

static bool read_leaf(parser *p, uint64_t length, bool packed, node *n)
{
    const uint64_t bytes = packed ? (length + 3) / 4 : length;
    if (length == 0 || bytes > (uint64_t)(p->end - p->at) ||
        length > (uint64_t)(p->letters_end - p->letters))
        return false;
    for (size_t i = 0; packed && i < bytes; i++)
        memcpy(p->letters + 4 * i, &p->unpacked[p->at[i]], 4);
    if (!packed) memcpy(p->letters, p->at, (size_t)length);
    const unsigned kinds = packed ? HAS_UPPER_CASE : dulse_letter_kinds(p->letters, (size_t)length);
    *n = (node){.length = (int64_t)length, .letter_kinds = kinds & 63, .letters = p->letters};
    p->at += bytes;
    p->letters += length;
    return true;
}

static bool read_symbol(parser *p, node *nodes, size_t i)
{
    const uint64_t first = read_number(p), back = first / 4;
    if (first % 4 <= SYMBOL_BASES) return read_leaf(p, back, first % 4 == SYMBOL_BASES, &nodes[i]);
    const uint64_t second = read_number(p);
    const bool is_pair = first % 4 == SYMBOL_PAIR;
    if (back - 1 >= i || (is_pair ? second - 1 >= i : second < 2)) return false;
    const node *const left = &nodes[i - back], *const right = is_pair ? &nodes[i - second] : NULL;
    __builtin_prefetch(left);
    __builtin_prefetch(right);
    nodes[i] = (node){.length = (int64_t)second, .level = 1, .left = left, .right = right};
    return true;
}

/* Completes a symbol from its children. Until then, a run's length is its number of copies. */
static bool measure(node *n)
{
    if (is_leaf(n)) return true;
    const node *const left = n->left, *const last = n->right ? n->right : left;
    const wide_int length =
        n->right ? (wide_int)left->length + last->length : (wide_int)left->length * n->length;
    const unsigned level = 1U + (left->level > last->level ? left->level : last->level);
    *n = (node){.length = (int64_t)length,
                .level = level & HIGHEST_LEVEL,
                .letter_kinds = left->letter_kinds | last->letter_kinds,
                .left = left,
                .right = n->right};
    return length <= LONGEST_STRING && level <= HIGHEST_LEVEL;
}

/* Each text is its symbol, counted from 1 or 0 if it is empty, and then its name and a NUL. */
static dulse_status read_texts(parser *p, dulse_archive *a, size_t symbols)
{
    const size_t size = (size_t)(p->end - p->at);
    a->names = malloc(size + 1);
    if (!a->names) return DULSE_ERROR_MEMORY;
    p->at = memcpy(a->names, p->at, size);
    p->end = p->at + size;
    for (size_t i = 0; i < a->count; i++) {
        const uint64_t root = read_number(p);
        const uint8_t *const nul = memchr(p->at, 0, (size_t)(p->end - p->at));
        if (root > symbols || !nul) return DULSE_ERROR_DAMAGED;
        a->records[i] = (record){{root ? &a->nodes[root - 1] : NULL, NULL, a->nodes, symbols},
                                 (const char *)p->at};
        p->at = nul + 1;
    }
    return p->damaged || p->at != p->end || p->letters != p->letters_end ? DULSE_ERROR_DAMAGED
                                                                         : DULSE_OK;
}

static dulse_status parse(dulse_archive *a, const archive_header *h, const uint8_t *file)
{
    const size_t size = (size_t)h->size;
    if (fastest_kernels()->checksum(file + CHECKED_FROM, size - CHECKED_FROM) != h->checksum ||
        h->symbols > size / 2 || h->texts > size / 2 || h->leaf_letters / 4 > size)
        return DULSE_ERROR_DAMAGED;
    a->count = (size_t)h->texts;
    a->nodes = dulse_large_block(((size_t)h->symbols + 1) * sizeof *a->nodes);
    a->letters = dulse_large_block((size_t)h->leaf_letters + 4);
    a->records = malloc((a->count + 1) * sizeof *a->records);
    if (!a->nodes || !a->letters || !a->records) return DULSE_ERROR_MEMORY;

    parser p = {file + sizeof *h, file + size, a->letters, a->letters + h->leaf_letters,
                .damaged = false};
    for (unsigned byte = 0; byte < 256; byte++)
        for (unsigned i = 0; i < 4; i++)
            p.unpacked[byte] |= (uint32_t)PACKED_BASES[byte >> 2 * i & 3] << 8 * i;
    for (size_t i = 0; i < h->symbols + MEASURING_LAG; i++) {
        if (i < h->symbols && !read_symbol(&p, a->nodes, i)) return DULSE_ERROR_DAMAGED;
        if (i >= MEASURING_LAG && !measure(&a->nodes[i - MEASURING_LAG]))
            return DULSE_ERROR_DAMAGED;
    }
    return read_texts(&p, a, (size_t)h->symbols);
}

/* The version is read before the checksum, since a later one may have another header. */
static dulse_status read_header(int fd, archive_header *h)
{
    struct stat about;
    if (fstat(fd, &about) != 0) return DULSE_ERROR_FILE;
    if (!S_ISREG(about.st_mode)) return DULSE_ERROR_FORMAT;
    const ssize_t got = pread(fd, h, sizeof *h, 0);
    if (got < 0) return DULSE_ERROR_FILE;
    if (memcmp(h->magic, DULSE_ARCHIVE_MAGIC, sizeof h->magic) != 0) return DULSE_ERROR_FORMAT;
    if ((size_t)got < sizeof *h || h->version == 0) return DULSE_ERROR_DAMAGED;
    if (h->version > ARCHIVE_VERSION) return DULSE_ERROR_VERSION;
    return h->size == (uint64_t)about.st_size && h->size >= sizeof *h ? DULSE_OK
                                                                      : DULSE_ERROR_DAMAGED;
}

static dulse_status load(dulse_archive *a, int fd)
{
    archive_header h = {0};
    dulse_status status = read_header(fd, &h);
    uint8_t *const file = status == DULSE_OK ? dulse_large_block((size_t)h.size) : NULL;
    if (status == DULSE_OK && !file) return DULSE_ERROR_MEMORY;
    for (size_t done = 0; status == DULSE_OK && done < h.size;) {
        const ssize_t got = pread(fd, file + done, (size_t)h.size - done, (off_t)done);
        if (got > 0)
            done += (size_t)got;
        else if (got == 0 || errno != EINTR)
            status = got == 0 ? DULSE_ERROR_DAMAGED : DULSE_ERROR_FILE;
    }
    if (status == DULSE_OK) status = parse(a, &h, file);
    free(file);
    return status;
}

dulse_status dulse_archive_open(const char *path, dulse_archive **opened)
{
    if (opened) *opened = NULL;
    if (!path || !opened) return DULSE_ERROR_ARGUMENT;
    dulse_archive *const a = calloc(1, sizeof *a);
    if (!a) return DULSE_ERROR_MEMORY;
    const int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK); /* a FIFO must not block */
    const dulse_status status = fd < 0 ? DULSE_ERROR_FILE : load(a, fd);
    const int cause = errno;
    if (fd >= 0) close(fd);
    if (status == DULSE_OK)
        *opened = a;
    else
        dulse_archive_close(a);
    errno = cause;
    return status;
}

uint64_t dulse_archive_count(const dulse_archive *a)
{
    return a ? a->count : 0;
}

dulse_status dulse_archive_get(const dulse_archive *a, uint64_t number, const dulse_string **string,
                               const char **name)
{
    const bool exists = number < dulse_archive_count(a);
    if (string) *string = exists ? &a->records[number].string : NULL;
    if (name) *name = exists ? a->records[number].name : NULL;
    return exists ? DULSE_OK : DULSE_ERROR_ARGUMENT;
}

void dulse_archive_close(dulse_archive *a)
{
    if (!a) return;
    free(a->nodes);
    free(a->letters);
    free(a->names);
    free(a->records);
    free(a);
}
