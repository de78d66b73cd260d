#include <math.h>

#include "core/plan/grouping.h"

#define SPACES_IN_PROSE 0.08 /* the least share */

text_model dulse_guess_text_model(const dulse_patterns *patterns)
{
    if (codes_are_bases(patterns->rules))
        return (text_model){costs.genome_alphabet, costs.genome_alphabet};
    unsigned counts[CLASS_COUNT] = {0};
    double pairs = 0, equal_pairs = 0, spaces = 0, seen = 0;
    for (size_t id = 0; id < 2 * pattern_count(patterns) && seen < 1000; id += 2) {
        if (is_unexpanded(patterns, id)) continue;
        const needle n = needle_at(patterns, id);
        for (size_t i = 0; i < min_size(n.length, 500); i++) {
            equal_pairs += counts[class_of(n.codes[i])]++;
            spaces += n.codes[i] == ' ';
            pairs += seen++;
        }
    }
    const double letters = fmin(fmax(0.85 * (pairs + 8) / (equal_pairs + 1), 1.5), 10);
    return (text_model){
        letters, spaces > SPACES_IN_PROSE * seen ? fmin(letters, costs.prose_alphabet) : letters};
}
