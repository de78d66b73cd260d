/* Every engine, instruction set and kind of text against the oracle. The input is a small program
 * that builds patterns and texts out of letters, repeats and edited copies of what came before. */
#include <stdlib.h>
#include <string.h>

#include "../library/check.h"
#include "../library/oracle.h"
#include "fuzz.h"

/* These keep the oracle quick. */
#define MOST_PATTERN_LETTERS ((size_t)700)
#define MOST_CELLS ((size_t)600000)
#define MOST_TEXT_LETTERS ((size_t)12000)
#define MOST_ALIGNED_CELLS 3e6

typedef struct composer {
    input in;
    rng r;
    const char *letters;
    string history; /* of all the strings so far */
} composer;

static string next_part(composer *c, size_t room)
{
    const size_t kind = take_number(&c->in, 5);
    const size_t wanted = take_number(&c->in, 255) << take_number(&c->in, 5) >> 2;
    const size_t length = min_size(wanted, room), back = take_number(&c->in, 255);
    if (kind == 0 || c->history.length == 0) return random_string(&c->r, length, c->letters);
    if (kind == 1) {
        const input typed = take_bytes(&c->in, min_size(length, 8));
        const string s = random_string(&c->r, typed.size, "A");
        for (size_t i = 0; i < s.length; i++)
            s.letters[i] = (uint8_t)c->letters[typed.bytes[i] % strlen(c->letters)];
        return s;
    }
    const size_t from = kind == 2 ? floor_sub(c->history.length, 1 + back % 32)
                                  : min_size(back * back / 64, c->history.length - 1);
    const string unit = slice(c->history, from, c->history.length), copy = repeated(unit, length);
    const string part = kind == 5 ? reverse_complement(copy)
                                  : mutated(&c->r, copy, kind == 4 ? back % 8 : 0, c->letters);
    free(unit.letters);
    free(copy.letters);
    return part;
}

static string next_string(composer *c, size_t *room)
{
    string s = literal("");
    for (size_t parts = take_number(&c->in, 7); parts > 0 && *room > 0; parts--) {
        const string part = next_part(c, *room);
        *room = floor_sub(*room, part.length);
        append(&c->history, slice(part, 0, part.length));
        append(&s, part);
    }
    return s;
}

static void compose(composer *c, problem *p)
{
    static const char *const letters[] = {"ACGT", "AC", "ACGTacguU", "ACGTNRYn"};
    const size_t patterns = 1 + take_number(&c->in, 3), texts = 1 + take_number(&c->in, 3);
    size_t room = MOST_PATTERN_LETTERS;
    c->letters = letters[take_number(&c->in, LENGTH_OF(letters) - 1)];
    for (size_t i = 0; i < patterns; i++) {
        const uint64_t k = take_number(&c->in, 255);
        add_pattern(p, next_string(c, &room), k < 224 ? k % 8 : (k - 220) * (k - 220) / 4);
    }
    room = min_size(MOST_CELLS / (c->history.length + 1), MOST_TEXT_LETTERS);
    if (take_number(&c->in, 1)) c->letters = "ACGTACGTacgtNRY-*\xC1";
    for (size_t i = 0; i < (p->modes & DULSE_PAIRS ? patterns : texts); i++)
        add_text(p, next_string(c, &room));
}

/* Roughly what one setup spends on the CIGARs of a report. */
static double alignment_work(problem *p, dulse_report report)
{
    size_t count = 0;
    dulse_hit *const hits = oracle_hits(p, report, &count);
    double cells = 0;
    for (size_t i = 0; i < count; i++)
        cells += (double)((hits[i].cost + 10) * (hits[i].cost + 10));
    free(hits);
    return cells;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    composer c = {.in = {data, size}, .history = literal("")};
    problem p = {.seed = take_number(&c.in, UINT16_MAX)};
    c.r = (rng){p.seed};
    p.alphabet = (dulse_alphabet)take_number(&c.in, DULSE_ALPHABET_BYTES);
    p.strands = (dulse_strands)take_number(&c.in, p.alphabet <= DULSE_ALPHABET_IUPAC ? 3 : 1);
    p.modes = floor_sub(take_number(&c.in, 23), 16);
    dulse_report report = (dulse_report)take_number(&c.in, DULSE_REPORT_BEST_PER_TEXT);
    compose(&c, &p);
    if (alignment_work(&p, report) > MOST_ALIGNED_CELLS) report = DULSE_REPORT_RANGES;

    setup setups[1 + DULSE_ENGINE_SEAWEED + DULSE_ISA_NEON];
    size_t count = 0;
    rng r = {p.seed};
    for (const dulse_isa *isa = available_isas(); *isa; isa++)
        setups[count++] = (setup){.engine = (dulse_engine)between(&r, 0, 2), .isa = *isa};
    const dulse_engine last = has_ambiguity(&p) ? DULSE_ENGINE_SEED : DULSE_ENGINE_SEAWEED;
    for (dulse_engine engine = DULSE_ENGINE_AUTO; engine <= last; engine++) {
        setup *const s = &setups[count++];
        *s = drawn_setup(&r, &p, engine, drawn_isa(&r), 2 * c.history.length);
        s->threads = ONE_OF(&r, 1, 1, 1, 2);
        s->limits.periodic.eta = (int64_t)ONE_OF(&r, 0, 0, 1, 3);
    }
    check_report(&p, report, setups, count);
    problem_free(&p);
    free(c.history.letters);
    return 0;
}
