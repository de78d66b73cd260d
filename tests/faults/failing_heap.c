#include "failing_heap.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifdef DULSE_SANITIZED
#define REAL(function) __interceptor_##function
#else
#define REAL(function) __libc_##function
#endif
void *REAL(malloc)(size_t size);
void *REAL(calloc)(size_t count, size_t size);
void *REAL(realloc)(void *block, size_t size);
void *REAL(memalign)(size_t alignment, size_t size);

#define VISIBLE __attribute__((visibility("default")))
#define CALLER __builtin_return_address(0)

static atomic_bool armed, lasts, has_failed;
static _Atomic int64_t successes_left;

void heap_fail_after(uint64_t successes, bool lasting)
{
    successes_left = (int64_t)successes;
    lasts = lasting;
    has_failed = false;
    armed = true;
}

bool heap_recover(void)
{
    armed = false;
    return has_failed;
}

/* For each thread that starts, the dynamic linker allocates, and so does ASan through libc. */
static bool is_spared(void *caller)
{
    Dl_info module;
    const char *const name = dladdr(caller, &module) ? strrchr(module.dli_fname, '/') : NULL;
    return name && (strstr(name, "omp.so") || strstr(name, "/ld-") ||
                    (strstr(name, "/libc.so") && gettid() != getpid()));
}

static bool fails(void *caller)
{
    if (!armed) return false;
    const int64_t left = successes_left--;
    if (left > 0 || (left < 0 && has_failed && !lasts) || is_spared(caller)) return false;
    has_failed = true;
    errno = ENOMEM;
    return true;
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's names are reserved
VISIBLE void *malloc(size_t size)
{
    return fails(CALLER) ? NULL : REAL(malloc)(size);
}

VISIBLE void *calloc(size_t count, size_t size)
{
    return fails(CALLER) ? NULL : REAL(calloc)(count, size);
}

VISIBLE void *realloc(void *block, size_t size)
{
    return fails(CALLER) ? NULL : REAL(realloc)(block, size);
}

VISIBLE void *aligned_alloc(size_t alignment, size_t size)
{
    return fails(CALLER) ? NULL : REAL(memalign)(alignment, size);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
