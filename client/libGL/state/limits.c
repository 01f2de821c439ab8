#include "client/libGL/state/limits.h"

#include "common/gl/pnames.h"

enum { MAX_EXACT_FLOAT = 1 << 24, MAX_FIXED_COUNT = 16 };

struct tgl_limits {
    struct tgl_id_map values, capabilities, formats;
};

static void add(struct tgl_id_map *map, const Tgl__Limit *limit) {
    /* Lists of formats have any length up to their bound. All else has its exact count. */
    const size_t count = limit->n_integers, most = tgl_pname_count(limit->pname);
    if (!limit->pname || count != limit->n_floats || (most <= MAX_FIXED_COUNT ? count != most : count > most) ||
        tgl_id_map_get(map, limit->pname))
        return;
    struct tgl_initial_value *value = tgl_checked(calloc(1, sizeof *value + count * sizeof value->parts[0]));
    value->count = (uint32_t)count;
    for (size_t part = 0; part < count; part++) {
        value->parts[part].integer = limit->integers[part];
        value->parts[part].real = limit->floats[part];
    }
    tgl_id_map_put(map, limit->pname, value);
}

/* 0 for what are not two enums. */
static uint32_t format_id(GLenum target, GLenum format) {
    return (target | format) <= UINT16_MAX ? target << 16 | format : 0;
}

static void add_format(struct tgl_id_map *map, const Tgl__FormatAnswer *answer) {
    const uint32_t id = format_id(answer->target, answer->format);
    if (!id || tgl_id_map_get(map, id))
        return;
    struct tgl_initial_value *value = tgl_checked(calloc(1, sizeof *value + answer->n_values * sizeof value->parts[0]));
    for (; value->count < answer->n_values; value->count++)
        value->parts[value->count].integer = answer->values[value->count];
    tgl_id_map_put(map, id, value);
}

struct tgl_limits *tgl_limits_new(const Tgl__ContextInfo *info, GLuint extension_count) {
    struct tgl_limits *limits = TGL_NEW(struct tgl_limits);
    for (size_t i = 0; i < info->n_limits; i++)
        add(info->limits[i]->is_capability ? &limits->capabilities : &limits->values, info->limits[i]);
    for (size_t i = 0; i < info->n_formats; i++)
        add_format(&limits->formats, info->formats[i]);
    for (size_t i = 0; i < tgl_constant_pname_count; i++) {
        struct tgl_initial_value *value = tgl_id_map_get(&limits->values, tgl_constant_pnames[i]);
        if (value)
            value->is_constant = true;
        /* The app sees only the extensions that both ends carry. */
        if (value && tgl_constant_pnames[i] == GL_NUM_EXTENSIONS)
            value->parts[0].real = (GLfloat)(value->parts[0].integer = (GLint)extension_count);
    }
    return limits;
}

void tgl_limits_free(struct tgl_limits *limits) {
    tgl_id_map_clear(&limits->values, free);
    tgl_id_map_clear(&limits->capabilities, free);
    tgl_id_map_clear(&limits->formats, free);
    free(limits);
}

const struct tgl_initial_value *tgl_initial_value(const struct tgl_context *ctx, GLenum pname) {
    return pname ? tgl_id_map_get(&ctx->limits->values, pname) : NULL;
}

const struct tgl_initial_value *tgl_initial_capability(const struct tgl_context *ctx, GLenum capability) {
    return capability ? tgl_id_map_get(&ctx->limits->capabilities, capability) : NULL;
}

GLint tgl_limit(const struct tgl_context *ctx, GLenum pname, GLint fallback) {
    const struct tgl_initial_value *value = tgl_initial_value(ctx, pname);
    return value && value->count ? value->parts[0].integer : fallback;
}

void tgl_value_store(void *data, GLenum type, unsigned index, double value) {
    switch (type) {
    case GL_BOOL: ((GLboolean *)data)[index] = value != 0; break;
    case GL_INT: ((GLint *)data)[index] = (GLint)(int64_t)value; break;
    case GL_INT64_ARB: ((GLint64 *)data)[index] = (GLint64)value; break;
    case GL_FLOAT: ((GLfloat *)data)[index] = (GLfloat)value; break;
    default: ((GLdouble *)data)[index] = value;
    }
}

bool tgl_limit_get(const struct tgl_context *ctx, GLenum pname, GLenum type, void *data) {
    const struct tgl_initial_value *value = tgl_initial_value(ctx, pname);
    if (!value || !value->is_constant)
        return false;
    for (uint32_t i = 0; i < value->count; i++) {
        const GLint integer = value->parts[i].integer;
        const GLfloat real = value->parts[i].real;
        /* The context came with 32-bit integers and floats. A wider type needs one of the two to be the whole truth. */
        const bool float_is_exact = integer > -MAX_EXACT_FLOAT && integer < MAX_EXACT_FLOAT;
        const bool integer_is_exact = integer > 0 && integer != INT32_MAX && (GLfloat)integer == real;
        if ((type == GL_DOUBLE || type == GL_INT64_ARB) && !float_is_exact && !integer_is_exact)
            return false;
        const bool uses_float = type == GL_FLOAT || type == GL_BOOL || (type == GL_DOUBLE && float_is_exact);
        tgl_value_store(data, type, i, uses_float ? (double)real : (double)integer);
    }
    return true;
}

static const struct tgl_initial_value *find_format(const struct tgl_context *ctx, GLenum target, GLenum format) {
    const uint32_t id = format_id(target, format);
    return id ? tgl_id_map_get(&ctx->limits->formats, id) : NULL;
}

bool tgl_sample_counts_get(const struct tgl_context *ctx, GLenum target, GLenum format, GLenum pname, GLsizei room,
                           GLint *values) {
    const struct tgl_initial_value *samples = target == GL_RENDERBUFFER ? find_format(ctx, target, format) : NULL;
    if (!samples || room <= 0 || !values || (pname != GL_SAMPLES && pname != GL_NUM_SAMPLE_COUNTS))
        return false;
    if (pname == GL_NUM_SAMPLE_COUNTS)
        *values = (GLint)samples->count;
    for (uint32_t i = 0; pname == GL_SAMPLES && i < TGL_MIN(samples->count, (uint32_t)room); i++)
        values[i] = samples->parts[i].integer;
    /* Drivers differ in what they write for a format without samples. */
    return samples->count || pname == GL_NUM_SAMPLE_COUNTS;
}

bool tgl_precision_get(const struct tgl_context *ctx, GLenum stage, GLenum format, GLint *range, GLint *precision) {
    const struct tgl_initial_value *value = stage != GL_RENDERBUFFER ? find_format(ctx, stage, format) : NULL;
    if (!value || value->count != 3 || !range || !precision)
        return false;
    range[0] = value->parts[0].integer;
    range[1] = value->parts[1].integer;
    *precision = value->parts[2].integer;
    return true;
}
