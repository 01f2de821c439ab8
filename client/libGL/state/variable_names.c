#include "client/libGL/state/variable_names.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_INDEX_DIGITS = 9 };

/* Identifiers and dots, and indices in plain decimal. */
static bool is_plain(const char *name) {
    for (const char *at = name;
         *(at += strspn(at, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_."));) {
        const size_t digits = strspn(at + 1, "0123456789");
        if (*at != '[' || !digits || digits > MAX_INDEX_DIGITS || at[digits + 1] != ']' || (digits > 1 && at[1] == '0'))
            return false;
        at += digits + 2;
    }
    return true;
}

struct tgl_variable_match tgl_variable_find(struct tgl_variables variables, const char *name) {
    struct tgl_variable_match match = {.kind = TGL_MATCH_UNSURE};
    if (!name || !is_plain(name))
        return match;
    match.kind = TGL_MATCH_NONE;
    const size_t length = strlen(name);
    const size_t base = length && name[length - 1] == ']' ? (size_t)(strrchr(name, '[') - name) : 0;
    for (size_t i = 0; i < variables.count; i++) {
        const ProtobufCBinaryData listed = variables.items[i]->name;
        const bool has_suffix = listed.len > 3 && !memcmp(listed.data + listed.len - 3, "[0]", 3);
        const size_t listed_base = listed.len - (has_suffix ? 3 : 0);
        if (listed.len >= length && !memcmp(listed.data, name, length)) {
            if (listed.len == length)
                return (struct tgl_variable_match){TGL_MATCH_WHOLE, i, 0};
            if (listed_base == length)
                return (struct tgl_variable_match){TGL_MATCH_ARRAY, i, 0};
            /* Drivers disagree on the outer name of an array of arrays. A structure is no variable. */
            if (listed.data[length] == '[' && !memchr(listed.data + length, '.', listed.len - length))
                match.kind = TGL_MATCH_UNSURE;
        } else if (base && listed_base == base && !memcmp(listed.data, name, base)) {
            match = (struct tgl_variable_match){TGL_MATCH_ELEMENT, i, strtoul(name + base + 1, NULL, 10)};
            if (!has_suffix && variables.items[i]->size <= 1)
                match.kind = TGL_MATCH_UNSURE;
        }
    }
    return match;
}
