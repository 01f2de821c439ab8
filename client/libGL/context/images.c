/* Textures that GLX and EGL fill or share. */
#include "client/libGL/context/context.h"
#include "client/libGL/gl/texture_calls.h"
#include "client/libGL/present/surface.h"
#include "client/libGL/state/pixel_store.h"
#include "client/libGL/stream/counters.h"
#include "proto/gl_encoders.h"

#include <EGL/egl.h>

void tgl_context_bind_tex_image(struct tgl_surface *surface, bool bind) {
    struct tgl_context *ctx = tgl_current();
    if (!ctx)
        return;
    const Tgl__SurfaceCreate *described = tgl_surface_describe(surface);
    ctx->stream.calls++;
    tgl_send_TglBindTexImage(ctx, described->surface, bind);
    tgl_texture_import(ctx, TGL_TEXTURE_AT(TGL_BY_TARGET, 0, GL_TEXTURE_2D),
                       &(struct tgl_extent){(GLsizei)described->width, (GLsizei)described->height, 1});
}

/* Returns the buffer that was bound, with a reference for the caller. */
static void *bind_unpack_buffer(struct tgl_context *ctx, void *buffer) {
    void *before = tgl_object_retain(tgl_buffer_at(ctx, GL_PIXEL_UNPACK_BUFFER));
    if (before != buffer) {
        tgl_send_BindBuffer(ctx, GL_PIXEL_UNPACK_BUFFER, tgl_object_name(buffer));
        tgl_binding_set(ctx, tgl_buffer_binding(ctx, tgl_buffer_target_index(GL_PIXEL_UNPACK_BUFFER)), buffer);
    }
    return before;
}

void tgl_context_load_texture(uint32_t target, bool has_alpha, int width, int height, const void *pixels) {
    static const GLenum modes[] = {GL_UNPACK_ALIGNMENT, GL_UNPACK_ROW_LENGTH, GL_UNPACK_SKIP_PIXELS,
                                   GL_UNPACK_SKIP_ROWS};
    struct tgl_context *ctx = tgl_current();
    if (!ctx)
        return;
    TGL_LOCK_GROUP(ctx);
    ctx->stream.calls++;
    void *buffer = bind_unpack_buffer(ctx, NULL);
    GLint saved[TGL_COUNT(modes)];
    for (size_t i = 0; i < TGL_COUNT(modes); i++) {
        saved[i] = tgl_state_integer(ctx, modes[i], 0);
        tgl_pixel_store_change(ctx, modes[i], modes[i] == GL_UNPACK_ALIGNMENT ? 4 : 0);
    }
    const GLint format = ctx->is_es ? GL_BGRA : has_alpha ? GL_RGBA8 : GL_RGB8;
    tgl_send_TexImage2D(ctx, target, 0, format, width, height, 0, GL_BGRA, GL_UNSIGNED_BYTE, pixels);
    tgl_texture_image(ctx, TGL_TEXTURE_AT(TGL_BY_TARGET, 0, target), 0, (struct tgl_extent){width, height, 1}, 0, 0);
    for (size_t i = 0; i < TGL_COUNT(modes); i++)
        tgl_pixel_store_change(ctx, modes[i], saved[i]);
    tgl_object_release(bind_unpack_buffer(ctx, buffer));
    tgl_object_release(buffer);
}

uint32_t tgl_image_create(struct tgl_context *context, uint32_t target, uint32_t name, int level, int z_offset,
                          int *egl_error) {
    tgl_stream_submit_current();
    struct tgl_request reply;
    tgl_request_open(&reply, TGL_REQUEST_REPLY);
    Tgl__ImageCreate body = TGL__IMAGE_CREATE__INIT;
    body.request = body.image = reply.id;
    body.context = context ? tgl_stream_context_id(&context->stream) : 0;
    body.target = target;
    body.name = name;
    body.level = level;
    body.z_offset = z_offset;
    TGL_SEND(IMAGE_CREATE, image_create, &body, NULL);
    tgl_count_round_trip("eglCreateImage");
    const uint32_t error = tgl_request_wait(&reply, TGL_FOREVER) ? reply.egl_error : EGL_BAD_ALLOC;
    tgl_request_close(&reply);
    *egl_error = error ? (int)error : EGL_SUCCESS;
    return error ? 0 : body.image;
}

void tgl_image_destroy(uint32_t image) {
    tgl_stream_submit_current();
    Tgl__ImageDestroy body = TGL__IMAGE_DESTROY__INIT;
    body.image = image;
    TGL_SEND(IMAGE_DESTROY, image_destroy, &body, NULL);
}
