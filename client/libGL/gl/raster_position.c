#include "client/libGL/gl/raster_position.h"

#include "client/libGL/gl/binding.h"
#include "client/libGL/state/limits.h"
#include "client/libGL/state/matrices.h"
#include "client/libGL/state/mirror.h"

#include <math.h>

enum { MIRRORED_CLIP_PLANES = 8 };
#define ROUNDING_MARGIN 1e-4 /* Of the terms that make up a coordinate. */

/* The coordinates, and for each the sum of the magnitudes that went into it. */
struct point {
    double values[4], magnitudes[4];
};

static struct point transform(const GLfloat *matrix, const struct point *point) {
    struct point result = {0};
    for (int row = 0; row < 4; row++) {
        for (int column = 0; column < 4; column++) {
            result.values[row] += matrix[4 * column + row] * point->values[column];
            result.magnitudes[row] += fabsf(matrix[4 * column + row]) * point->magnitudes[column];
        }
    }
    return result;
}

/* State that the context lacks counts as initial. */
static bool is_known_to_be(struct tgl_context *ctx, GLenum pname, GLint initial) {
    GLint value;
    return !tgl_state_find(ctx, pname).row || (tgl_state_peek(ctx, pname, &value) && value == initial);
}

static bool only_the_view_volume_clips(struct tgl_context *ctx) {
    bool is_plain = !ctx->may_unclip_raster_position && !ctx->may_use_pipeline && !ctx->bindings->program.object &&
                    !ctx->bindings->program.is_unknown && is_known_to_be(ctx, GL_VERTEX_PROGRAM_ARB, GL_FALSE) &&
                    is_known_to_be(ctx, GL_DEPTH_CLAMP, GL_FALSE) &&
                    is_known_to_be(ctx, GL_CLIP_DEPTH_MODE, GL_NEGATIVE_ONE_TO_ONE) &&
                    tgl_limit(ctx, GL_MAX_CLIP_PLANES, 0) <= MIRRORED_CLIP_PLANES;
    for (GLenum plane = 0; is_plain && plane < MIRRORED_CLIP_PLANES; plane++)
        is_plain = is_known_to_be(ctx, GL_CLIP_PLANE0 + plane, GL_FALSE);
    return is_plain;
}

void tgl_raster_position_set(struct tgl_context *ctx, double x, double y, double z, double w) {
    const GLfloat *modelview = tgl_matrix_modelview(ctx), *projection = tgl_matrix_projection(ctx);
    bool is_inside = false, is_outside = false;
    if (modelview && projection && only_the_view_volume_clips(ctx)) {
        const struct point eye =
            transform(modelview, &(struct point){{x, y, z, w}, {fabs(x), fabs(y), fabs(z), fabs(w)}});
        const struct point clip = transform(projection, &eye);
        bool fits_floats = true;
        is_inside = true;
        for (int axis = 0; axis < 3; axis++) {
            const double size = clip.magnitudes[axis] + clip.magnitudes[3],
                         beyond = fabs(clip.values[axis]) - clip.values[3];
            fits_floats &= size > 1e-20 && size + eye.magnitudes[axis] + eye.magnitudes[3] < 1e20;
            is_inside &= beyond < -ROUNDING_MARGIN * size;
            is_outside |= beyond > ROUNDING_MARGIN * size;
        }
        is_inside &= fits_floats;
        is_outside &= fits_floats;
    }
    tgl_cell_set(ctx, tgl_state_find(ctx, GL_CURRENT_RASTER_POSITION_VALID),
                 is_inside || is_outside ? &(double){is_inside} : NULL);
}
