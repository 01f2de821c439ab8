#include "client/libGL/state/setters.h"

#include "client/libGL/state/asked_state.h"
#include "client/libGL/state/calls.h"
#include "client/libGL/state/limits.h"

const double *tgl_parameter_values_for(struct tgl_state_cell cell, struct tgl_parameter_values given,
                                       double values[4]) {
    /* Integers are scaled into a colour, each driver in its own way. */
    if (!cell.row || !given.values || (cell.row->count > 1 && !given.is_vector) ||
        (given.type != GL_FLOAT && cell.row->type == TGL_NORMALIZED))
        return NULL;
    for (unsigned i = 0; i < cell.row->count; i++)
        values[i] = given.type == GL_FLOAT ? (double)((const GLfloat *)given.values)[i]
                                           : (double)((const GLint *)given.values)[i];
    return values;
}

static void set_parameter(struct tgl_context *ctx, struct tgl_state_cell cell, struct tgl_parameter_values given) {
    double values[4];
    if (tgl_cell_set(ctx, cell, tgl_parameter_values_for(cell, given, values)))
        tgl_call_is_valid(ctx);
}

void tgl_state_set_named(struct tgl_context *ctx, enum tgl_state_setter setter, GLenum pname,
                         struct tgl_parameter_values given) {
    tgl_asked_state_forget_one(ctx, pname);
    const struct tgl_state_cell cell = tgl_state_find(ctx, pname);
    if (cell.row && cell.row->setter == setter)
        set_parameter(ctx, cell, given);
}

struct tgl_state_cell tgl_environment_cell(struct tgl_context *ctx, GLenum target, GLenum pname) {
    return target == GL_TEXTURE_ENV ? tgl_state_find_in(ctx, TGL_PER_TEXTURE_ENVIRONMENT, pname, 0)
                                    : (struct tgl_state_cell){0};
}

void tgl_state_set_environment(struct tgl_context *ctx, GLenum target, GLenum pname,
                               struct tgl_parameter_values given) {
    set_parameter(ctx, tgl_environment_cell(ctx, target, pname), given);
}

/* Makes the other capability unknown, unless it has that value already. */
static void may_also_set(struct tgl_context *ctx, GLenum other, bool is_enabled) {
    GLint value;
    if (!tgl_state_peek(ctx, other, &value) || value != is_enabled)
        TGL_FORGET(ctx, other);
}

/* Some capabilities share their state with others, on some drivers. */
static void follow_aliases(struct tgl_context *ctx, GLenum capability, bool is_enabled) {
    switch (capability) {
    case GL_PRIMITIVE_RESTART: may_also_set(ctx, GL_PRIMITIVE_RESTART_NV, is_enabled); break;
    case GL_PRIMITIVE_RESTART_NV: may_also_set(ctx, GL_PRIMITIVE_RESTART, is_enabled); break;
    case GL_DEPTH_CLAMP_NEAR_AMD:
    case GL_DEPTH_CLAMP_FAR_AMD: TGL_FORGET(ctx, GL_DEPTH_CLAMP); break;
    case GL_SAMPLE_COVERAGE_INVERT: TGL_FORGET(ctx, capability); break; /* Mesa takes it for a capability. */
    case GL_TEXTURE_GEN_STR_OES: TGL_FORGET(ctx, GL_TEXTURE_GEN_S, GL_TEXTURE_GEN_T, GL_TEXTURE_GEN_R); break;
    case GL_RASTER_POSITION_UNCLIPPED_IBM: ctx->may_unclip_raster_position |= is_enabled; break;
    case GL_COLOR_MATERIAL: tgl_state_forget_scope(ctx, TGL_PER_MATERIAL_FACE); break;
    case GL_DEBUG_OUTPUT_SYNCHRONOUS: ctx->stream.needs_epilogue = true; break;
    default: break;
    }
}

bool tgl_state_enable(struct tgl_context *ctx, GLenum capability, bool is_enabled) {
    follow_aliases(ctx, capability, is_enabled);
    tgl_asked_state_forget_one(ctx, capability);
    const struct tgl_state_cell cell = tgl_state_find(ctx, capability);
    if (!cell.row || cell.row->type != TGL_CAPABILITY)
        return false;
    /* NV_primitive_restart is switched by glEnableClientState, and only some drivers let glEnable do so too. */
    if (tgl_cell_set(ctx, cell, capability == GL_PRIMITIVE_RESTART_NV ? NULL : &(double){is_enabled}))
        tgl_call_is_valid(ctx);
    return true;
}

void tgl_state_set_blend_factors(struct tgl_context *ctx, GLenum source, GLenum destination, GLenum source_alpha,
                                 GLenum destination_alpha) {
    TGL_SET(ctx, GL_BLEND_SRC_RGB, source, GL_BLEND_DST_RGB, destination, GL_BLEND_SRC_ALPHA, source_alpha,
            GL_BLEND_DST_ALPHA, destination_alpha, GL_BLEND_SRC, source, GL_BLEND_DST, destination);
}

void tgl_state_set_clear_depth(struct tgl_context *ctx, GLdouble depth) {
    /* Mesa keeps a double, but only a float in a display list. */
    TGL_SET_IF(ctx, !ctx->is_replaying || (GLfloat)depth == depth, GL_DEPTH_CLEAR_VALUE, depth);
}

void tgl_state_set_viewport(struct tgl_context *ctx, GLint x, GLint y, GLsizei width, GLsizei height) {
    const struct tgl_initial_value *most = tgl_initial_value(ctx, GL_MAX_VIEWPORT_DIMS);
    /* The corner is clamped to bounds that are at least twice these. */
    const bool is_unclamped = most && width >= 0 && height >= 0 && TGL_MAX(llabs(x), width) <= most->parts[0].integer &&
                              TGL_MAX(llabs(y), height) <= most->parts[1].integer;
    TGL_SET_IF(ctx, is_unclamped, GL_VIEWPORT, x, y, width, height);
}

void tgl_state_set_line_width(struct tgl_context *ctx, GLfloat width) {
    const bool has_wide_lines = !(tgl_limit(ctx, GL_CONTEXT_FLAGS, 0) & GL_CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT);
    TGL_SET_IF(ctx, width <= 1 || has_wide_lines, GL_LINE_WIDTH, width);
}

void tgl_state_set_polygon_mode(struct tgl_context *ctx, GLenum face, GLenum mode) {
    const double *modes = tgl_cell_values(ctx, tgl_state_find(ctx, GL_POLYGON_MODE));
    if (face == GL_FRONT_AND_BACK)
        TGL_SET(ctx, GL_POLYGON_MODE, mode, mode);
    else if (modes && tgl_context_is_compatibility(ctx) && (face == GL_FRONT || face == GL_BACK))
        TGL_SET(ctx, GL_POLYGON_MODE, face == GL_FRONT ? mode : modes[0], face == GL_BACK ? mode : modes[1]);
    else
        TGL_FORGET(ctx, GL_POLYGON_MODE);
}

static bool has_front(GLenum face) {
    return face == GL_FRONT || face == GL_FRONT_AND_BACK;
}

static bool has_back(GLenum face) {
    return face == GL_BACK || face == GL_FRONT_AND_BACK;
}

void tgl_state_set_stencil_function(struct tgl_context *ctx, GLenum face, GLenum function, GLint reference,
                                    GLuint mask) {
    if (has_front(face))
        TGL_SET(ctx, GL_STENCIL_FUNC, function, GL_STENCIL_REF, reference, GL_STENCIL_VALUE_MASK, mask);
    if (has_back(face))
        TGL_SET(ctx, GL_STENCIL_BACK_FUNC, function, GL_STENCIL_BACK_REF, reference, GL_STENCIL_BACK_VALUE_MASK, mask);
}

void tgl_state_set_stencil_operations(struct tgl_context *ctx, GLenum face, GLenum fail, GLenum depth_fail,
                                      GLenum pass) {
    if (has_front(face))
        TGL_SET(ctx, GL_STENCIL_FAIL, fail, GL_STENCIL_PASS_DEPTH_FAIL, depth_fail, GL_STENCIL_PASS_DEPTH_PASS, pass);
    if (has_back(face))
        TGL_SET(ctx, GL_STENCIL_BACK_FAIL, fail, GL_STENCIL_BACK_PASS_DEPTH_FAIL, depth_fail,
                GL_STENCIL_BACK_PASS_DEPTH_PASS, pass);
}

void tgl_state_set_stencil_mask(struct tgl_context *ctx, GLenum face, GLuint mask) {
    if (has_front(face))
        TGL_SET(ctx, GL_STENCIL_WRITEMASK, mask);
    if (has_back(face))
        TGL_SET(ctx, GL_STENCIL_BACK_WRITEMASK, mask);
}
