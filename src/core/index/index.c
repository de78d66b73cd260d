#include "core/index/index.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/index/internal.h"
#include "simd/alphabet.h"

bool dulse_index_verify_blocks(const dulse_index *index, size_t first, size_t last)
{
    for (size_t block = first; block <= last; block++) {
        if (atomic_load_explicit(&index->verified[block], memory_order_relaxed)) continue;
        uint32_t stored;
        memcpy(&stored, index->file + index->layout.checksums + block * sizeof stored,
               sizeof stored);
        const uint8_t *const bytes = index->file + block * INDEX_BLOCK_BYTES;
        if (stored != (index->kernels->checksum(bytes, INDEX_BLOCK_BYTES) ^ (uint32_t)block))
            return false;
        atomic_store_explicit(&index->verified[block], 1, memory_order_relaxed);
    }
    return true;
}

static bool read_records(const dulse_index *index, size_t number, size_t count, index_record *out)
{
    const size_t offset = index->layout.records + number * sizeof *out;
    if (number + count > index->header.texts + 1 ||
        !index_verify(index, offset, count * sizeof *out))
        return false;
    memcpy(out, index->file + offset, count * sizeof *out);
    return true;
}

bool dulse_index_text(const dulse_index *index, size_t number, indexed_text *text)
{
    index_record r[2];
    if (!read_records(index, number, 2, r) || r[0].letters >= r[1].letters ||
        r[1].letters > index->header.letters || r[0].name >= r[1].name ||
        r[1].name > index->header.name_bytes)
        return false;
    const size_t name = index->layout.names + r[0].name, size = r[1].name - r[0].name;
    *text = (indexed_text){r[0].letters, r[1].letters - 1, (const char *)index->file + name};
    return index_verify(index, name, size) && text->name[size - 1] == '\0';
}

bool dulse_index_find_text(const dulse_index *index, size_t position, size_t *number)
{
    for (size_t after = index->header.texts; *number + 1 < after;) {
        const size_t middle = *number + (after - *number) / 2;
        index_record r;
        if (!read_records(index, middle, 1, &r)) return false;
        if (r.letters <= position)
            *number = middle;
        else
            after = middle;
    }
    return true;
}

dulse_status dulse_index_fragment(const dulse_index *index, uint64_t number, uint64_t from,
                                  uint64_t to, indexed_text *found)
{
    if (number >= dulse_index_count(index)) return DULSE_ERROR_ARGUMENT;
    if (!dulse_index_text(index, (size_t)number, found)) return DULSE_ERROR_DAMAGED;
    if (from > to || to > found->end - found->begin) return DULSE_ERROR_ARGUMENT;
    found->end = found->begin + (size_t)to;
    found->begin += (size_t)from;
    return index_verify_letters(index, found->begin, (size_t)(to - from)) ? DULSE_OK
                                                                          : DULSE_ERROR_DAMAGED;
}

/* The version is read before the checksum, since a later one may have another header. */
static dulse_status read_header(dulse_index *index, int fd, size_t file_size)
{
    index_header *const h = &index->header;
    const ssize_t got = pread(fd, h, sizeof *h, 0);
    if (got < 0) return DULSE_ERROR_FILE;
    if (memcmp(h->magic, DULSE_INDEX_MAGIC, sizeof h->magic) != 0) return DULSE_ERROR_FORMAT;
    if ((size_t)got < sizeof *h) return DULSE_ERROR_DAMAGED;
    if (h->version > INDEX_VERSION) return DULSE_ERROR_VERSION;

    const uint32_t stored = h->checksum;
    h->checksum = 0;
    if (stored != index->kernels->checksum((const uint8_t *)h, sizeof *h) || h->version == 0 ||
        h->letters > MOST_INDEX_ITEMS || h->name_bytes > MOST_INDEX_ITEMS ||
        h->texts > h->letters || h->alphabet > DULSE_ALPHABET_BYTES ||
        (h->position_bytes != 4 && h->position_bytes != 8) ||
        h->prefix_letters > MOST_PREFIX_LETTERS)
        return DULSE_ERROR_DAMAGED;
    index->layout = layout_of(h);
    return index->layout.end == file_size ? DULSE_OK : DULSE_ERROR_DAMAGED;
}

static dulse_status map_file(dulse_index *index, int fd)
{
    struct stat about;
    if (fstat(fd, &about) != 0) return DULSE_ERROR_FILE;
    if (!S_ISREG(about.st_mode)) return DULSE_ERROR_FORMAT;
    const dulse_status status = read_header(index, fd, (size_t)about.st_size);
    if (status != DULSE_OK) return status;
    void *const file = mmap(NULL, index->layout.end, PROT_READ, MAP_SHARED, fd, 0);
    if (file == MAP_FAILED) return DULSE_ERROR_FILE;
    index->file = file;
    index->verified = calloc(index->layout.checksums / INDEX_BLOCK_BYTES, sizeof *index->verified);
    index->internal = dulse_internal_cache_new();
    if (!index->verified || !index->internal) return DULSE_ERROR_MEMORY;

    index_record first, last;
    const bool sound = index_verify(index, 0, 1) && read_records(index, 0, 1, &first) &&
                       read_records(index, index->header.texts, 1, &last) && first.letters == 0 &&
                       last.letters == index->header.letters;
    return sound ? DULSE_OK : DULSE_ERROR_DAMAGED;
}

dulse_status dulse_index_open(const char *path, dulse_index **opened)
{
    if (opened) *opened = NULL;
    if (!path || !opened) return DULSE_ERROR_ARGUMENT;
    dulse_index *const index = calloc(1, sizeof *index);
    if (!index) return DULSE_ERROR_MEMORY;
    index->kernels = fastest_kernels();
    const int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK); /* a FIFO must not block */
    const dulse_status status = fd < 0 ? DULSE_ERROR_FILE : map_file(index, fd);
    const int cause = errno;
    if (fd >= 0) close(fd);
    if (status == DULSE_OK) {
        dulse_letter_codes(sorting_alphabet(index->header.alphabet), index->sort_codes);
        *opened = index;
    } else {
        dulse_index_close(index);
    }
    errno = cause;
    return status;
}

uint64_t dulse_index_count(const dulse_index *index)
{
    return index ? index->header.texts : 0;
}

dulse_status dulse_index_get(const dulse_index *index, uint64_t number, const void **letters,
                             size_t *length, const char **name)
{
    if (number >= dulse_index_count(index)) return DULSE_ERROR_ARGUMENT;
    indexed_text text;
    if (!dulse_index_text(index, (size_t)number, &text)) return DULSE_ERROR_DAMAGED;
    const size_t offset = index->layout.letters + text.begin;
    if (letters && !index_verify(index, offset, text.end - text.begin)) return DULSE_ERROR_DAMAGED;
    if (letters) *letters = index->file + offset;
    if (length) *length = text.end - text.begin;
    if (name) *name = text.name;
    return DULSE_OK;
}

void dulse_index_close(dulse_index *index)
{
    if (!index) return;
    if (index->file) munmap((void *)index->file, index->layout.end);
    free((void *)index->verified);
    dulse_internal_cache_free(index->internal);
    free(index);
}
