#include "client/libGL/state/mirror.h"

#include "client/libGL/context_state.h"
#include "common/gl/pnames.h"

enum { MAX_EXACT_FLOAT = 1 << 24 };

struct value {
    uint64_t bit; /* 0 for one that is always known. */
    uint32_t count;
    bool is_capability;
    struct {
        GLint integer;
        GLfloat real;
    } parts[];
};

static struct value *find(struct tgl_context *ctx, GLenum pname) {
    return pname ? tgl_id_map_get(&ctx->mirror.values, pname) : NULL;
}

static struct value *find_known(struct tgl_context *ctx, GLenum pname) {
    struct value *value = find(ctx, pname);
    return value && !(value->bit & ctx->mirror.unknown) ? value : NULL;
}

void tgl_mirror_init(struct tgl_context *ctx, const Tgl__ContextInfo *info) {
    for (size_t i = 0; i < info->n_limits; i++) {
        const Tgl__Limit *limit = info->limits[i];
        const size_t count = limit->n_integers, most = tgl_pname_count(limit->pname);
        if (!limit->pname || count != limit->n_floats || (most <= 4 ? count != most : count > most) ||
            find(ctx, limit->pname))
            continue;
        struct value *value = tgl_checked(calloc(1, sizeof *value + count * sizeof value->parts[0]));
        value->count = (uint32_t)count;
        for (size_t part = 0; part < count; part++) {
            value->parts[part].integer = limit->integers[part];
            value->parts[part].real = limit->floats[part];
        }
        tgl_id_map_put(&ctx->mirror.values, limit->pname, value);
    }
    bool is_capability = true;
    for (size_t i = 0; i < TGL_STATE_BITS && tgl_mirrored_pnames[i] != GL_PACK_ALIGNMENT; i++) {
        is_capability &= tgl_mirrored_pnames[i] != GL_ACTIVE_TEXTURE;
        struct value *value = find(ctx, tgl_mirrored_pnames[i]);
        if (value) {
            value->bit = UINT64_C(1) << i;
            value->is_capability = is_capability;
        }
    }
    /* These decide how much of the app's memory is read and written, so they are not the server's to say. */
    for (int mode = 0; mode < 2 * TGL_PIXEL_MODES; mode++)
        tgl_state_store(ctx, tgl_pixel_modes[mode % 2][mode / 2], &(GLint){mode < 2 ? 4 : 0});
    tgl_state_store(ctx, GL_NUM_EXTENSIONS, &(GLint){(GLint)ctx->strings.extension_count});
}

void tgl_mirror_release(struct tgl_mirror *mirror) {
    tgl_id_map_clear(&mirror->values, free);
}

bool tgl_state_exists(struct tgl_context *ctx, GLenum pname) {
    return find(ctx, pname);
}

bool tgl_state_peek(struct tgl_context *ctx, GLenum pname, GLint *value) {
    const struct value *known = find_known(ctx, pname);
    if (known && known->count)
        *value = known->parts[0].integer;
    return known && known->count;
}

GLint tgl_state_integer(struct tgl_context *ctx, GLenum pname, GLint fallback) {
    if (!tgl_state_peek(ctx, pname, &fallback) && find(ctx, pname) && tgl_pname_count(pname) == 1)
        tgl_state_get_integers(ctx, pname, &fallback);
    return fallback;
}

static void store(struct tgl_context *ctx, struct value *value, const GLint *integers) {
    for (uint32_t i = 0; i < value->count; i++) {
        value->parts[i].integer = integers[i];
        value->parts[i].real = (GLfloat)integers[i];
    }
    ctx->mirror.unknown &= ~value->bit;
}

void tgl_state_store(struct tgl_context *ctx, GLenum pname, const GLint *values) {
    struct value *value = find(ctx, pname);
    if (value)
        store(ctx, value, values);
}

void tgl_state_learn(struct tgl_context *ctx, GLenum pname) {
    GLint value = 0;
    tgl_send_GetIntegerv(ctx, pname, &value);
    tgl_state_store(ctx, pname, &value);
}

void tgl_state_drop(struct tgl_context *ctx, GLenum pname) {
    const struct value *value = find(ctx, pname);
    if (value)
        ctx->mirror.unknown |= value->bit;
}

static struct value *find_to_change(struct tgl_context *ctx, GLenum pname) {
    struct value *value = find(ctx, pname);
    if (!value || !value->bit || !tgl_list_executes(ctx, value->bit))
        return NULL;
    ctx->mirror.touched |= value->bit;
    return value;
}

void tgl_state_set(struct tgl_context *ctx, GLenum pname, const GLint *values) {
    struct value *value = find_to_change(ctx, pname);
    if (value)
        store(ctx, value, values);
}

void tgl_state_set_floats(struct tgl_context *ctx, GLenum pname, const GLfloat *values) {
    struct value *value = find_to_change(ctx, pname);
    if (!value)
        return;
    for (uint32_t i = 0; i < value->count; i++)
        value->parts[i].real = values[i];
    ctx->mirror.unknown &= ~value->bit;
}

void tgl_state_forget(struct tgl_context *ctx, GLenum pname) {
    const struct value *value = find_to_change(ctx, pname);
    if (value)
        ctx->mirror.unknown |= value->bit;
}

/* What was never changed cannot be changed back. */
void tgl_state_forget_attributes(struct tgl_context *ctx) {
    const struct value *program = find(ctx, GL_CURRENT_PROGRAM);
    const uint64_t restored = ~(TGL_STATE_QUERIES | (program ? program->bit : 0));
    const uint64_t state = (ctx->mirror.touched | ctx->group->lists.effects) & restored;
    if (tgl_list_executes(ctx, state))
        tgl_lists_forget(ctx, state);
}

static bool answer_part(GLint integer, GLfloat real, GLenum type, void *data, uint32_t i) {
    /* A 64-bit limit may have been cut to fit. */
    const bool is_exact = integer > -MAX_EXACT_FLOAT && integer < MAX_EXACT_FLOAT;
    const bool is_whole = is_exact || (integer != INT32_MAX && integer > 0 && (GLfloat)integer == real);
    switch (type) {
    case GL_INT: ((GLint *)data)[i] = integer; return true;
    case GL_FLOAT: ((GLfloat *)data)[i] = real; return true;
    case GL_BOOL: ((GLboolean *)data)[i] = real != 0; return true;
    case GL_DOUBLE: ((GLdouble *)data)[i] = is_exact ? (GLdouble)real : integer; return is_whole;
    default: ((GLint64 *)data)[i] = integer; return is_whole;
    }
}

bool tgl_state_answer(struct tgl_context *ctx, GLenum pname, GLenum type, void *data) {
    const struct value *value = find_known(ctx, pname);
    if (!value || !data || ctx->in_primitive)
        return false;
    GLuint name;
    const enum tgl_binding_answer binding = tgl_binding_peek(ctx, pname, &name);
    if (binding != TGL_NO_BINDING)
        return binding == TGL_BINDING_KNOWN && answer_part((GLint)name, (GLfloat)name, type, data, 0);
    /* Drivers differ in how they scale a colour to integers. */
    if (pname == GL_COLOR_CLEAR_VALUE && type != GL_FLOAT)
        return false;
    for (uint32_t i = 0; i < value->count; i++)
        if (!answer_part(value->parts[i].integer, value->parts[i].real, type, data, i))
            return false;
    return true;
}

void tgl_state_get_integers(struct tgl_context *ctx, GLenum pname, GLint *data) {
    if (tgl_state_answer(ctx, pname, GL_INT, data))
        return;
    tgl_send_GetIntegerv(ctx, pname, data);
    struct value *value = find(ctx, pname);
    if (!value || !data || ctx->in_primitive || tgl_context_is_lost(ctx))
        return;
    /* An integer does not tell how the driver gives these as other types. */
    const bool is_ambiguous = pname == GL_COLOR_CLEAR_VALUE ||
                              (pname == GL_VIEWPORT && ctx->bindings.viewport_has_fractions) ||
                              (pname == GL_DEPTH_WRITEMASK && (GLuint)*data > GL_TRUE);
    if (value->bit && !is_ambiguous)
        store(ctx, value, data);
    tgl_binding_learn(ctx, pname, (GLuint)*data);
}

void tgl_state_get_floats(struct tgl_context *ctx, GLenum pname, GLfloat *data) {
    if (!tgl_state_answer(ctx, pname, GL_FLOAT, data))
        tgl_send_GetFloatv(ctx, pname, data);
}

GLboolean tgl_state_is_enabled(struct tgl_context *ctx, GLenum cap) {
    struct value *value = ctx->in_primitive ? NULL : find(ctx, cap);
    if (!value || !value->is_capability)
        return tgl_send_IsEnabled(ctx, cap);
    if (value->bit & ctx->mirror.unknown)
        store(ctx, value, &(GLint){tgl_send_IsEnabled(ctx, cap)});
    return value->parts[0].integer != 0;
}

void tgl_state_enable(struct tgl_context *ctx, GLenum cap, bool enabled) {
    const struct value *value = find(ctx, cap);
    if (!value || !value->is_capability) {
        /* Mesa lets glEnable switch the fixed-function arrays too. */
        if (cap < GL_TEXTURE0 && ctx->list.mode != GL_COMPILE)
            tgl_array_enable_capability(ctx, TGL_BOUND, cap, ctx->arrays.texture_unit, enabled);
        return;
    }
    tgl_state_set(ctx, cap, &(GLint){enabled});
    if (cap == GL_PRIMITIVE_RESTART)
        tgl_state_set(ctx, GL_PRIMITIVE_RESTART_NV, &(GLint){enabled});
    if (cap == GL_DEBUG_OUTPUT_SYNCHRONOUS)
        tgl_debug_update(ctx);
}
