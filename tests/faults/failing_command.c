/* Runs a command line again and again in one process, failing its n-th allocation for every n. The
 * command must write to the file "out". Each run prints its exit status and a digest of that file,
 * or "none"; the first has no failure. test_command_allocations.py judges the lines. */
#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#include "../library/answers.h"
#include "failing_heap.h"

/* The linker's --wrap option gives these their names. */
int __real_main(int argc, char **argv);
int __wrap_main(int argc, char **argv);

static void report(int status)
{
    FILE *const file = fopen("out", "rb");
    if (!file) {
        printf("%d none\n", status);
        return;
    }
    uint64_t digest = 0;
    char bytes[4096];
    for (size_t count; (count = fread(bytes, 1, sizeof bytes, file)) > 0;)
        digest_bytes(&digest, bytes, count);
    printf("%d %" PRIx64 "\n", status, digest);
    (void)fclose(file);
    unlink("out");
}

int __wrap_main(int argc, char **argv)
{
    report(__real_main(argc, argv));
    for (int lasting = 0; lasting < 2; lasting++) {
        for (uint64_t n = 0, failed = true; failed; n++) {
            heap_fail_after(n, lasting);
            const int status = __real_main(argc, argv);
            failed = heap_recover();
            report(status);
        }
    }
    return 0;
}
