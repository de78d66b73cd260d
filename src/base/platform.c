#include "base/platform.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#ifdef __linux__
#include <malloc.h>
#include <sys/auxv.h>
#include <sys/mman.h>

#define COARSE_CLOCK CLOCK_MONOTONIC_COARSE

/* The advice covers every page of the block. A part would split its mapping in two, and realloc
 * would then have to copy what it can otherwise remap. */
void dulse_advise_huge_pages(void *block)
{
    if (!block) return;
    const size_t before = (uintptr_t)block % (size_t)sysconf(_SC_PAGESIZE);
    (void)madvise((uint8_t *)block - before, before + malloc_usable_size(block), MADV_HUGEPAGE);
}

const char *dulse_trusted_variable(const char *name)
{
    return secure_getenv(name);
}

/* The kernel's own estimate, which counts the page cache as free. */
size_t dulse_system_memory(void)
{
    static const char key[] = "MemAvailable:";
    FILE *const file = fopen("/proc/meminfo", "re");
    if (!file) return SIZE_MAX;
    size_t bytes = SIZE_MAX;
    for (char line[128]; bytes == SIZE_MAX && fgets(line, sizeof line, file);)
        if (strncmp(line, key, strlen(key)) == 0)
            bytes = 1024 * (size_t)strtoull(line + strlen(key), NULL, 10);
    (void)fclose(file);
    return bytes;
}

bool dulse_has_arm_crc(void)
{
#ifdef __aarch64__
    return getauxval(AT_HWCAP) & HWCAP_CRC32;
#else
    return false;
#endif
}

#else

#define COARSE_CLOCK CLOCK_MONOTONIC

void dulse_advise_huge_pages(void *block)
{
    (void)block;
}

const char *dulse_trusted_variable(const char *name)
{
    return issetugid() ? NULL : getenv(name);
}

/* All of it, as macOS makes room by compressing what others hold. */
size_t dulse_system_memory(void)
{
    const long pages = sysconf(_SC_PHYS_PAGES);
    return pages > 0 ? (size_t)pages * (size_t)sysconf(_SC_PAGESIZE) : SIZE_MAX;
}

/* Every Mac with an Arm processor has them. */
bool dulse_has_arm_crc(void)
{
#ifdef __aarch64__
    return true;
#else
    return false;
#endif
}

#endif

void dulse_keep_freed_memory(int bytes)
{
#ifdef M_MMAP_THRESHOLD
    (void)mallopt(M_MMAP_THRESHOLD, bytes / 2);
    (void)mallopt(M_TRIM_THRESHOLD, bytes);
#else
    (void)bytes;
#endif
}

double dulse_coarse_seconds(void)
{
    struct timespec time;
    clock_gettime(COARSE_CLOCK, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}
