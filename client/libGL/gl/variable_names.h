/* Looks up the name of a shader variable, as GL does where drivers agree. */
#pragma once

#include "common/id_map.h"
#include "proto/telegl.pb-c.h"

struct tgl_variables {
    Tgl__Variable **items;
    size_t count;
    /* Places in `items`, in the order of their names. It is made at the first lookup. */
    uint32_t *sorted;
    struct tgl_id_map by_location; /* Likewise. Its ids count from 1. */
};

void tgl_variables_release(struct tgl_variables *variables);

struct tgl_variable_match {
    enum { TGL_MATCH_NONE, TGL_MATCH_WHOLE, TGL_MATCH_ARRAY, TGL_MATCH_ELEMENT, TGL_MATCH_UNSURE } kind;
    size_t index, element;
};

/* "a[0]" is matched as a whole by "a[0]", as an array by "a", and as an element by "a[2]". */
struct tgl_variable_match tgl_variable_find(struct tgl_variables *variables, const char *name);

/* The variable with an element at that location, or NULL. */
const Tgl__Variable *tgl_variable_at(struct tgl_variables *variables, int32_t location);
