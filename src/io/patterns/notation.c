#include "io/patterns/notation.h"

#include <ctype.h>
#include <strings.h>

enum {
    SHORTEST_INDEX = 6,
    LONGEST_INDEX = 12,
    SHORTEST_CELL_BARCODE = 8,
    LONGEST_LABEL = 10,
    LONGEST_MODIFICATION = 24
};

/* ---- Modifications ---- */

/* What a modification adds to the letters, if not a base. */
enum {
    NO_BASE = 0,
    UNKNOWN = '?'
};

/* Dyes, quenchers, linkers and spacers, by how their names start. */
static const char *const labels[] = {
    "fam",  "hex",  "tet",   "joe",   "vic",  "ned",   "rox",  "tam",    "cy3",    "cy5",
    "atto", "alex", "bhq",   "bbq",   "iabk", "iabrq", "mgb",  "nfq",    "qsy",    "zen",
    "tao",  "pho",  "bio",   "btn",   "amc",  "amin",  "thi",  "dabcyl", "spacer", "spc",
    "sp9",  "sp18", "pcsp",  "pcbio", "ammc", "ammo",  "rapp", "acryd",  "azide",  "dbco",
    "dign", "chol", "texrd", "tye",   "ird",  "yak",   "max",  "sun",    NULL};

/* IDT's bases whose names do not end in dT, rA or the like. An abasic site takes a position. */
static const struct {
    const char *name;
    char base;
} named_bases[] = {{"deoxyI", 'I'}, {"deoxyU", 'U'}, {"2FA", 'A'},    {"2FC", 'C'},
                   {"2FG", 'G'},    {"2FU", 'U'},    {"FluorT", 'T'}, {"AmMC6T", 'T'},
                   {"2AmPr", 'A'},  {"6diPr", 'A'},  {"dSp", 'N'},    {"5NitInd", 'N'}};

static bool is_label(span name)
{
    name = drop_front(name, min_size(strspn(name.text, "0123456789-"), name.length));
    if (name.length > LONGEST_LABEL) return false;
    if (spells(name, "P") || spells(name, "OH")) return true; /* a phosphate, or none */
    for (const char *const *l = labels; *l; l++) {
        if (strlen(*l) <= name.length && strncasecmp(name.text, *l, strlen(*l)) == 0) return true;
    }
    return false;
}

/* An inverted base only blocks an end, and pairs with nothing. */
static char base_named(span name)
{
    for (size_t i = 0; i < sizeof named_bases / sizeof *named_bases; i++) {
        if (spells(name, named_bases[i].name)) return named_bases[i].base;
    }
    if (name.length < 2) return UNKNOWN;
    if (strncasecmp(name.text, "inv", 3) == 0) return NO_BASE;
    const char *end = name.text + name.length;
    const bool has_sugar = is_among(end[-2], name.length == 2 ? "drmf+" : "dr");
    if (has_sugar && is_among(end[-1], "ACGTUI")) return end[-1];
    return is_label(name) ? NO_BASE : UNKNOWN;
}

typedef struct modification {
    size_t length; /* as typed; 0 if there is none that is known */
    char base;
    bool is_guess;
} modification;

/* IDT starts each name with its place: 5, 3 or i for inside. One that is unknown is taken for a
 * label at an end, but inside it might stand for a base. */
static modification modification_in_slashes(span name)
{
    modification m = {name.length + 2, UNKNOWN, false};
    if (is_among(name.text[0], "53i"))
        m.base = base_named(drop_front(name, 1));
    else if (is_label(name))
        m.base = NO_BASE;
    m.is_guess = m.base == UNKNOWN && is_among(name.text[0], "53") && name.length > 2;
    if (m.is_guess) m.base = NO_BASE;
    return m;
}

/* Such as /5Phos/ or [Btn], at the front of the span. */
static modification modification_at(span rest)
{
    const modification none = {0};
    if (rest.length < 3 || !is_among(*rest.text, "/[(")) return none;
    const int closing = *rest.text == '/' ? '/' : *rest.text == '[' ? ']' : ')';
    const char *end =
        memchr(rest.text + 1, closing, min_size(rest.length - 1, LONGEST_MODIFICATION));
    if (!end || end == rest.text + 1) return none;
    const span name = {rest.text + 1, (size_t)(end - rest.text) - 1};
    modification m = {name.length + 2, 'I', false};
    if (closing == '/')
        m = modification_in_slashes(name);
    else if (!spells(name, "I"))
        m.base = base_named(name);
    return m.base == UNKNOWN ? none : m;
}

static bool has_unknown_label(span rest)
{
    while (rest.length > 0) {
        const modification m = modification_at(rest);
        if (m.is_guess) return true;
        rest = drop_front(rest, max_size(m.length, 1));
    }
    return false;
}

/* ---- The ends ---- */

/* Papers set labels off with dashes, as in 6-FAM-ACGT-MGB-NFQ. */
static span without_front_labels(span s)
{
    for (;;) {
        const modification m = modification_at(s);
        if (m.length > 0 && m.base == NO_BASE) {
            s = drop_front(s, m.length + (m.length < s.length && s.text[m.length] == '-'));
            continue;
        }
        const size_t start = min_size(strspn(s.text, "0123456789-"), s.length);
        const char *dash = memchr(s.text + start, '-', s.length - start);
        if (!dash || !is_label((span){s.text, (size_t)(dash - s.text)})) return s;
        s = drop_front(s, (size_t)(dash - s.text) + 1);
    }
}

static span without_back_labels(span s)
{
    for (size_t length = 1; length < s.length && length <= LONGEST_MODIFICATION; length++) {
        const span tail = drop_front(s, s.length - length);
        const modification m = modification_at(tail);
        const bool is_enclosed = m.length == length && m.base == NO_BASE;
        if (!is_enclosed &&
            !(*tail.text == '-' && is_label(tail) && isalnum((uint8_t)s.text[s.length - 1])))
            continue;
        s.length -= length;
        if (is_enclosed && s.text[s.length - 1] == '-') s.length--;
        length = 0;
    }
    return s;
}

span without_front_notation(span typed)
{
    /* The 5 of 5-FAM is a mark or part of the label, to the same effect. */
    return without_front_labels(without_five_prime(typed));
}

span without_back_notation(span typed)
{
    return without_back_labels(without_three_prime(typed));
}

/* Tools that merge samples add further numbers, as in -1_2. */
span barcode_suffix(span typed)
{
    size_t start = typed.length;
    if (start == 0 || !isdigit((uint8_t)typed.text[start - 1])) return (span){"", 0};
    while (start > 0 && is_among(typed.text[start - 1], "0123456789-_"))
        start--;
    const bool follows_barcode = typed.text[start] == '-' && start >= SHORTEST_CELL_BARCODE &&
                                 count_iupac_codes(typed.text, start) == start;
    return follows_barcode ? drop_front(typed, start) : (span){"", 0};
}

bool is_index_pair(span typed, char joint)
{
    const size_t first = count_iupac_codes(typed.text, typed.length);
    if (first == typed.length || typed.text[first] != joint) return false;
    const span second = span_trim(drop_front(typed, first + 1));
    return min_size(first, second.length) >= SHORTEST_INDEX &&
           max_size(first, second.length) <= LONGEST_INDEX &&
           count_iupac_codes(second.text, second.length) == second.length;
}

static bool has_equal_halves(span typed, char joint)
{
    return typed.length % 2 == 1 && typed.text[typed.length / 2] == joint &&
           is_index_pair(typed, joint);
}

/* ---- The letters ---- */

/* Leaves out spacing, modifications, the * of a phosphorothioate bond and the + of a locked base.
 */
static size_t copy_bases(span rest, char *letters)
{
    size_t length = 0;
    for (rest = span_trim(rest); rest.length > 0;) {
        const modification m = modification_at(rest);
        if (m.length > 0) {
            if (m.base != NO_BASE) letters[length++] = m.base;
            rest = span_trim(drop_front(rest, m.length));
            continue;
        }
        const char letter = *rest.text;
        rest = without_front_spacing(drop_front(rest, 1));
        const bool is_bond = letter == '*' && rest.length > 0 && *rest.text != '*';
        const bool is_lock = letter == '+' && rest.length > 0 && is_iupac_code(*rest.text);
        if (!is_bond && !is_lock) letters[length++] = letter;
    }
    return length;
}

static bool is_prefix_at(const char *letters, size_t length, size_t i)
{
    return i + 1 < length && is_among(letters[i], "rmdf") && isupper((uint8_t)letters[i + 1]);
}

static void read_prefixes(char *letters, spelling *s)
{
    bool side_by_side = false, has_prefix = false, has_other_lower_case = false;
    for (size_t i = 0; i < s->length; i++) {
        if (letters[i] < 'a') continue;
        const bool is_prefix = is_prefix_at(letters, s->length, i);
        side_by_side |= is_prefix && is_prefix_at(letters, s->length, i + 2);
        has_prefix |= is_prefix;
        has_other_lower_case |= !is_prefix;
    }
    if (!side_by_side) {
        if (has_prefix && !has_other_lower_case) s->doubts |= DOUBT_LONE_PREFIX;
        return;
    }
    size_t kept = 0;
    for (size_t i = 0; i < s->length; i++) {
        if (!is_prefix_at(letters, s->length, i)) letters[kept++] = letters[i];
    }
    s->length = kept;
    s->doubts |= DOUBT_PREFIXES;
}

/* In a word or a peptide, an I stays what it is. */
static void read_inosine(char *letters, spelling *s)
{
    size_t bases = 0, inosines = 0;
    for (size_t i = 0; i < s->length; i++) {
        const bool is_inosine = (letters[i] | 0x20) == 'i';
        if (!is_inosine && !is_iupac_code(letters[i])) return;
        inosines += is_inosine;
        bases += is_among(letters[i], "ACGTUacgtu");
    }
    if (inosines == 0 || bases < 4 || 2 * bases < s->length - inosines) return;
    for (size_t i = 0; i < s->length; i++) {
        if ((letters[i] | 0x20) == 'i') letters[i] = 'N';
    }
    s->doubts |= DOUBT_INOSINE;
}

spelling spell_oligo(span typed, char *letters)
{
    typed.length -= barcode_suffix(typed).length;
    spelling s = {typed.length, 0};
    const bool is_plain = are_plain_bases(typed.text, typed.length);
    const bool has_notation = !is_plain && count_iupac_codes(typed.text, s.length) < s.length;
    typed = has_notation ? span_trim(typed) : typed;
    /* Illumina writes a sample's two indexes with a + between them. That is no locked base. */
    if (!has_notation || has_equal_halves(typed, '+')) {
        s.length = typed.length;
        if (s.length > 0) memcpy(letters, typed.text, s.length);
        if (!is_plain) read_prefixes(letters, &s);
        return s;
    }
    if (has_equal_halves(typed, ' ')) s.doubts |= DOUBT_SPACE;
    if (has_unknown_label(typed)) s.doubts |= DOUBT_LABEL;
    if (is_index_pair(typed, '+')) s.doubts |= DOUBT_PLUS;
    const span unmarked = without_three_prime(without_five_prime(typed));
    span core = without_back_labels(without_front_labels(unmarked));
    /* A bond may join a base to a label. */
    const char *const end = unmarked.text + unmarked.length;
    if (core.length > 0 && core.text + core.length < end && core.text[core.length - 1] == '*')
        core.length--;
    s.length = copy_bases(core, letters);
    read_prefixes(letters, &s);
    read_inosine(letters, &s);
    return s;
}
