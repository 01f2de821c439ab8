#include "server/render/gl/scrub.h"

#include "server/render/gl/textures.h"
#include "server/render/session.h"

static void scrub_renderbuffer(GLuint name) {
    static const GLenum attachments[] = {GL_COLOR_ATTACHMENT0, GL_DEPTH_ATTACHMENT, GL_STENCIL_ATTACHMENT};
    for (size_t i = 0; i < TGL_COUNT(attachments); i++) {
        GLuint framebuffer = 0;
        tgl_gl.GenFramebuffers(1, &framebuffer);
        tgl_gl.BindFramebuffer(GL_FRAMEBUFFER, framebuffer);
        tgl_gl.FramebufferRenderbuffer(GL_FRAMEBUFFER, attachments[i], GL_RENDERBUFFER, name);
        if (tgl_gl.CheckFramebufferStatus(GL_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE)
            tgl_gl.Clear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
        tgl_gl.DeleteFramebuffers(1, &framebuffer);
    }
}

static void scrub_compressed(struct tgl_call *call, GLuint name, GLint level, struct tgl_texture_level size) {
    GLint format = 0;
    tgl_gl.GetTextureLevelParameteriv(name, level, GL_TEXTURE_INTERNAL_FORMAT, &format);
    const void *zeros = tgl_call_zeros(call, (uint64_t)size.compressed_size);
    tgl_gl.CompressedTextureSubImage2D(name, level, 0, 0, size.width, size.height, (GLenum)format, size.compressed_size,
                                       zeros);
    if (tgl_gl.GetError())
        tgl_gl.CompressedTextureSubImage3D(name, level, 0, 0, 0, size.width, size.height, size.depth, (GLenum)format,
                                           size.compressed_size, zeros);
}

static void scrub_texture(struct tgl_call *call, GLuint name) {
    /* The driver takes the one that suits the texture. */
    static const GLenum formats[][2] = {{GL_RGBA, GL_UNSIGNED_BYTE},
                                        {GL_RGBA_INTEGER, GL_UNSIGNED_BYTE},
                                        {GL_DEPTH_COMPONENT, GL_UNSIGNED_INT},
                                        {GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8},
                                        {GL_STENCIL_INDEX, GL_UNSIGNED_BYTE}};
    struct tgl_texture_level size;
    for (GLint level = 0; (size = tgl_texture_level_size((struct tgl_texture){TGL_BY_NAME, name, 0}, level)).width;
         level++) {
        tgl_gl.GetError();
        if (size.compressed_size)
            scrub_compressed(call, name, level, size);
        for (size_t i = 0; !size.compressed_size && i < TGL_COUNT(formats) && (!i || tgl_gl.GetError()); i++)
            tgl_gl.ClearTexImage(name, level, formats[i][0], formats[i][1], NULL);
    }
}

void tgl_scrub(struct tgl_call *call, enum tgl_class class, GLuint name) {
    struct tgl_render_context *context = call->context;
    EGLContext *scrubber = &context->group->memory.scrubber;
    const Tgl__ContextCreate request = {
        .major = 4, .minor = 5, .core_profile = true, .lose_on_reset = context->loses_on_reset};
    if (!*scrubber && !(*scrubber = tgl_device_create_context(call->session->device, &request, context->egl)))
        return;
    tgl_gl.Finish();
    if (!tgl_egl_bind(call->session, *scrubber, EGL_NO_SURFACE, EGL_NO_SURFACE))
        return;
    if (class == TGL_RENDERBUFFER)
        scrub_renderbuffer(name);
    else
        scrub_texture(call, name);
    tgl_gl.Finish();
    tgl_context_activate(context);
}
