/* What the server's device offers, as GLX and EGL both need to tell it. */
#pragma once

#include "proto/telegl.pb-c.h"

#include <stdbool.h>

/* Whether Khronos defines the version that the request names, for its API. */
bool tgl_version_exists(const Tgl__ContextCreate *request);

/* Whether the device reaches it. This saves a round trip for each version that a toolkit tries in vain. */
bool tgl_version_is_offered(const Tgl__ContextCreate *request);

static inline uint32_t tgl_version_number(const Tgl__ContextCreate *request) {
    return request->major * 10 + request->minor;
}

/* Whether the server's own EGL has that extension. */
bool tgl_device_has(const char *egl_extension);

/* The same text as GL_RENDERER and GL_VENDOR. NULL without a server. */
const char *tgl_device_renderer(void);
const char *tgl_device_vendor(void);

struct tgl_extension_offer {
    const char *names; /* Separated by spaces. */
    const char *needs; /* An extension of the server's EGL, or NULL. */
};

/* The names of the offers that hold, each followed by a space. It is made once, and kept in `cache`. */
const char *tgl_extensions_offered(const struct tgl_extension_offer *offers, size_t count, char *_Atomic *cache);

struct tgl_named_function {
    const char *name;
    void (*address)(void);
};

#define TGL_FUNCTION(name) TGL_FUNCTION_ALIAS(name, name)
#define TGL_FUNCTION_ALIAS(name, function)                                                                             \
    { #name, (void (*)(void))(function) }

void *tgl_function_find(const struct tgl_named_function *functions, size_t count, const char *name);
