#include "client/libGL/platform/offer.h"

#include "client/libGL/stream/session.h"
#include "common/gl/extensions.h"

#include <stdatomic.h>
#include <string.h>

bool tgl_version_exists(const Tgl__ContextCreate *request) {
    static const uint32_t last_gl_minor[] = {5, 1, 3, 6}, last_es_minor[] = {1, 0, 2};
    /* A major version of 0 wraps round, and so is refused too. */
    uint32_t index = request->major - 1;
    if (request->es)
        return index < TGL_COUNT(last_es_minor) && request->minor <= last_es_minor[index];
    return index < TGL_COUNT(last_gl_minor) && request->minor <= last_gl_minor[index];
}

bool tgl_version_is_offered(const Tgl__ContextCreate *request) {
    const Tgl__Device *device = tgl_session_device();
    uint32_t version = tgl_version_number(request);
    if (!device)
        return false;
    if (request->es)
        return version <= (request->major == 1 ? device->es1_version : device->es2_version);
    /* A driver may answer a request for 3.1, or for a forward-compatible 3.0, with a core context. */
    if (version == 31 || (version == 30 && request->forward_compatible))
        return version <= TGL_MAX(device->core_version, device->compatibility_version);
    return version <= (request->core_profile ? device->core_version : device->compatibility_version);
}

bool tgl_device_has(const char *egl_extension) {
    const Tgl__Device *device = tgl_session_device();
    return device && tgl_extension_listed(device->egl_extensions, egl_extension);
}

/* Takes over the text. Apps keep these strings for good, so the first one made stays. */
static const char *keep(char *_Atomic *cache, char *text) {
    char *kept = NULL;
    if (atomic_compare_exchange_strong(cache, &kept, tgl_checked(text)))
        return text;
    free(text);
    return kept;
}

const char *tgl_device_renderer(void) {
    static char *_Atomic cache;
    const Tgl__Device *device = tgl_session_device();
    char *text;
    if (cache || !device)
        return cache;
    return keep(&cache, asprintf(&text, "TeleGL (%s)", device->renderer) < 0 ? NULL : text);
}

const char *tgl_device_vendor(void) {
    static char *_Atomic cache;
    const Tgl__Device *device = tgl_session_device();
    return cache || !device ? cache : keep(&cache, strdup(device->vendor));
}

const char *tgl_extensions_offered(const struct tgl_extension_offer *offers, size_t count, char *_Atomic *cache) {
    if (*cache)
        return *cache;
    char *text = NULL;
    size_t size;
    FILE *stream = tgl_checked(open_memstream(&text, &size));
    for (size_t i = 0; i < count; i++)
        if (!offers[i].needs || tgl_device_has(offers[i].needs))
            fprintf(stream, "%s ", offers[i].names);
    fclose(stream);
    return keep(cache, text);
}

void *tgl_function_find(const struct tgl_named_function *functions, size_t count, const char *name) {
    for (size_t i = 0; i < count; i++)
        if (strcmp(functions[i].name, name) == 0)
            return (void *)functions[i].address;
    return NULL;
}
