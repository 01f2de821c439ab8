#include "server/render/session/context_info.h"

#include "common/gl/extensions.h"
#include "common/gl/pnames.h"
#include "common/gl/runs.h"
#include "common/store.h"
#include "common/util.h"
#include "server/render/session/format_info.h"

#include <string.h>

enum { MOST_VALUES = 16384 };

/* The state that the worker may ask of a context, and that protocol 1 reports with it. A client of that protocol takes
 * any other pname in the answer for a constant, so nothing may be added. */
/* clang-format off */
static const uint16_t basic_state[] = {
    /* Capabilities */
    GL_ALPHA_TEST, GL_BLEND, GL_COLOR_LOGIC_OP, GL_COLOR_MATERIAL, GL_CULL_FACE, GL_DEBUG_OUTPUT_SYNCHRONOUS,
    GL_DEPTH_CLAMP, GL_DEPTH_TEST, GL_DITHER, GL_FOG, GL_FRAMEBUFFER_SRGB, GL_LIGHTING, GL_LINE_SMOOTH, GL_MULTISAMPLE,
    GL_NORMALIZE, GL_POLYGON_OFFSET_FILL, GL_PRIMITIVE_RESTART, GL_PRIMITIVE_RESTART_FIXED_INDEX,
    GL_PRIMITIVE_RESTART_NV, GL_PROGRAM_POINT_SIZE, GL_RASTERIZER_DISCARD, GL_SAMPLE_ALPHA_TO_COVERAGE,
    GL_SAMPLE_COVERAGE, GL_SCISSOR_TEST, GL_STENCIL_TEST,
    /* Values */
    GL_ACTIVE_TEXTURE, GL_BLEND_DST_ALPHA, GL_BLEND_DST_RGB, GL_BLEND_EQUATION_ALPHA, GL_BLEND_EQUATION_RGB,
    GL_BLEND_SRC_ALPHA, GL_BLEND_SRC_RGB, GL_COLOR_CLEAR_VALUE, GL_COLOR_WRITEMASK, GL_CULL_FACE_MODE, GL_DEPTH_FUNC,
    GL_DEPTH_WRITEMASK, GL_FRONT_FACE, GL_MATRIX_MODE, GL_PRIMITIVE_RESTART_INDEX, GL_PRIMITIVE_RESTART_INDEX_NV,
    GL_SCISSOR_BOX, GL_VIEWPORT,
    /* Bindings, beside those of the tables below */
    GL_CLIENT_ACTIVE_TEXTURE, GL_CURRENT_PROGRAM, GL_DRAW_FRAMEBUFFER_BINDING, GL_READ_FRAMEBUFFER_BINDING,
    GL_RENDERBUFFER_BINDING, GL_VERTEX_ARRAY_BINDING,
    /* Pixel store */
    GL_PACK_ALIGNMENT, GL_PACK_ROW_LENGTH, GL_PACK_IMAGE_HEIGHT, GL_PACK_SKIP_PIXELS, GL_PACK_SKIP_ROWS,
    GL_PACK_SKIP_IMAGES, GL_PACK_COMPRESSED_BLOCK_WIDTH, GL_PACK_COMPRESSED_BLOCK_HEIGHT,
    GL_PACK_COMPRESSED_BLOCK_DEPTH, GL_PACK_COMPRESSED_BLOCK_SIZE, GL_UNPACK_ALIGNMENT, GL_UNPACK_ROW_LENGTH,
    GL_UNPACK_IMAGE_HEIGHT, GL_UNPACK_SKIP_PIXELS, GL_UNPACK_SKIP_ROWS, GL_UNPACK_SKIP_IMAGES,
    GL_UNPACK_COMPRESSED_BLOCK_WIDTH, GL_UNPACK_COMPRESSED_BLOCK_HEIGHT, GL_UNPACK_COMPRESSED_BLOCK_DEPTH,
    GL_UNPACK_COMPRESSED_BLOCK_SIZE,
};
/* clang-format on */

static ProtobufCBinaryData bytes_of(const void *text) {
    return (ProtobufCBinaryData){text ? strlen(text) : 0, (uint8_t *)text};
}

static char *carried_extensions(const struct tglr_context *context) {
    if (context->driver.version < 30) {
        const char *list = (const char *)tglr_gl.GetString(GL_EXTENSIONS);
        return tgl_extensions_filter(list ? list : "");
    }
    GLint count = 0;
    tglr_gl.GetIntegerv(GL_NUM_EXTENSIONS, &count);
    /* Old apps copy the string into a buffer that is too short, so Mesa's lists the oldest first. That order stays. */
    const char *whole = context->driver.is_core ? NULL : (const char *)tglr_gl.GetString(GL_EXTENSIONS);
    struct tgl_byte_buffer list = {0};
    for (GLint i = 0; !whole && i < count; i++) {
        const ProtobufCBinaryData name = bytes_of(tglr_gl.GetStringi(GL_EXTENSIONS, (GLuint)i));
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

static void append_limit(Tgl__ContextInfo *info, GLenum pname, const GLint *integers, const GLfloat *floats,
                         size_t count) {
    Tgl__Limit *limit = info->limits[info->n_limits++] = TGL_NEW(Tgl__Limit);
    tgl__limit__init(limit);
    limit->pname = pname;
    limit->n_integers = limit->n_floats = count;
    limit->integers = copy_of(integers, count);
    limit->floats = copy_of(floats, count);
}

/* A ContextInfo in the making. */
struct listing {
    Tgl__ContextInfo *info;
    struct tgl_id_map listed;
};

static bool is_new(struct listing *listing, GLenum pname) {
    if (!pname || tgl_id_map_get(&listing->listed, pname))
        return false;
    tgl_id_map_put_number(&listing->listed, pname, 1);
    return true;
}

/* False if the driver does not know the pname. Without a listing, that is all that it finds out. */
static bool add_limit(struct listing *listing, GLenum pname) {
    /* No glGet has more values than a list of formats, whatever tgl_pname_count() knows of the pname. */
    static GLint integers[MOST_VALUES], again[MOST_VALUES];
    static GLfloat floats[MOST_VALUES];
    size_t count = TGL_MIN(tgl_pname_count(pname), MOST_VALUES);
    /* A list may be shorter than its room. Any value can be a result, so two different fills show where it ends. */
    memset(integers, 0, count * sizeof *integers);
    memset(again, 0xFF, count * sizeof *again);
    tglr_gl.GetIntegerv(pname, integers);
    if (tglr_gl.GetError())
        return false;
    if (!listing || !is_new(listing, pname))
        return true;
    tglr_gl.GetIntegerv(pname, again);
    tglr_gl.GetFloatv(pname, floats);
    while (count && !integers[count - 1] && again[count - 1] == -1)
        count--;
    append_limit(listing->info, pname, integers, floats, count);
    return true;
}

static void add_capability(struct listing *listing, GLenum capability) {
    const GLint enabled = tglr_gl.IsEnabled(capability);
    if (tglr_gl.GetError())
        return;
    append_limit(listing->info, capability, &enabled, &(GLfloat){(GLfloat)enabled}, 1);
    listing->info->limits[listing->info->n_limits - 1]->is_capability = true;
}

static void learn(struct tglr_context *context, struct listing *listing, GLenum pname) {
    if (add_limit(listing, pname))
        tgl_id_map_put_number(&context->driver.pnames, pname, 1);
}

/* In a core context, Mesa reports some fixed-function state that no call can change. */
static bool can_be_set(const struct tglr_context *context, GLenum pname, bool is_capability) {
    if (!is_capability)
        return !context->driver.is_core || (pname != GL_MATRIX_MODE && pname != GL_CLIENT_ACTIVE_TEXTURE);
    tglr_gl.IsEnabled(pname);
    return !tglr_gl.GetError();
}

static void add_limits(struct tglr_context *context, const Tgl__ContextCreate *request, Tgl__ContextInfo *info) {
    const size_t most = tgl_constant_pname_count + TGL_COUNT(basic_state) + TGL_BUFFER_TARGETS + TGL_TEXTURE_TARGETS +
                        request->n_pnames + request->n_capabilities;
    info->limits = tgl_checked(calloc(most, sizeof(Tgl__Limit *)));
    struct listing listing = {.info = info};
    for (size_t i = 0; i < tgl_constant_pname_count; i++)
        learn(context, &listing, tgl_constant_pnames[i]);
    const bool has_lists = request->n_pnames || request->n_capabilities;
    bool is_capability = true; /* The table lists those first, up to GL_ACTIVE_TEXTURE. */
    for (size_t i = 0; i < TGL_COUNT(basic_state); i++) {
        is_capability &= basic_state[i] != GL_ACTIVE_TEXTURE;
        if (can_be_set(context, basic_state[i], is_capability))
            learn(context, has_lists ? NULL : &listing, basic_state[i]);
    }
    for (size_t i = 0; i < TGL_BUFFER_TARGETS; i++)
        learn(context, &listing, tgl_buffer_targets[i].binding);
    for (size_t i = 0; i < TGL_TEXTURE_TARGETS; i++)
        learn(context, &listing, tgl_texture_targets[i].binding);
    for (size_t i = 0; i < request->n_capabilities; i++)
        add_capability(&listing, request->capabilities[i]);
    for (size_t i = 0; i < request->n_pnames; i++)
        if (can_be_set(context, request->pnames[i], false))
            add_limit(&listing, request->pnames[i]);
    tgl_id_map_clear(&listing.listed, NULL);
}

/* The app is shown the flags that it asked for, though the real context is made without them. */
static void pretend(Tgl__Limit *limit, const Tgl__ContextCreate *request) {
    if (limit->pname == GL_CONTEXT_FLAGS && request->no_error && limit->n_integers)
        limit->floats[0] = (float)(limit->integers[0] |= GL_CONTEXT_FLAG_NO_ERROR_BIT);
    if (limit->pname == GL_CONTEXT_RELEASE_BEHAVIOR && limit->n_integers)
        limit->floats[0] =
            (float)(limit->integers[0] = request->no_flush_on_release ? GL_NONE : GL_CONTEXT_RELEASE_BEHAVIOR_FLUSH);
}

static void list_state(struct tglr_context *context, const Tgl__ContextCreate *request, Tgl__ContextInfo *info) {
    add_limits(context, request, info);
    for (size_t i = 0; i < info->n_limits; i++)
        pretend(info->limits[i], request);
}

/* The info must have its strings, and no limits yet. */
static void identify(struct tglr_context *context, const Tgl__ContextCreate *request, Tgl__ContextInfo *info) {
    Tgl__ContextCreate unlisted = *request;
    unlisted.n_pnames = unlisted.n_capabilities = 0;
    Tgl__ContextInfo plain = *info;
    list_state(context, &unlisted, &plain);
    uint8_t *packed = tgl_checked(malloc(tgl__context_info__get_packed_size(&plain) + 1));
    const struct tgl_hash hash = tgl_hash_bytes(packed, tgl__context_info__pack(&plain, packed));
    info->identity_low = hash.low;
    info->identity_high = hash.high;
    free(packed);
    tglr_context_info_release(&plain);
}

void tglr_context_describe(struct tglr_context *context, const Tgl__ContextCreate *request, Tgl__ContextInfo *info) {
    tgl__context_info__init(info);
    context->driver.version = tglr_driver_version();
    context->driver.errors.has_debug_output = true;
    struct tglr_probe probe = tglr_probe_begin(&context->driver);
    context->driver.errors.has_debug_output = !tglr_gl.GetError();
    /* Whatever it is called, a context without the one string of extensions behaves as a core one. */
    tglr_gl.GetString(GL_EXTENSIONS);
    context->driver.is_core = tglr_gl.GetError() && !context->driver.is_es;
    context->driver.extensions = carried_extensions(context);
    info->vendor = bytes_of(tglr_gl.GetString(GL_VENDOR));
    info->renderer = bytes_of(tglr_gl.GetString(GL_RENDERER));
    info->version = bytes_of(tglr_gl.GetString(GL_VERSION));
    info->shading_language_version = bytes_of(tglr_gl.GetString(GL_SHADING_LANGUAGE_VERSION));
    info->extensions = bytes_of(context->driver.extensions);
    info->core_profile = context->driver.is_core;
    info->major = context->driver.version / 10;
    info->minor = context->driver.version % 10;
    tglr_gl.GetError();
    if (request->n_pnames || request->n_capabilities) {
        identify(context, request, info);
        tglr_formats_describe(info);
    }
    list_state(context, request, info);
    /* The probe has switched debug output off, which a debug context starts with. */
    for (size_t i = 0; i < info->n_limits; i++)
        if (info->limits[i]->pname == GL_DEBUG_OUTPUT && info->limits[i]->n_integers)
            info->limits[i]->floats[0] = (float)(info->limits[i]->integers[0] = probe.stopped_output);
    tglr_probe_end(&context->driver, probe);
}

void tglr_context_info_release(Tgl__ContextInfo *info) {
    for (size_t i = 0; i < info->n_limits; i++) {
        free(info->limits[i]->integers);
        free(info->limits[i]->floats);
        free(info->limits[i]);
    }
    free(info->limits);
    tglr_formats_release(info);
}
