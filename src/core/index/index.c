#include "core/index/index.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/parallel.h"
#include "core/index/internal.h"
#include "simd/alphabet.h"

/* Verifying a block at a random place takes as long as this many in a row. */
#define BLOCKS_PER_READ ((size_t)4)
#define LEAST_READS ((size_t)1000)
#define BLOCKS_PER_STEP ((size_t)2048)

static bool has_checksum(const dulse_index *index, size_t block, uint32_t found)
{
    uint32_t stored;
    memcpy(&stored, index->file + index->layout.checksums + block * sizeof stored, sizeof stored);
    return stored == (found ^ (uint32_t)block);
}

bool dulse_index_verify_blocks(const dulse_index *index, size_t first, size_t last)
{
    const size_t size = (size_t)1 << index->block_bits;
    for (size_t block = first, count = 1; block <= last; block += count) {
        count =
            block % CHECKSUM_LANES == 0 && last - block >= CHECKSUM_LANES - 1 ? CHECKSUM_LANES : 1;
        const uint64_t bits = ((UINT64_C(1) << count) - 1) << block % 64;
        _Atomic uint64_t *const word = &index->verified[block / 64];
        if ((atomic_load_explicit(word, memory_order_relaxed) & bits) == bits) continue;
        const uint8_t *const bytes = index->file + block * size;
        uint32_t sums[CHECKSUM_LANES];
        if (count == 1) {
            for (size_t at = 0; at < size; at += 64) /* so that the misses overlap */
                __builtin_prefetch(bytes + at);
            sums[0] = index->kernels->checksum(bytes, size);
        } else {
            index->kernels->checksum_lanes(bytes, size, sums);
        }
        for (size_t i = 0; i < count; i++)
            if (!has_checksum(index, block + i, sums[i])) return false;
        atomic_fetch_or_explicit(word, bits, memory_order_relaxed);
    }
    return true;
}

static dulse_status verify_stretch(void *index, void *local, size_t from, size_t to)
{
    (void)local;
    return dulse_index_verify_blocks(index, from, to - 1) ? DULSE_OK : DULSE_ERROR_DAMAGED;
}

void dulse_index_expect_reads(const dulse_index *index, size_t reads, size_t threads)
{
    dulse_index *const own = (dulse_index *)index;
    const size_t blocks = index->layout.checksums >> index->block_bits;
    const size_t expected = atomic_fetch_add(&own->expected_reads, reads) + reads;
    if (index->is_sound || expected < blocks / BLOCKS_PER_READ + LEAST_READS) return;
    const parallel_loop loop = {blocks, BLOCKS_PER_STEP, 0, own, verify_stretch, NULL};
    if (dulse_parallel_for(&loop, &threads) == DULSE_OK) own->is_sound = true;
}

static bool read_records(const dulse_index *index, size_t number, size_t count, index_record *out)
{
    if (number + count > index->header.texts + 1) return false;
    const uint8_t *const records = index->records + number * sizeof *out;
    memcpy(out, records, count * sizeof *out);
    return index_verify(index, records, count * sizeof *out);
}

bool dulse_index_text(const dulse_index *index, size_t number, indexed_text *text)
{
    index_record r[2];
    if (!read_records(index, number, 2, r) || r[0].letters >= r[1].letters ||
        r[1].letters > index->header.letters || r[0].name >= r[1].name ||
        r[1].name > index->header.name_bytes)
        return false;
    const uint8_t *const name = index->names + r[0].name;
    const size_t size = r[1].name - r[0].name;
    *text = (indexed_text){r[0].letters, r[1].letters - 1, (const char *)name};
    return index_verify(index, name, size) && name[size - 1] == '\0';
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

static bool is_plausible(const index_header *h)
{
    const bool has_keys = sorting_alphabet(h->alphabet) == DULSE_ALPHABET_DNA;
    return h->version > 0 && h->letters <= MOST_INDEX_ITEMS && h->name_bytes <= MOST_INDEX_ITEMS &&
           h->texts <= h->letters && h->alphabet <= DULSE_ALPHABET_BYTES &&
           (h->rank_bytes == 4 || h->rank_bytes == 8) && h->prefix_letters <= MOST_PREFIX_LETTERS &&
           key_letters(h) <= (has_keys ? MOST_KEY_LETTERS : 0) &&
           (h->step == 1 || (h->step == 2 && has_keys)) && h->entry_bytes >= 4 &&
           h->entry_bytes <= 8 && h->position_bits <= MOST_INDEX_BITS &&
           tag_shift(h) + 2U * h->tag_letters <= min_size(8 * (size_t)h->entry_bytes, 63);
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
    if (stored != index->kernels->checksum((const uint8_t *)h, header_bytes(h)))
        return DULSE_ERROR_DAMAGED;
    if (h->version == 1) {
        h->step = 1;
        h->entry_bytes = (uint16_t)h->rank_bytes;
        h->position_bits = h->rank_bytes == 4 ? 32 : MOST_INDEX_BITS;
        h->tag_letters = 0;
    }
    if (!is_plausible(h)) return DULSE_ERROR_DAMAGED;
    index->block_bits = block_bits(h);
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
    const index_layout l = index->layout;
    index->file = file;
    index->records = index->file + l.records;
    index->names = index->file + l.names;
    index->letters = index->file + l.letters;
    index->prefixes = index->file + l.prefixes;
    index->suffixes = index->file + l.suffixes;
    index->verified = calloc((l.checksums >> index->block_bits) / 64 + 1, sizeof *index->verified);
    index->internal = dulse_internal_cache_new();
    if (!index->verified || !index->internal) return DULSE_ERROR_MEMORY;

    index_record first, last;
    const bool sound = index_verify(index, file, 1) && read_records(index, 0, 1, &first) &&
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
    if (letters && !index_verify_letters(index, text.begin, text.end - text.begin))
        return DULSE_ERROR_DAMAGED;
    if (letters) *letters = index->letters + text.begin;
    if (length) *length = text.end - text.begin;
    if (name) *name = text.name;
    return DULSE_OK;
}

void dulse_index_close(dulse_index *index)
{
    if (!index) return;
    if (index->file) {
        munmap((void *)index->file, index->layout.end);
    } else {
        free((void *)index->records);
        free((void *)index->names);
        free((void *)index->letters);
        free((void *)index->prefixes);
        free((void *)index->suffixes);
    }
    free((void *)index->verified);
    dulse_internal_cache_free(index->internal);
    free(index);
}
