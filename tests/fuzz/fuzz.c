#include "fuzz.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

void fuzz_fail(const char *file, int line, const char *condition)
{
    (void)fprintf(stderr, "%s:%d: this does not hold: %s\n", file, line, condition);
    abort();
}

input take_bytes(input *in, size_t count)
{
    const input taken = {in->bytes, count < in->size ? count : in->size};
    *in = (input){in->bytes + taken.size, in->size - taken.size};
    return taken;
}

uint64_t take_number(input *in, uint64_t most)
{
    uint64_t number = 0;
    for (unsigned shift = 0; shift < 64 && most >> shift > 0 && in->size > 0; shift += 8)
        number |= (uint64_t)*take_bytes(in, 1).bytes << shift;
    return most == UINT64_MAX ? number : number % (most + 1);
}

const char *file_of(int slot, const void *bytes, size_t size)
{
    static int descriptors[2];
    static char paths[2][32];
    if (!descriptors[slot]) {
        descriptors[slot] = memfd_create("input", 0);
        (void)snprintf(paths[slot], sizeof *paths, "/proc/self/fd/%d", descriptors[slot]);
    }
    REQUIRE(pwrite(descriptors[slot], bytes, size, 0) == (ssize_t)size);
    REQUIRE(ftruncate(descriptors[slot], (off_t)size) == 0);
    return paths[slot];
}

static size_t longest_read;

void trickle(size_t most)
{
    longest_read = most;
}

/* The linker's --wrap option gives these their names. */
// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
ssize_t __real_read(int descriptor, void *to, size_t count);
ssize_t __wrap_read(int descriptor, void *to, size_t count)
{
    return __real_read(descriptor, to, longest_read && longest_read < count ? longest_read : count);
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
