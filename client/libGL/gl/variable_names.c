#include "client/libGL/gl/variable_names.h"

#include "common/util.h"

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

void tgl_variables_release(struct tgl_variables *variables) {
    free(variables->sorted);
    tgl_id_map_clear(&variables->by_location, NULL);
    *variables = (struct tgl_variables){0};
}

/* Compares a listed name with the start of a name followed by a suffix, as far as the latter goes. */
static int compare_start(ProtobufCBinaryData listed, const char *name, size_t length, const char *suffix) {
    const size_t suffix_length = strlen(suffix);
    int order = listed.len && length ? memcmp(listed.data, name, TGL_MIN(listed.len, length)) : 0;
    if (!order && listed.len > length)
        order = memcmp(listed.data + length, suffix, TGL_MIN(listed.len - length, suffix_length));
    return order ? order : -(listed.len < length + suffix_length);
}

static int compare_places(const void *a, const void *b, void *user) {
    Tgl__Variable *const *items = user;
    const ProtobufCBinaryData first = items[*(const uint32_t *)a]->name, second = items[*(const uint32_t *)b]->name;
    const int order = compare_start(first, (const char *)second.data, second.len, "");
    return order ? order : first.len > second.len;
}

/* The place of the first variable in name order that starts so, or -1. */
static ptrdiff_t find_start(const struct tgl_variables *variables, const char *name, size_t length,
                            const char *suffix) {
    size_t low = 0;
    for (size_t high = variables->count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (compare_start(variables->items[variables->sorted[middle]]->name, name, length, suffix) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    const bool is_found =
        low < variables->count && !compare_start(variables->items[variables->sorted[low]]->name, name, length, suffix);
    return is_found ? (ptrdiff_t)variables->sorted[low] : -1;
}

static ptrdiff_t find_exact(const struct tgl_variables *variables, const char *name, size_t length,
                            const char *suffix) {
    const ptrdiff_t place = find_start(variables, name, length, suffix);
    return place >= 0 && variables->items[place]->name.len == length + strlen(suffix) ? place : -1;
}

struct tgl_variable_match tgl_variable_find(struct tgl_variables *variables, const char *name) {
    if (!name || !is_plain(name))
        return (struct tgl_variable_match){.kind = TGL_MATCH_UNSURE};
    if (!variables->sorted) {
        variables->sorted = tgl_checked(calloc(variables->count + 1, sizeof *variables->sorted));
        for (uint32_t i = 0; i < variables->count; i++)
            variables->sorted[i] = i;
        qsort_r(variables->sorted, variables->count, sizeof *variables->sorted, compare_places, variables->items);
    }
    const size_t length = strlen(name);
    ptrdiff_t place;
    if ((place = find_exact(variables, name, length, "")) >= 0)
        return (struct tgl_variable_match){TGL_MATCH_WHOLE, (size_t)place, 0};
    if ((place = find_exact(variables, name, length, "[0]")) >= 0)
        return (struct tgl_variable_match){TGL_MATCH_ARRAY, (size_t)place, 0};
    /* Drivers disagree on the outer name of an array of arrays. A structure is no variable. */
    if ((place = find_start(variables, name, length, "[")) >= 0) {
        const ProtobufCBinaryData listed = variables->items[place]->name;
        if (!memchr(listed.data + length, '.', listed.len - length))
            return (struct tgl_variable_match){.kind = TGL_MATCH_UNSURE};
    }
    const size_t base = length && name[length - 1] == ']' ? (size_t)(strrchr(name, '[') - name) : 0;
    const size_t element = base ? strtoul(name + base + 1, NULL, 10) : 0;
    if (base && (place = find_exact(variables, name, base, "[0]")) >= 0)
        return (struct tgl_variable_match){TGL_MATCH_ELEMENT, (size_t)place, element};
    /* Some drivers list an array without the suffix, and it cannot be told from a scalar if it has one element. */
    if (base && (place = find_exact(variables, name, base, "")) >= 0)
        return (struct tgl_variable_match){variables->items[place]->size > 1 ? TGL_MATCH_ELEMENT : TGL_MATCH_UNSURE,
                                           (size_t)place, element};
    return (struct tgl_variable_match){.kind = TGL_MATCH_NONE};
}

const Tgl__Variable *tgl_variable_at(struct tgl_variables *variables, int32_t location) {
    const bool is_indexed = variables->by_location.count;
    for (size_t i = 0; !is_indexed && i < variables->count; i++) {
        Tgl__Variable *variable = variables->items[i];
        for (size_t element = 0; element < variable->n_locations; element++)
            if (variable->locations[element] >= 0)
                tgl_id_map_put(&variables->by_location, (uint32_t)variable->locations[element] + 1, variable);
    }
    return location >= 0 ? tgl_id_map_get(&variables->by_location, (uint32_t)location + 1) : NULL;
}
