#include "server/render/context_info.h"

#include "common/gl/extensions.h"
#include "common/gl/pnames.h"
#include "common/gl/runs.h"
#include "common/util.h"

#include <string.h>

enum { MOST_VALUES = 1024, UNWRITTEN = -0x5A3C5A3C };

static ProtobufCBinaryData bytes_of(const void *text) {
    return (ProtobufCBinaryData){text ? strlen(text) : 0, (uint8_t *)text};
}

static char *carried_extensions(const struct tgl_render_context *context) {
    if (context->version < 30) {
        const char *list = (const char *)tgl_gl.GetString(GL_EXTENSIONS);
        return tgl_extensions_filter(list ? list : "");
    }
    GLint count = 0;
    tgl_gl.GetIntegerv(GL_NUM_EXTENSIONS, &count);
    /* Old apps copy the string into a buffer that is too short, so Mesa's lists the oldest first. That order stays. */
    const char *whole = context->is_core ? NULL : (const char *)tgl_gl.GetString(GL_EXTENSIONS);
    struct tgl_byte_buffer list = {0};
    for (GLint i = 0; !whole && i < count; i++) {
        const ProtobufCBinaryData name = bytes_of(tgl_gl.GetStringi(GL_EXTENSIONS, (GLuint)i));
        tgl_byte_buffer_append(&list, name.data, name.len);
        tgl_byte_buffer_append(&list, " ", 1);
    }
    tgl_byte_buffer_append(&list, "", 1);
    char *carried = tgl_extensions_filter(whole ? whole : tgl_checked(list.bytes));
    free(list.bytes);
    return carried;
}

static void *copy_of(const void *values, size_t count) {
    return memcpy(tgl_checked(malloc(4 * count + 1)), values, 4 * count);
}

static void add_limit(struct tgl_render_context *context, Tgl__ContextInfo *info, GLenum pname) {
    static GLint integers[MOST_VALUES];
    static GLfloat floats[MOST_VALUES];
    size_t count = tgl_pname_count(pname);
    for (size_t i = 0; i < count; i++)
        integers[i] = UNWRITTEN;
    tgl_gl.GetIntegerv(pname, integers);
    if (tgl_gl.GetError() || tgl_context_has(context, pname))
        return;
    tgl_gl.GetFloatv(pname, floats);
    while (count && integers[count - 1] == UNWRITTEN)
        count--;
    Tgl__Limit *limit = info->limits[info->n_limits++] = TGL_NEW(Tgl__Limit);
    tgl__limit__init(limit);
    limit->pname = pname;
    limit->n_integers = limit->n_floats = count;
    limit->integers = copy_of(integers, count);
    limit->floats = copy_of(floats, count);
    tgl_id_map_put_number(&context->pnames, pname, 1);
}

/* In a core context, Mesa reports some fixed-function state that no call can change. */
static bool can_be_set(const struct tgl_render_context *context, GLenum pname, bool is_capability) {
    if (!is_capability)
        return !context->is_core || (pname != GL_MATRIX_MODE && pname != GL_CLIENT_ACTIVE_TEXTURE);
    tgl_gl.IsEnabled(pname);
    return !tgl_gl.GetError();
}

static void add_limits(struct tgl_render_context *context, Tgl__ContextInfo *info) {
    const size_t most = tgl_constant_pname_count + tgl_mirrored_pname_count + TGL_BUFFER_TARGETS + TGL_TEXTURE_TARGETS;
    info->limits = tgl_checked(calloc(most, sizeof(Tgl__Limit *)));
    for (size_t i = 0; i < tgl_constant_pname_count; i++)
        add_limit(context, info, tgl_constant_pnames[i]);
    bool is_capability = true;
    for (size_t i = 0; i < tgl_mirrored_pname_count; i++) {
        is_capability &= tgl_mirrored_pnames[i] != GL_ACTIVE_TEXTURE;
        if (can_be_set(context, tgl_mirrored_pnames[i], is_capability))
            add_limit(context, info, tgl_mirrored_pnames[i]);
    }
    for (size_t i = 0; i < TGL_BUFFER_TARGETS; i++)
        add_limit(context, info, tgl_buffer_targets[i].binding);
    for (size_t i = 0; i < TGL_TEXTURE_TARGETS; i++)
        add_limit(context, info, tgl_texture_targets[i].binding);
}

/* The flags that the app asked for and the real context lacks. */
static void pretend(Tgl__Limit *limit, const Tgl__ContextCreate *request) {
    if (limit->pname == GL_CONTEXT_FLAGS && request->no_error && limit->n_integers)
        limit->floats[0] = (float)(limit->integers[0] |= GL_CONTEXT_FLAG_NO_ERROR_BIT);
    if (limit->pname == GL_CONTEXT_RELEASE_BEHAVIOR && limit->n_integers)
        limit->floats[0] =
            (float)(limit->integers[0] = request->no_flush_on_release ? GL_NONE : GL_CONTEXT_RELEASE_BEHAVIOR_FLUSH);
}

void tgl_context_describe(struct tgl_render_context *context, const Tgl__ContextCreate *request,
                          Tgl__ContextInfo *info) {
    tgl__context_info__init(info);
    context->version = tgl_driver_version();
    context->errors.has_debug_output = true;
    struct tgl_probe probe = tgl_probe_begin(context);
    context->errors.has_debug_output = !tgl_gl.GetError();
    /* Whatever it is called, a context without the one string of extensions behaves as a core one. */
    tgl_gl.GetString(GL_EXTENSIONS);
    context->is_core = tgl_gl.GetError() && !context->is_es;
    context->extensions = carried_extensions(context);
    info->vendor = bytes_of(tgl_gl.GetString(GL_VENDOR));
    info->renderer = bytes_of(tgl_gl.GetString(GL_RENDERER));
    info->version = bytes_of(tgl_gl.GetString(GL_VERSION));
    info->shading_language_version = bytes_of(tgl_gl.GetString(GL_SHADING_LANGUAGE_VERSION));
    info->extensions = bytes_of(context->extensions);
    info->core_profile = context->is_core;
    info->major = context->version / 10;
    info->minor = context->version % 10;
    tgl_gl.GetError();
    add_limits(context, info);
    tgl_probe_end(context, probe);
    for (size_t i = 0; i < info->n_limits; i++)
        pretend(info->limits[i], request);
}

void tgl_context_info_release(Tgl__ContextInfo *info) {
    for (size_t i = 0; i < info->n_limits; i++) {
        free(info->limits[i]->integers);
        free(info->limits[i]->floats);
        free(info->limits[i]);
    }
    free(info->limits);
}
