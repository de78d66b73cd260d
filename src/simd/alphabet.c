#include "simd/alphabet.h"

enum {
    A = 1,
    C = 2,
    G = 4,
    T = 8,
    ANY = A | C | G | T
};

/* The sets of bases of the letters 0x40 to 0x5F, each passed through `f`. */
/* clang-format off */
#define EACH_LETTER(f) {                                                      \
    /* @ABC */ f(0),         f(A),     f(C | G | T), f(C),                    \
    /* DEFG */ f(A | G | T), f(0),     f(0),         f(G),                    \
    /* HIJK */ f(A | C | T), f(0),     f(0),         f(G | T),                \
    /* LMNO */ f(0),         f(A | C), f(ANY),       f(0),                    \
    /* PQRS */ f(0),         f(0),     f(A | G),     f(C | G),                \
    /* TUVW */ f(T),         f(T),     f(A | C | G), f(A | T),                \
    /* XYZ  */ f(0),         f(C | T), f(0),         f(0), f(0), f(0), f(0), f(0)}

#define EACH_SET(f) {f(0), f(1), f(2),  f(3),  f(4),  f(5),  f(6),  f(7),     \
                     f(8), f(9), f(10), f(11), f(12), f(13), f(14), f(15)}

#define EACH_CLASS(f) {                                                       \
    f(0), f(1), f(2), f(3), f(4), f(5), f(6), f(7), f(8), f(9), f(10), f(11), \
    f(12), f(13), f(14), f(15), f(0), f(1), f(2), f(3), f(4), f(5), f(6),     \
    f(7), f(8), f(9), f(10), f(11), f(12), f(13), f(14), f(15)}
/* clang-format on */

/* Under `dna` the empty set would lie within every pattern letter, so it gets a fifth base. A
 * pattern letter that matches an ambiguous text letter allows its first base too, which is all
 * that the sketch keeps. N keeps none, so that the gaps in an assembly cost no verification. */
#define FIFTH_BASE 16
#define DNA_CODE(set) ((set) ? (set) : FIFTH_BASE)
#define DNA_SKETCH(set) ((set) == ANY ? ANY : ANY & ~((set) & -(set)))

#define FIRST_BASE(set) (((set)&A ? 0 : (set)&C ? 1 : (set)&G ? 2 : (set)&T ? 3 : 0) << 6)

#define AS_IT_IS(x) (x)
#define IUPAC_SKETCH(set) (ANY & ~(set))
#define IUPAC_SYMBOL(set) (FIRST_BASE(set) | ((set) & ((set)-1) ? SYMBOL_IS_WILDCARD : 0))
#define CLASS_SYMBOL(x) ((x) << 4)

static const letter_rules all_rules[] = {
    [DULSE_ALPHABET_DNA] = {.rule = MATCH_SUBSET,
                            .not_a_base = FIFTH_BASE,
                            .bases = EACH_LETTER(DNA_CODE),
                            .sketches = EACH_LETTER(DNA_SKETCH),
                            .symbols = EACH_LETTER(FIRST_BASE),
                            .code_symbols = EACH_SET(FIRST_BASE)},
    [DULSE_ALPHABET_IUPAC] = {.rule = MATCH_OVERLAP,
                              .bases = EACH_LETTER(AS_IT_IS),
                              .sketches = EACH_LETTER(IUPAC_SKETCH),
                              .symbols = EACH_LETTER(IUPAC_SYMBOL),
                              .code_symbols = EACH_SET(FIRST_BASE)},
    [DULSE_ALPHABET_TEXT] = {.rule = MATCH_FOLDED,
                             .sketches = EACH_CLASS(AS_IT_IS),
                             .symbols = EACH_CLASS(CLASS_SYMBOL),
                             .code_symbols = EACH_CLASS(CLASS_SYMBOL)},
    [DULSE_ALPHABET_BYTES] = {.rule = MATCH_EQUAL,
                              .sketches = EACH_CLASS(AS_IT_IS),
                              .symbols = EACH_CLASS(CLASS_SYMBOL),
                              .code_symbols = EACH_CLASS(CLASS_SYMBOL)},
};

const letter_rules *dulse_letter_rules(dulse_alphabet alphabet)
{
    return (unsigned)alphabet <= DULSE_ALPHABET_BYTES ? &all_rules[alphabet] : NULL;
}

void dulse_letter_codes(dulse_alphabet alphabet, uint8_t codes[256])
{
    uint8_t letters[256];
    for (size_t i = 0; i < sizeof letters; i++)
        letters[i] = (uint8_t)i;
    fastest_kernels()->encode(&all_rules[alphabet], letters, sizeof letters, sizeof letters, codes);
}

void dulse_spell_codes(const letter_rules *rules, const uint8_t *codes, size_t count,
                       uint8_t *letters)
{
    for (size_t i = 0; i < count; i++)
        letters[i] =
            codes_are_bases(rules) ? (uint8_t) "-ACMGRSVTWYHKDBN"[codes[i] & ANY] : codes[i];
}
