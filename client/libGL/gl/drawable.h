/* The surfaces that a context is bound to, and when their front buffer has to be shown. */
#pragma once

#include "client/libGL/state/context_state.h"

struct tgl_surface;

struct tgl_drawables {
    struct tgl_surface *draw, *read;
    uint32_t draw_id, read_id; /* What the server was last told. */
    uint64_t first_format;     /* A key of the first surface that it drew to, or 0. */
    bool draws_to_front, front_changed;
    uint64_t calls_at_flush;
};

/* Holds the new surfaces and releases the old. */
void tgl_drawables_bind(struct tgl_context *ctx, struct tgl_surface *draw, struct tgl_surface *read);

/* Apps set the viewport when their window has a new size, and expect the buffers to have it from then on. */
void tgl_drawable_follow_viewport(struct tgl_context *ctx, GLsizei width, GLsizei height);

void tgl_front_select(struct tgl_context *ctx, GLsizei count, const GLenum *buffers);
void tgl_front_select_named(struct tgl_context *ctx, GLuint framebuffer, GLsizei count, const GLenum *buffers);

void tgl_flush(struct tgl_context *ctx);
/* Shows what was drawn in the front buffer since the last time. Returns whether a frame was asked for. */
bool tgl_front_show(struct tgl_context *ctx);
