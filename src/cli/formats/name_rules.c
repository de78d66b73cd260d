#include "cli/formats/name_rules.h"

enum {
    HASH_DIGITS = 16
};

const name_rule any_name = {.if_empty = "*", .escape = "\\x"};

static char *put_hex(char *to, uint64_t number, int digits)
{
    while (digits-- > 0)
        *to++ = "0123456789ABCDEF"[number >> 4 * digits & 15];
    return to;
}

/* FNV-1a. */
static uint64_t hash_of(span name)
{
    uint64_t hash = 0xCBF29CE484222325;
    for (size_t i = 0; i < name.length; i++)
        hash = (hash ^ (uint8_t)name.text[i]) * 0x100000001B3;
    return hash;
}

static bool starts_badly(span name, const name_rule *rule)
{
    for (const char *const *start = rule->forbidden_starts; *start; start++) {
        const size_t length = strlen(*start);
        if (length <= name.length && memcmp(name.text, *start, length) == 0) return true;
    }
    return false;
}

static bool is_forbidden(uint8_t byte, const name_rule *rule)
{
    return byte > 0x7F ? rule->ascii_only : byte < ' ' || byte == 0x7F || rule->forbidden[byte];
}

char *put_name(char *to, span name, const name_rule *rule)
{
    if (name.length == 0) return put_string(to, rule->if_empty);
    char *at = to;
    for (size_t i = 0; i < name.length; i++) {
        const uint8_t byte = (uint8_t)name.text[i];
        if (is_forbidden(byte, rule) || (i == 0 && starts_badly(name, rule)))
            at = put_hex(put_string(at, rule->escape), byte, 2);
        else
            *at++ = name.text[i];
    }
    if (rule->longest == 0 || (size_t)(at - to) <= rule->longest) return at;

    /* The hash tells apart names that differ only in the part cut off. */
    at = to + rule->longest - HASH_DIGITS - 1;
    *at++ = '~';
    return put_hex(at, hash_of(name), HASH_DIGITS);
}

bool append_name(buffer *to, const char *name, const name_rule *rule)
{
    const span whole = {name, strlen(name)};
    if (!buffer_reserve(to, name_room(whole))) return false;
    buffer_set_end(to, put_name(buffer_end(to), whole, rule));
    return true;
}
