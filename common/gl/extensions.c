#include "common/gl/extensions.h"

#include "common/util.h"

#include <string.h>

bool tgl_extension_listed(const char *list, const char *name) {
    const size_t length = strlen(name);
    for (const char *at = list; (at = strstr(at, name)); at += length)
        if ((at == list || at[-1] == ' ') && (at[length] == ' ' || !at[length]))
            return true;
    return false;
}

static int compare_names(const void *name, const void *entry) {
    return strcmp(name, *(const char *const *)entry);
}

char *tgl_extensions_filter(const char *list) {
    char *words = tgl_checked(strdup(list)), *rest = NULL;
    char *kept = tgl_checked(calloc(strlen(list) + 2, 1)), *end = kept;
    for (char *name = strtok_r(words, " ", &rest); name; name = strtok_r(NULL, " ", &rest))
        if (bsearch(name, tgl_carried_extensions, tgl_carried_extension_count, sizeof(char *), compare_names))
            end = stpcpy(stpcpy(end, name), " ");
    free(words);
    return kept;
}
