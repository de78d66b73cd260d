/* The layout of an archive. docs/internals/file-formats.md describes it in full; all numbers are
 * little-endian.
 */
#ifndef DULSE_CORE_GRAMMAR_ARCHIVE_FORMAT_H
#define DULSE_CORE_GRAMMAR_ARCHIVE_FORMAT_H

#include "core/grammar/node.h"

#define ARCHIVE_VERSION 1U

typedef struct archive_header {
    char magic[8];
    uint32_t version;
    uint32_t checksum; /* of all that follows this field */
    uint64_t size;     /* of the file */
    uint64_t symbols, texts;
    uint64_t leaf_letters;
} archive_header;

_Static_assert(sizeof(archive_header) == 48, "the header has no padding");

#define CHECKED_FROM offsetof(archive_header, size)

/* A symbol begins with a number whose two low bits are its kind. The rest of that is a leaf's
 * length, or how many symbols back the first child is. */
typedef enum symbol_kind {
    SYMBOL_BYTES, /* the letters follow */
    SYMBOL_BASES, /* likewise, four to a byte */
    SYMBOL_PAIR,  /* how far back the second child is follows */
    SYMBOL_RUN    /* the number of copies follows */
} symbol_kind;

/* Bits 1 and 2 of these letters count from 0 to 3. */
#define PACKED_BASES "ACTG"

#endif
