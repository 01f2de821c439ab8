#include "server/render/gl/bindings.h"

#include "common/gl/pnames.h"
#include "server/render/gl/object.h"

/* A binding's point is its pname, which fits in 16 bits, with the index plus 1 above that. */
static void hold(struct tglr_context *context, GLenum pname, int index, GLint driver_name) {
    tglr_attach(&context->bindings, pname | (uint32_t)(index + 1) << 16,
                tglr_object_find(context, tgl_pname_class(pname), (GLuint)driver_name));
}

static void survey_one(struct tglr_context *context, GLenum pname) {
    hold(context, pname, -1, tglr_driver_integer(&context->driver, pname));
}

static int used_of(const struct tglr_context *context, uint32_t used, GLenum limit) {
    return (int)TGL_MIN(used, (uint32_t)tglr_driver_integer(&context->driver, limit));
}

static void survey_indexed(struct tglr_context *context, GLenum pname, GLenum limit) {
    for (int index = used_of(context, context->indices_used, limit); index-- > 0;) {
        GLint name = 0;
        tglr_gl.GetIntegeri_v(pname, (GLuint)index, &name);
        hold(context, pname, index, name);
    }
}

static void survey_in_unit(struct tglr_context *context, GLenum pname, int unit) {
    GLint name = 0;
    if (context->driver.list_mode)
        tglr_gl.GetIntegeri_v(pname, (GLuint)unit, &name);
    else
        tglr_gl.GetIntegerv(pname, &name);
    hold(context, pname, unit, name);
}

/* Not every driver can be asked about a unit by its index. But a display list would record glActiveTexture, so while
 * one is being compiled there is no other way. */
static void survey_units(struct tglr_context *context) {
    const struct tglr_driver_context *driver = &context->driver;
    const GLint active = tglr_driver_integer(driver, GL_ACTIVE_TEXTURE);
    const uint32_t used = TGL_MAX(context->units_used, 1);
    const int units = TGL_MAX(used_of(context, used, GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS),
                              used_of(context, used, GL_MAX_TEXTURE_UNITS));
    const bool switches = used > 1 && !driver->list_mode;
    for (int unit = 0; unit < units; unit++) {
        if (switches)
            tglr_gl.ActiveTexture(GL_TEXTURE0 + (GLenum)unit);
        for (int i = 0; i < TGL_TEXTURE_TARGETS; i++)
            if (tglr_driver_has(driver, tgl_texture_targets[i].binding))
                survey_in_unit(context, tgl_texture_targets[i].binding, unit);
        if (context->names[TGL_SAMPLER]->by_driver_name.count)
            survey_in_unit(context, GL_SAMPLER_BINDING, unit);
    }
    if (switches)
        tglr_gl.ActiveTexture((GLenum)active);
}

void tglr_bindings_survey(struct tglr_context *context) {
    assert(context->session->worker.current == &context->driver && context->driver.errors.muted);
    /* The element buffer is the vertex array object's, and the indexed feedback buffers are the feedback object's. */
    for (int i = 0; i < TGL_BUFFER_TARGETS; i++)
        if (tgl_buffer_targets[i].target != GL_ELEMENT_ARRAY_BUFFER)
            survey_one(context, tgl_buffer_targets[i].binding);
    survey_indexed(context, GL_UNIFORM_BUFFER_BINDING, GL_MAX_UNIFORM_BUFFER_BINDINGS);
    survey_indexed(context, GL_SHADER_STORAGE_BUFFER_BINDING, GL_MAX_SHADER_STORAGE_BUFFER_BINDINGS);
    survey_indexed(context, GL_ATOMIC_COUNTER_BUFFER_BINDING, GL_MAX_ATOMIC_COUNTER_BUFFER_BINDINGS);
    survey_indexed(context, GL_IMAGE_BINDING_NAME, GL_MAX_IMAGE_UNITS);
    survey_units(context);
    survey_one(context, GL_RENDERBUFFER_BINDING);
    survey_one(context, GL_DRAW_FRAMEBUFFER_BINDING);
    survey_one(context, GL_READ_FRAMEBUFFER_BINDING);
    static const GLenum stages[] = {GL_VERTEX_PROGRAM_ARB, GL_FRAGMENT_PROGRAM_ARB};
    for (int i = 0; context->names[TGL_ASSEMBLY_PROGRAM]->by_driver_name.count && i < (int)TGL_COUNT(stages); i++) {
        GLint name = 0;
        tglr_gl.GetProgramivARB(stages[i], GL_PROGRAM_BINDING_ARB, &name);
        hold(context, GL_PROGRAM_BINDING_ARB, i, name);
    }
}
