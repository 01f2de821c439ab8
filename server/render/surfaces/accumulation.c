#include "server/render/surfaces/accumulation.h"

#include "server/render/session.h"
#include "server/render/surfaces/readback.h"
#include "server/render/surfaces/surface.h"

#include <math.h>

/* Where red, green, blue and alpha lie in a pixel. */
static const int places[] = {2, 1, 0, 3};

/* NULL if the context is not drawing to a surface that has one. */
static struct tgl_render_surface *accumulating_surface(struct tgl_call *call) {
    struct tgl_render_context *context = call->context;
    struct tgl_render_surface *surface = tgl_surface_find(call->session, context->framebuffer.draw_surface);
    if (!surface || !surface->description.accumulation || context->is_core || context->is_es || context->in_primitive ||
        !tgl_framebuffer_is_default(context, TGL_BY_TARGET, GL_DRAW_FRAMEBUFFER))
        return NULL;
    if (!surface->accumulation)
        surface->accumulation =
            calloc((size_t)surface->description.width * surface->description.height + 1, 4 * sizeof(float));
    return surface->accumulation ? surface : tgl_call_refuse(call, GL_OUT_OF_MEMORY);
}

static struct tgl_area affected_area(const struct tgl_render_surface *surface) {
    const int64_t width = surface->description.width, height = surface->description.height;
    GLint box[4] = {0, 0, INT32_MAX, INT32_MAX}, mode = GL_RENDER;
    tgl_gl.GetIntegerv(GL_RENDER_MODE, &mode);
    if (tgl_gl.IsEnabled(GL_SCISSOR_TEST))
        tgl_gl.GetIntegerv(GL_SCISSOR_BOX, box);
    const int64_t x = TGL_MAX(box[0], 0), y = TGL_MAX(box[1], 0);
    const int64_t right = TGL_MIN((int64_t)box[0] + box[2], width), top = TGL_MIN((int64_t)box[1] + box[3], height);
    if (mode != GL_RENDER || right <= x || top <= y)
        return (struct tgl_area){0};
    return (struct tgl_area){(int)x, (int)y, (int)(right - x), (int)(top - y)};
}

static float *sums_at(const struct tgl_render_surface *surface, struct tgl_area area, size_t pixel) {
    const size_t row = (size_t)area.y + pixel / (size_t)area.width,
                 column = (size_t)area.x + pixel % (size_t)area.width;
    return surface->accumulation + 4 * (row * surface->description.width + column);
}

static size_t pixels_in(struct tgl_area area) {
    return (size_t)area.width * (size_t)area.height;
}

static void run_clear(struct tgl_call *call, TGL_UNUSED const struct tgl_list_step *step) {
    const struct tgl_render_surface *surface = accumulating_surface(call);
    if (!surface)
        return;
    GLfloat value[4] = {0};
    tgl_gl.GetFloatv(GL_ACCUM_CLEAR_VALUE, value);
    const struct tgl_area area = affected_area(surface);
    for (size_t pixel = 0; pixel < pixels_in(area); pixel++)
        memcpy(sums_at(surface, area, pixel), value, sizeof value);
}

void tgl_framebuffer_clear(struct tgl_call *call, GLbitfield mask) {
    tgl_gl.Clear(mask);
    if ((mask & ~(GLbitfield)(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT)) ==
        GL_ACCUM_BUFFER_BIT)
        tgl_list_perform(call, (struct tgl_list_step){run_clear, 0, 0});
}

static void apply(GLenum operation, float value, float *sum, uint8_t *color) {
    switch (operation) {
    case GL_ACCUM: *sum += value * (float)*color / 255; break;
    case GL_LOAD: *sum = value * (float)*color / 255; break;
    case GL_ADD: *sum += value; break;
    case GL_MULT: *sum *= value; break;
    default: *color = (uint8_t)lroundf(255 * fminf(fmaxf(*sum * value, 0), 1));
    }
}

static void run_accumulate(struct tgl_call *call, const struct tgl_list_step *step) {
    struct tgl_render_context *context = call->context;
    struct tgl_session *session = call->session;
    const GLenum operation = step->argument;
    const struct tgl_render_surface *surface = accumulating_surface(call);
    /* The driver has no accumulation buffer, so it raises the right error. */
    if (!surface || operation < GL_ACCUM || operation > GL_ADD ||
        context->framebuffer.read_surface != context->framebuffer.draw_surface ||
        !tgl_framebuffer_is_default(context, TGL_BY_TARGET, GL_READ_FRAMEBUFFER)) {
        tgl_gl.Accum(operation, step->value);
        return;
    }
    const struct tgl_area area = affected_area(surface);
    GLboolean written[] = {GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE};
    if (operation == GL_RETURN)
        tgl_gl.GetBooleanv(GL_COLOR_WRITEMASK, written);
    uint8_t *colors = area.width && tgl_context_activate(context) ? malloc(4 * pixels_in(area)) : NULL;
    EGLSurface buffer = operation == GL_RETURN ? session->bound.draw : session->bound.read;
    if (colors && tgl_pixels_read(session, buffer, area, colors)) {
        for (size_t pixel = 0; pixel < pixels_in(area); pixel++)
            for (int channel = 0; channel < 4; channel++)
                if (written[channel])
                    apply(operation, step->value, sums_at(surface, area, pixel) + channel,
                          colors + 4 * pixel + places[channel]);
        if (operation == GL_RETURN && context->framebuffer.choice.draw[0])
            tgl_pixels_write(session, buffer, area, colors);
    }
    free(colors);
    tgl_context_activate(context);
}

void tgl_accumulate(struct tgl_call *call, GLenum operation, GLfloat value) {
    tgl_list_perform(call, (struct tgl_list_step){run_accumulate, operation, value});
}
