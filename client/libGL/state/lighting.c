#include "client/libGL/state/lighting.h"

#include "client/libGL/state/audit.h"
#include "client/libGL/state/calls.h"
#include "client/libGL/state/matrices.h"

struct tgl_state_cell tgl_light_cell(struct tgl_context *ctx, GLenum light, GLenum pname) {
    return tgl_state_find_in(ctx, TGL_PER_LIGHT, pname, light - GL_LIGHT0);
}

static bool is_in_eye_space(GLenum pname) {
    return pname == GL_POSITION || pname == GL_SPOT_DIRECTION;
}

/* A direction has three components, and is not translated. */
static const double *to_eye_space(const struct tgl_context *ctx, const double *given, unsigned count, double eye[4]) {
    const GLfloat *modelview = tgl_matrix_modelview(ctx);
    for (unsigned row = 0; modelview && row < count; row++) {
        GLfloat sum = 0;
        for (unsigned column = 0; column < count; column++)
            sum += modelview[4 * column + row] * (GLfloat)given[column];
        eye[row] = sum;
    }
    return modelview ? eye : NULL;
}

void tgl_light_set(struct tgl_context *ctx, GLenum light, GLenum pname, struct tgl_parameter_values given) {
    const struct tgl_state_cell cell = tgl_light_cell(ctx, light, pname);
    double converted[4], eye[4];
    const double *values = tgl_parameter_values_for(cell, given, converted);
    const bool is_transformed = values && is_in_eye_space(pname);
    if (tgl_cell_set(ctx, cell, is_transformed ? to_eye_space(ctx, values, cell.row->count, eye) : values) ||
        is_transformed)
        tgl_call_is_valid(ctx);
}

bool tgl_light_get(struct tgl_context *ctx, GLenum light, GLenum pname, GLenum type, void *data) {
    if ((is_in_eye_space(pname) && type != GL_FLOAT) ||
        !tgl_cell_get(ctx, tgl_light_cell(ctx, light, pname), type, data))
        return false;
    if (is_in_eye_space(pname))
        tgl_audit_allow_rounding(ctx, type);
    return true;
}

static bool may_follow_color(struct tgl_context *ctx) {
    GLint is_enabled;
    return !tgl_state_peek(ctx, GL_COLOR_MATERIAL, &is_enabled) || is_enabled;
}

struct tgl_state_cell tgl_material_cell(struct tgl_context *ctx, GLenum face, GLenum pname) {
    if (may_follow_color(ctx) && pname != GL_SHININESS)
        return (struct tgl_state_cell){0};
    return tgl_state_find_in(ctx, TGL_PER_MATERIAL_FACE, pname, face - GL_FRONT);
}

void tgl_material_set(struct tgl_context *ctx, GLenum face, GLenum pname, struct tgl_parameter_values given) {
    /* GLES has only the one material for both faces. */
    const bool is_face = face == GL_FRONT_AND_BACK || (!ctx->is_es && (face == GL_FRONT || face == GL_BACK));
    const GLenum pnames[] = {pname == GL_AMBIENT_AND_DIFFUSE ? GL_AMBIENT : pname, GL_DIFFUSE};
    for (unsigned i = 0; is_face && i <= (pname == GL_AMBIENT_AND_DIFFUSE); i++) {
        for (GLenum side = GL_FRONT; side <= GL_BACK; side++) {
            if (face != side && face != GL_FRONT_AND_BACK)
                continue;
            const struct tgl_state_cell cell =
                tgl_state_find_in(ctx, TGL_PER_MATERIAL_FACE, pnames[i], side - GL_FRONT);
            double values[4];
            if (tgl_cell_set(ctx, cell, tgl_parameter_values_for(cell, given, values)))
                tgl_call_is_valid(ctx);
            if (!tgl_material_cell(ctx, side, pnames[i]).row)
                tgl_cell_set(ctx, cell, NULL);
        }
    }
}
