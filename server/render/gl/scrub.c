#include "server/render/gl/scrub.h"

#include "server/render/gl/activation.h"
#include "server/render/gl/texture_level.h"

/* Only a framebuffer with the right kind of attachment is complete, so each kind is tried. */
static void scrub_renderbuffer(GLuint name) {
    static const GLenum attachments[] = {GL_COLOR_ATTACHMENT0, GL_DEPTH_ATTACHMENT, GL_STENCIL_ATTACHMENT};
    for (size_t i = 0; i < TGL_COUNT(attachments); i++) {
        GLuint framebuffer = 0;
        tglr_gl.GenFramebuffers(1, &framebuffer);
        tglr_gl.BindFramebuffer(GL_FRAMEBUFFER, framebuffer);
        tglr_gl.FramebufferRenderbuffer(GL_FRAMEBUFFER, attachments[i], GL_RENDERBUFFER, name);
        if (tglr_gl.CheckFramebufferStatus(GL_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE)
            tglr_gl.Clear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
        tglr_gl.DeleteFramebuffers(1, &framebuffer);
    }
}

/* glClearTexImage takes no compressed texture, so zeros are uploaded. */
static void scrub_compressed(struct tglr_call *call, GLuint name, GLint level, struct tglr_texture_level size) {
    GLint format = 0;
    tglr_gl.GetTextureLevelParameteriv(name, level, GL_TEXTURE_INTERNAL_FORMAT, &format);
    const void *zeros = tglr_call_zeros(call, (uint64_t)size.compressed_size);
    tglr_gl.CompressedTextureSubImage2D(name, level, 0, 0, size.width, size.height, (GLenum)format,
                                        size.compressed_size, zeros);
    if (tglr_gl.GetError())
        tglr_gl.CompressedTextureSubImage3D(name, level, 0, 0, 0, size.width, size.height, size.depth, (GLenum)format,
                                            size.compressed_size, zeros);
}

static void scrub_texture(struct tglr_call *call, GLuint name) {
    /* The driver takes the one that suits the texture. */
    static const GLenum formats[][2] = {{GL_RGBA, GL_UNSIGNED_BYTE},
                                        {GL_RGBA_INTEGER, GL_UNSIGNED_BYTE},
                                        {GL_DEPTH_COMPONENT, GL_UNSIGNED_INT},
                                        {GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8},
                                        {GL_STENCIL_INDEX, GL_UNSIGNED_BYTE}};
    struct tglr_texture_level size;
    for (GLint level = 0;
         (size = tglr_texture_level_size((struct tglr_texture_address){TGL_BY_NAME, name, 0}, level)).width; level++) {
        tglr_gl.GetError();
        if (size.compressed_size)
            scrub_compressed(call, name, level, size);
        for (size_t i = 0; !size.compressed_size && i < TGL_COUNT(formats) && (!i || tglr_gl.GetError()); i++)
            tglr_gl.ClearTexImage(name, level, formats[i][0], formats[i][1], NULL);
    }
}

/* The highest version that the driver has. Only the compatibility profile can clear a renderbuffer of alpha, luminance
 * or intensity, so it is that one unless it is older. */
static EGLContext new_scrubber(struct tglr_device *device, const struct tglr_driver_context *app) {
    const Tgl__Device *offer = &device->description;
    const uint32_t version = TGL_MAX(offer->core_version, offer->compatibility_version);
    const Tgl__ContextCreate request = {.major = version / 10,
                                        .minor = version % 10,
                                        .core_profile = version > offer->compatibility_version,
                                        .lose_on_reset = app->loses_on_reset};
    return tglr_device_create_context(device, &request, app->egl);
}

void tglr_scrub(struct tglr_call *call, enum tgl_class class, GLuint name) {
    struct tglr_context *context = call->context;
    EGLContext *scrubber = &context->group->scrubber;
    if (!*scrubber && !(*scrubber = new_scrubber(call->worker->device, &context->driver)))
        return;
    tglr_egl_hand_over(call->worker);
    call->worker->current = NULL; /* It has nothing left to flush. */
    if (!tglr_egl_bind(call->worker, *scrubber, EGL_NO_SURFACE, EGL_NO_SURFACE))
        return;
    if (class == TGL_RENDERBUFFER)
        scrub_renderbuffer(name);
    else
        scrub_texture(call, name);
    tglr_egl_hand_over(call->worker);
    tglr_context_activate(context);
}
