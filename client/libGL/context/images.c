/* Textures that GLX and EGL fill or share. */
#include "client/libGL/context_state.h"
#include "client/libGL/present/surface.h"
#include "client/libGL/stream/counters.h"

#include <EGL/egl.h>

void tgl_context_bind_tex_image(struct tgl_surface *surface, bool bind) {
    if (!tgl_current)
        return;
    tgl_send_TglBindTexImage(tgl_current, tgl_surface_describe(surface)->surface, bind);
    tgl_shape_forget_bound(tgl_current, GL_TEXTURE_2D, true);
}

void tgl_context_load_texture(uint32_t target, bool has_alpha, int width, int height, const void *pixels) {
    static const GLenum modes[] = {GL_UNPACK_ALIGNMENT, GL_UNPACK_ROW_LENGTH, GL_UNPACK_SKIP_PIXELS,
                                   GL_UNPACK_SKIP_ROWS};
    struct tgl_context *ctx = tgl_current;
    if (!ctx)
        return;
    const GLuint buffer = tgl_buffer_bound(ctx, GL_PIXEL_UNPACK_BUFFER);
    if (buffer) {
        tgl_send_BindBuffer(ctx, GL_PIXEL_UNPACK_BUFFER, 0);
        tgl_buffer_bind(ctx, GL_PIXEL_UNPACK_BUFFER, 0);
    }
    GLint saved[TGL_COUNT(modes)];
    for (size_t i = 0; i < TGL_COUNT(modes); i++) {
        saved[i] = tgl_state_integer(ctx, modes[i], 0);
        tgl_pixel_store_change(ctx, modes[i], modes[i] == GL_UNPACK_ALIGNMENT ? 4 : 0);
    }
    const GLint format = ctx->is_es ? GL_BGRA : has_alpha ? GL_RGBA8 : GL_RGB8;
    tgl_send_TexImage2D(ctx, target, 0, format, width, height, 0, GL_BGRA, GL_UNSIGNED_BYTE, pixels);
    tgl_shape_forget_bound(ctx, target, true);
    for (size_t i = 0; i < TGL_COUNT(modes); i++)
        tgl_pixel_store_change(ctx, modes[i], saved[i]);
    if (buffer) {
        tgl_send_BindBuffer(ctx, GL_PIXEL_UNPACK_BUFFER, buffer);
        tgl_buffer_bind(ctx, GL_PIXEL_UNPACK_BUFFER, buffer);
    }
}

uint32_t tgl_image_create(struct tgl_context *context, uint32_t target, uint32_t name, int level, int z_offset,
                          int *egl_error) {
    tgl_stream_submit_current();
    struct tgl_letter reply;
    tgl_letter_expect(&reply, TGL_LETTER_REPLY);
    Tgl__ImageCreate body = TGL__IMAGE_CREATE__INIT;
    body.request = body.image = reply.id;
    body.context = context ? context->id : 0;
    body.target = target;
    body.name = name;
    body.level = level;
    body.z_offset = z_offset;
    TGL_SEND(IMAGE_CREATE, image_create, &body, NULL);
    tgl_count_round_trip("eglCreateImage");
    const uint32_t error = tgl_letter_wait(&reply, TGL_FOREVER) ? reply.egl_error : EGL_BAD_ALLOC;
    tgl_letter_cancel(&reply);
    *egl_error = error ? (int)error : EGL_SUCCESS;
    return error ? 0 : body.image;
}

void tgl_image_destroy(uint32_t image) {
    tgl_stream_submit_current();
    Tgl__ImageDestroy body = TGL__IMAGE_DESTROY__INIT;
    body.image = image;
    TGL_SEND(IMAGE_DESTROY, image_destroy, &body, NULL);
}
