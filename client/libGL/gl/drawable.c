#include "client/libGL/gl/drawable.h"

#include "client/libGL/gl/framebuffer.h"
#include "client/libGL/present/surface.h"
#include "client/libGL/state/errors.h"
#include "client/libGL/state/mirror.h"
#include "client/libGL/stream/counters.h"
#include "proto/gl_encoders.h"

static uint32_t id_of(const struct tgl_surface *surface) {
    return surface ? tgl_surface_describe(surface)->surface : 0;
}

static tgl_key format_of(const struct tgl_surface *surface) {
    const Tgl__SurfaceCreate *format = surface ? tgl_surface_describe(surface) : NULL;
    return format ? TGL_KEY(format->config, format->double_buffered, format->srgb, format->accumulation,
                            format->single_buffer_is_back)
                  : 0;
}

static void hold_instead(struct tgl_surface **held, struct tgl_surface *surface) {
    if (surface)
        tgl_surface_hold(surface);
    struct tgl_surface *old = *held;
    *held = surface;
    if (old)
        tgl_surface_release(old);
}

static void tell_server(struct tgl_context *ctx, struct tgl_surface *draw, struct tgl_surface *read) {
    struct tgl_drawables *drawables = ctx->drawables;
    if (draw)
        tgl_surface_update_size(draw);
    if (read && read != draw)
        tgl_surface_update_size(read);
    if ((drawables->draw_id == id_of(draw) && drawables->read_id == id_of(read)) || tgl_context_is_lost(ctx))
        return;
    Tgl__ContextBind body = TGL__CONTEXT_BIND__INIT;
    body.context = tgl_stream_context_id(&ctx->stream);
    body.draw_surface = drawables->draw_id = id_of(draw);
    body.read_surface = drawables->read_id = id_of(read);
    TGL_SEND(CONTEXT_BIND, context_bind, &body, NULL);
    /* The first surface decides the initial draw and read buffers, and the viewport. */
    if (draw && !drawables->first_format) {
        const Tgl__SurfaceCreate *surface = tgl_surface_describe(draw);
        const double whole[] = {0, 0, surface->width, surface->height};
        drawables->first_format = format_of(draw);
        tgl_cell_set(ctx, tgl_state_find(ctx, GL_VIEWPORT), whole);
        tgl_cell_set(ctx, tgl_state_find(ctx, GL_SCISSOR_BOX), whole);
    }
    ctx->framebuffers->surfaces =
        TGL_KEY((int64_t)drawables->first_format, (int64_t)format_of(draw), (int64_t)format_of(read));
}

void tgl_drawables_bind(struct tgl_context *ctx, struct tgl_surface *draw, struct tgl_surface *read) {
    /* A context that is only released sends nothing, so the server may keep its surfaces bound. */
    if (ctx == tgl_current())
        tell_server(ctx, draw, read);
    hold_instead(&ctx->drawables->draw, draw);
    hold_instead(&ctx->drawables->read, read);
}

static bool may_draw_to_surface(struct tgl_context *ctx) {
    return !ctx->framebuffers->draw->object.name;
}

void tgl_drawable_follow_viewport(struct tgl_context *ctx, GLsizei width, GLsizei height) {
    struct tgl_surface *draw = ctx->drawables->draw;
    if (!draw || ctx->primitive || !may_draw_to_surface(ctx))
        return;
    const Tgl__SurfaceCreate *surface = tgl_surface_describe(draw);
    if (surface->width != (uint32_t)width || surface->height != (uint32_t)height)
        tgl_surface_update_size(draw);
}

void tgl_front_select_named(struct tgl_context *ctx, GLuint framebuffer, GLsizei count, const GLenum *buffers) {
    bool front = false, other = false;
    for (GLsizei i = 0; buffers && !framebuffer && i < TGL_MIN(count, 4); i++) {
        front |= buffers[i] == GL_FRONT || buffers[i] == GL_FRONT_LEFT || buffers[i] == GL_LEFT ||
                 buffers[i] == GL_FRONT_AND_BACK;
        other |= buffers[i] == GL_BACK || buffers[i] == GL_BACK_LEFT;
    }
    if (!(front || other))
        return;
    /* Showing a front buffer that has not changed is harmless. */
    ctx->drawables->draws_to_front = front || (ctx->is_uncertain && ctx->drawables->draws_to_front);
    ctx->drawables->front_changed |= front;
}

void tgl_front_select(struct tgl_context *ctx, GLsizei count, const GLenum *buffers) {
    tgl_front_select_named(ctx, !may_draw_to_surface(ctx), count, buffers);
}

bool tgl_front_show(struct tgl_context *ctx) {
    struct tgl_drawables *drawables = ctx->drawables;
    const Tgl__SurfaceCreate *surface = drawables->draw ? tgl_surface_describe(drawables->draw) : NULL;
    /* The flush itself is the one call that cannot have drawn. */
    const bool was_used = ctx->stream.calls - drawables->calls_at_flush > 1;
    drawables->calls_at_flush = ctx->stream.calls;
    if (!surface || !surface->shown || !was_used || ctx->primitive || tgl_context_is_lost(ctx) ||
        (surface->double_buffered && !drawables->front_changed))
        return false;
    drawables->front_changed = drawables->draws_to_front;
    tgl_frame_count();
    tgl_surface_show_front(drawables->draw);
    return true;
}

void tgl_flush(struct tgl_context *ctx) {
    if (!tgl_stream_is_settled(&ctx->stream) || ctx->stream.calls != ctx->drawables->calls_at_flush)
        tgl_send_Flush(ctx);
    tgl_errors_poll(ctx);
    tgl_stream_submit(&ctx->stream);
    tgl_front_show(ctx);
    tgl_session_exit_if_abandoned();
    if (!ctx->primitive)
        tgl_call_is_valid(ctx);
}
