#include "core/alphabet.h"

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

#define LOW_FOUR_BITS {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15,  \
                       0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}
/* clang-format on */

/* Under `dna` the empty set would lie within every pattern letter, so it gets a fifth base. A
 * pattern letter that matches an ambiguous text letter allows its first base too, which is all
 * that the sketch keeps. N keeps none, so that the gaps in an assembly cost no verification. */
#define FIFTH_BASE 16
#define DNA_CODE(set) ((set) ? (set) : FIFTH_BASE)
#define DNA_SKETCH(set) ((set) == ANY ? ANY : ANY & ~((set) & -(set)))

#define IUPAC_CODE(set) (set)
#define IUPAC_SKETCH(set) (ANY & ~(set))

static const letter_rules all_rules[] = {
    [DULSE_ALPHABET_DNA] = {MATCH_SUBSET, FIFTH_BASE, EACH_LETTER(DNA_CODE),
                            EACH_LETTER(DNA_SKETCH)},
    [DULSE_ALPHABET_IUPAC] = {MATCH_OVERLAP, 0, EACH_LETTER(IUPAC_CODE), EACH_LETTER(IUPAC_SKETCH)},
    [DULSE_ALPHABET_TEXT] = {.rule = MATCH_FOLDED, .sketches = LOW_FOUR_BITS},
    [DULSE_ALPHABET_BYTES] = {.rule = MATCH_EQUAL, .sketches = LOW_FOUR_BITS},
};

const letter_rules *dulse_letter_rules(dulse_alphabet alphabet)
{
    return (unsigned)alphabet <= DULSE_ALPHABET_BYTES ? &all_rules[alphabet] : NULL;
}
