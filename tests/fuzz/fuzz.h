/* What the fuzzers share. Each holds one part of dulse to a property, and aborts if that fails. */
#ifndef DULSE_TESTS_FUZZ_H
#define DULSE_TESTS_FUZZ_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define REQUIRE(condition) ((condition) ? (void)0 : fuzz_fail(__FILE__, __LINE__, #condition))
_Noreturn void fuzz_fail(const char *file, int line, const char *condition);

/* The part of an input that is not used yet. */
typedef struct input {
    const uint8_t *bytes;
    size_t size;
} input;

/* From 0 to `most`, out of as few bytes as that needs; 0 once the input has run out. */
uint64_t take_number(input *in, uint64_t most);

/* Fewer if there are not so many. */
input take_bytes(input *in, size_t count);

/* The path of a file in memory with this content, until the slot, 0 or 1, is used again. */
const char *file_of(int slot, const void *bytes, size_t size);

/* Makes every read() return at most so many bytes, as a pipe may; 0 lifts that. */
void trickle(size_t most);

#endif
