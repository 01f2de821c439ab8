#include "client/libGL/state/drawable.h"

#include "client/libGL/context_state.h"
#include "client/libGL/present/surface.h"
#include "client/libGL/state/maps.h"

static uint32_t id_of(const struct tgl_surface *surface) {
    return surface ? tgl_surface_describe(surface)->surface : 0;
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
    struct tgl_drawables *drawables = &ctx->drawables;
    if (draw)
        tgl_surface_update_size(draw);
    if (read && read != draw)
        tgl_surface_update_size(read);
    if ((drawables->draw_id == id_of(draw) && drawables->read_id == id_of(read)) || tgl_context_is_lost(ctx))
        return;
    Tgl__ContextBind body = TGL__CONTEXT_BIND__INIT;
    body.context = ctx->id;
    body.draw_surface = drawables->draw_id = id_of(draw);
    body.read_surface = drawables->read_id = id_of(read);
    TGL_SEND(CONTEXT_BIND, context_bind, &body, NULL);
    if (draw && !drawables->had_surface) {
        drawables->had_surface = true;
        const Tgl__SurfaceCreate *surface = tgl_surface_describe(draw);
        const GLint whole[] = {0, 0, (GLint)surface->width, (GLint)surface->height};
        tgl_state_store(ctx, GL_VIEWPORT, whole);
        tgl_state_store(ctx, GL_SCISSOR_BOX, whole);
    }
}

void tgl_drawables_bind(struct tgl_context *ctx, struct tgl_surface *draw, struct tgl_surface *read) {
    /* A context that is only released sends nothing, so the server may keep its surfaces bound. */
    if (ctx == tgl_current)
        tell_server(ctx, draw, read);
    hold_instead(&ctx->drawables.draw, draw);
    hold_instead(&ctx->drawables.read, read);
}

static bool may_draw_to_surface(struct tgl_context *ctx) {
    GLint framebuffer = 0;
    tgl_state_peek(ctx, GL_DRAW_FRAMEBUFFER_BINDING, &framebuffer);
    return !framebuffer;
}

void tgl_drawable_follow_viewport(struct tgl_context *ctx, GLsizei width, GLsizei height) {
    struct tgl_surface *draw = ctx->drawables.draw;
    if (!draw || ctx->in_primitive || !may_draw_to_surface(ctx))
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
    if (!(front || other) || !tgl_list_executes(ctx, front ? TGL_STATE_FRONT : 0))
        return;
    ctx->drawables.draws_to_front = front;
    ctx->drawables.front_changed |= front;
    ctx->mirror.touched |= front ? TGL_STATE_FRONT : 0;
}

void tgl_front_select(struct tgl_context *ctx, GLsizei count, const GLenum *buffers) {
    tgl_front_select_named(ctx, ctx->list.mode != GL_COMPILE && !may_draw_to_surface(ctx), count, buffers);
}

/* Returns whether a frame was asked for. */
static bool show_front(struct tgl_context *ctx) {
    struct tgl_drawables *drawables = &ctx->drawables;
    const Tgl__SurfaceCreate *surface = drawables->draw ? tgl_surface_describe(drawables->draw) : NULL;
    /* The flush itself is the one call that cannot have drawn. */
    const bool was_used = ctx->batch.calls - drawables->calls_at_flush > 1;
    drawables->calls_at_flush = ctx->batch.calls;
    if (!surface || !surface->shown || !was_used || ctx->in_primitive || tgl_context_is_lost(ctx) ||
        (surface->double_buffered && !drawables->front_changed))
        return false;
    drawables->front_changed = drawables->draws_to_front;
    tgl_surface_show_front(drawables->draw);
    return true;
}

void tgl_flush(struct tgl_context *ctx) {
    tgl_maps_send_changes(ctx);
    if (!tgl_batch_is_settled(&ctx->batch) || ctx->batch.calls != ctx->drawables.calls_at_flush)
        tgl_send_Flush(ctx);
    tgl_errors_poll(ctx);
    tgl_batch_submit(ctx);
    show_front(ctx);
    tgl_session_exit_if_abandoned();
}

void tgl_finish(struct tgl_context *ctx) {
    tgl_maps_send_changes(ctx);
    show_front(ctx);
    tgl_send_Finish(ctx);
    tgl_call_sync(ctx, "glFinish");
    if (ctx->drawables.draw)
        tgl_surface_wait_shown(ctx->drawables.draw);
    tgl_maps_refresh(ctx);
}
