/* Each kernel alone, on random DNA that is in the cache, for every instruction set at hand.
 * The costs in src/core come from these. Names end in the pattern's length and k. */
#include <stdio.h>

#include "core/align/align.h"
#include "harness/shim.h"
#include "simd/alphabet.h"

#define LETTERS ((size_t)1 << 18)
#define PLANTED ((size_t)1000) /* where the pattern occurs, with k substitutions */
#define LONGEST ((size_t)1000)
#define EVERY_BASE (1U << 1 | 1U << 2 | 1U << 4 | 1U << 8)

typedef struct fixture {
    const kernels *kernels;
    const letter_rules *rules;
    needle pattern;
    uint8_t *letters, *codes;
    scratch memory[3];
} fixture;

static void *reserve(fixture *f, size_t slot, size_t size)
{
    void *const memory = dulse_scratch_reserve(&f->memory[slot], size);
    if (!memory) bench_fail("out of memory");
    return memset(memory, 0, size);
}

static void encode(bench_state *state, void *context)
{
    fixture *const f = context;
    uint8_t *const codes = reserve(f, 0, LETTERS);
    while (bench_keep_running(state)) {
        f->kernels->encode(f->rules, f->letters, LETTERS, LETTERS, codes);
        bench_use(codes);
    }
    bench_set_bytes(state, LETTERS);
}

static stripes make_window(fixture *f)
{
    static fetching nothing;
    stripes window = {.length = LETTERS, .stride = LETTERS / (8 * f->kernels->vector_bytes) + 1};
    window.upcoming = &nothing;
    window.columns = window.stride + f->pattern.length + f->pattern.k + 1;
    window.pitch = window.columns + 3 * MAX_VECTOR_BYTES;
    window.planes = reserve(f, 0, PLANE_COUNT * window.pitch * f->kernels->vector_bytes);
    return window;
}

static void stripe(bench_state *state, void *context)
{
    fixture *const f = context;
    const stripes window = make_window(f);
    while (bench_keep_running(state))
        f->kernels->stripe(f->rules, f->letters, EVERY_BASE, &window);
    bench_set_bytes(state, LETTERS);
}

/* Items are cells of the table. */
static void sweep(bench_state *state, void *context)
{
    fixture *const f = context;
    const stripes window = make_window(f);
    f->kernels->stripe(f->rules, f->letters, EVERY_BASE, &window);
    void *const rows = reserve(f, 1, 2 * (f->pattern.length + 8) * MAX_VECTOR_BYTES);
    uint64_t *const words = reserve(f, 2, LETTERS / 4);
    const position_set ends = {words, words + LETTERS / 64 + 1};
    while (bench_keep_running(state))
        f->kernels->sweep(&window, f->pattern, rows, ends);
    const size_t end = PLANTED + f->pattern.length;
    if (!(ends.bits[end / 64] >> end % 64 & 1U)) bench_fail("the sweep missed the occurrence");
    bench_set_items(state, LETTERS * f->pattern.length);
}

/* Items are stretches. */
static void verify_stretches(bench_state *state, fixture *f, uint32_t width)
{
    stretch stretches[64];
    const uint32_t spacing = (uint32_t)LETTERS / 128;
    for (uint32_t i = 0; i < 64; i++) {
        const uint32_t from = i * spacing + (width == spacing ? 0 : (uint32_t)(PLANTED - 1));
        stretches[i] = (stretch){from, from + width, LETTERS};
    }
    verification task = {.rules = f->rules,
                         .letters = f->letters,
                         .needle = f->pattern,
                         .stretches = stretches,
                         .stretch_count = 64};
    task.scratch = reserve(f, 0, f->kernels->verify_scratch_size(f->rules, f->pattern, width));
    task.found = reserve(f, 1, LETTERS * sizeof(start));
    while (bench_keep_running(state))
        f->kernels->verify(&task);
    if (task.found_count == 0) bench_fail("verification missed the occurrence");
    bench_set_items(state, 64);
}

static void verify_candidates(bench_state *state, void *context)
{
    verify_stretches(state, context, 2 * (uint32_t)((fixture *)context)->pattern.k + 1);
}

static void verify_everything(bench_state *state, void *context)
{
    verify_stretches(state, context, LETTERS / 128);
    bench_set_bytes(state, LETTERS / 2);
}

static void align(bench_state *state, void *context)
{
    const fixture *const f = context;
    aligner a = {.kernels = f->kernels, .rules = f->rules};
    buffer cigar = {0};
    uint32_t length = 0;
    while (bench_keep_running(state)) {
        cigar.size = 0;
        if (dulse_align(&a, f->pattern, f->letters + PLANTED, LETTERS - PLANTED, &cigar, &length))
            bench_fail("out of memory");
    }
    if (length != f->pattern.length) bench_fail("the alignment has the wrong length");
    bench_set_items(state, 1);
    buffer_free(&cigar);
    dulse_aligner_free(&a);
}

static void set_up(fixture *f, dulse_isa isa, size_t length, size_t k)
{
    *f = (fixture){.kernels = DULSE_SELECT(dulse_kernels, isa),
                   .rules = dulse_letter_rules(DULSE_ALPHABET_DNA),
                   .letters = malloc(LETTERS),
                   .codes = calloc(LONGEST + 2 * MAX_VECTOR_BYTES, 1)};
    if (!f->letters || !f->codes) bench_fail("out of memory");
    uint64_t random = 1;
    for (size_t i = 0; i < LETTERS; i++) {
        random = random * 6364136223846793005U + 1442695040888963407U;
        f->letters[i] = (uint8_t) "ACGT"[random >> 62];
    }
    f->pattern = (needle){f->codes + MAX_VECTOR_BYTES, length, k};
    f->kernels->encode(f->rules, f->letters + PLANTED, length, length, f->codes + MAX_VECTOR_BYTES);
    for (size_t i = 0; i < k; i++) /* matches nothing, so the cost is exactly k */
        f->letters[PLANTED + (2 * i + 1) * length / (2 * k)] = '-';
}

int main(int argc, char **argv)
{
    static const char *const isa_names[] = {"", "portable", "avx2", "avx512", "neon"};
    static const size_t shapes[][2] = {{16, 3}, {150, 6}, {450, 200}};
    static const struct {
        const char *name;
        bench_function *function;
    } benchmarks[] = {{"encode", encode},
                      {"stripe", stripe},
                      {"sweep", sweep},
                      {"verify_candidates", verify_candidates},
                      {"verify_everything", verify_everything},
                      {"align", align}};
    static fixture fixtures[DULSE_ISA_NEON + 1][3];

    for (dulse_isa isa = DULSE_ISA_PORTABLE; isa <= DULSE_ISA_NEON; isa++) {
        for (size_t s = 0; s < 3 && dulse_isa_available(isa); s++) {
            set_up(&fixtures[isa][s], isa, shapes[s][0], shapes[s][1]);
            /* The first two do not depend on the pattern. */
            for (size_t b = s == 0 ? 0 : 2; b < sizeof benchmarks / sizeof *benchmarks; b++) {
                char name[64];
                (void)snprintf(name, sizeof name, "%s/%s/%zu/%zu", isa_names[isa],
                               benchmarks[b].name, shapes[s][0], shapes[s][1]);
                bench_register(name, benchmarks[b].function, &fixtures[isa][s]);
            }
        }
    }
    return bench_main(argc, argv);
}
