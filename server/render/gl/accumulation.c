#include "server/render/gl/accumulation.h"

#include "server/render/gl/activation.h"
#include "server/render/gl/framebuffer.h"
#include "server/render/gl/list.h"
#include "server/render/surfaces/readback.h"

#include <math.h>

/* Where red, green, blue and alpha lie in a pixel. */
static const int places[] = {2, 1, 0, 3};

/* NULL if the context is not drawing to a surface that has one. */
static struct tglr_surface *accumulating_surface(struct tglr_call *call) {
    struct tglr_context *context = call->context;
    struct tglr_surface *surface = tglr_surface_find(&call->session->surfaces, context->framebuffer.draw_surface);
    if (!surface || !surface->description.accumulation || context->driver.is_core || context->driver.is_es ||
        context->driver.in_primitive || !tglr_framebuffer_is_default(context, TGL_BY_TARGET, GL_DRAW_FRAMEBUFFER))
        return NULL;
    if (!surface->accumulation)
        surface->accumulation =
            calloc((size_t)surface->description.width * surface->description.height + 1, 4 * sizeof(float));
    return surface->accumulation ? surface : tglr_call_refuse(call, GL_OUT_OF_MEMORY);
}

/* The scissor box within the surface. In selection and feedback mode, nothing is drawn. */
static struct tglr_area affected_area(const struct tglr_surface *surface) {
    const int64_t width = surface->description.width, height = surface->description.height;
    GLint box[4] = {0, 0, INT32_MAX, INT32_MAX}, mode = GL_RENDER;
    tglr_gl.GetIntegerv(GL_RENDER_MODE, &mode);
    if (tglr_gl.IsEnabled(GL_SCISSOR_TEST))
        tglr_gl.GetIntegerv(GL_SCISSOR_BOX, box);
    const int64_t x = TGL_MAX(box[0], 0), y = TGL_MAX(box[1], 0);
    const int64_t right = TGL_MIN((int64_t)box[0] + box[2], width), top = TGL_MIN((int64_t)box[1] + box[3], height);
    if (mode != GL_RENDER || right <= x || top <= y)
        return (struct tglr_area){0};
    return (struct tglr_area){(int)x, (int)y, (int)(right - x), (int)(top - y)};
}

static float *sums_at(const struct tglr_surface *surface, struct tglr_area area, size_t pixel) {
    const size_t row = (size_t)area.y + pixel / (size_t)area.width,
                 column = (size_t)area.x + pixel % (size_t)area.width;
    return surface->accumulation + 4 * (row * surface->description.width + column);
}

static size_t pixels_in(struct tglr_area area) {
    return (size_t)area.width * (size_t)area.height;
}

static void run_clear(struct tglr_call *call, TGL_UNUSED const struct tglr_list_step *step) {
    const struct tglr_surface *surface = accumulating_surface(call);
    if (!surface)
        return;
    GLfloat value[4] = {0};
    tglr_gl.GetFloatv(GL_ACCUM_CLEAR_VALUE, value);
    const struct tglr_area area = affected_area(surface);
    for (size_t pixel = 0; pixel < pixels_in(area); pixel++)
        memcpy(sums_at(surface, area, pixel), value, sizeof value);
}

void tglr_framebuffer_clear(struct tglr_call *call, GLbitfield mask) {
    tglr_gl.Clear(mask);
    /* Any other bit beside these four makes the call an error, which clears nothing. */
    if ((mask & ~(GLbitfield)(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT)) ==
        GL_ACCUM_BUFFER_BIT)
        tglr_list_perform(call, (struct tglr_list_step){.run = run_clear, .is_barrier = true});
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

static void run_accumulate(struct tglr_call *call, const struct tglr_list_step *step) {
    struct tglr_context *context = call->context;
    struct tglr_session *session = call->session;
    const GLenum operation = step->argument;
    const struct tglr_surface *surface = accumulating_surface(call);
    /* The driver has no accumulation buffer, so it raises the right error. */
    if (!surface || operation < GL_ACCUM || operation > GL_ADD ||
        context->framebuffer.read_surface != context->framebuffer.draw_surface ||
        !tglr_framebuffer_is_default(context, TGL_BY_TARGET, GL_READ_FRAMEBUFFER)) {
        tglr_gl.Accum(operation, step->value);
        return;
    }
    const struct tglr_area area = affected_area(surface);
    GLboolean written[] = {GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE};
    if (operation == GL_RETURN)
        tglr_gl.GetBooleanv(GL_COLOR_WRITEMASK, written);
    uint8_t *colors = area.width && tglr_context_activate(context) ? malloc(4 * pixels_in(area)) : NULL;
    EGLSurface buffer = operation == GL_RETURN ? session->worker.bound.draw : session->worker.bound.read;
    if (colors && tglr_pixels_read(&session->worker, buffer, area, colors)) {
        for (size_t pixel = 0; pixel < pixels_in(area); pixel++)
            for (int channel = 0; channel < 4; channel++)
                if (written[channel])
                    apply(operation, step->value, sums_at(surface, area, pixel) + channel,
                          colors + 4 * pixel + places[channel]);
        if (operation == GL_RETURN && context->framebuffer.choice.draw[0])
            tglr_pixels_write(&session->worker, buffer, area, colors);
    }
    free(colors);
    tglr_context_activate(context);
}

void tglr_accumulate(struct tglr_call *call, GLenum operation, GLfloat value) {
    tglr_list_perform(call, (struct tglr_list_step){
                                .run = run_accumulate, .argument = operation, .value = value, .is_barrier = true});
}
