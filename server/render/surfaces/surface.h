/* The app's default framebuffers. Each is a pbuffer of the driver's, and a second one for a front buffer, which is made
 * only if the app ever uses it. */
#pragma once

#include "server/render/surfaces/flip.h"

struct tgl_render_surface {
    Tgl__SurfaceCreate description;
    EGLSurface back, front;      /* A single buffer is the back one. */
    EGLSurface last_frame;       /* What was shown, which the sender reads back on its own thread. */
    bool depth_is_in_front;      /* Both have depth and stencil, but the app's are in one at a time. */
    bool front_follows_back;     /* The app draws to both, and the front has yet to get it. */
    uint32_t spare_alpha_config; /* What the pbuffers really have, or 0; see spare_alpha.h. */
    struct tgl_flip flip;
    float *accumulation;
    uint64_t counted_size;
    struct tgl_frame_stream *stream;
};

void tgl_surface_open(struct tgl_session *session, const Tgl__SurfaceCreate *request);
void tgl_surface_resize(struct tgl_session *session, const Tgl__SurfaceResize *request);
void tgl_surface_close(struct tgl_session *session, uint32_t id);
void tgl_surface_upload(struct tgl_session *session, const Tgl__SurfaceUpload *request, const uint8_t *rows,
                        size_t size);
void tgl_surface_present(struct tgl_session *session, const Tgl__SurfacePresent *request);
void tgl_surface_bind_texture(struct tgl_call *call, GLuint id, GLboolean bind);

/* NULL for none. */
struct tgl_render_surface *tgl_surface_find(struct tgl_session *session, uint32_t id);
const Tgl__Config *tgl_surface_config(struct tgl_session *session, const struct tgl_render_surface *surface);

/* These may bind the helper context. The first gives the front pbuffer, up to date. */
EGLSurface tgl_surface_front(struct tgl_session *session, struct tgl_render_surface *surface);
void tgl_surface_copy_last_frame(struct tgl_session *session, struct tgl_render_surface *surface, EGLSurface to,
                                 GLbitfield mask);
void tgl_surface_use_own_config(struct tgl_session *session, struct tgl_render_surface *surface);
void tgl_surface_copy_depth(struct tgl_session *session, struct tgl_render_surface *surface, bool to_front);
