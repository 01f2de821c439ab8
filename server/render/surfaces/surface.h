/* The app's windows, pixmaps and pbuffers. Each is a pbuffer of the driver's. It has a second one for a front buffer
 * only if the app ever uses that, and a shown surface has one more for the last frame. On the GPU path it has two,
 * which take turns and hold only colour, so that a swap need not wait until the frame before it is drawn and read.
 *
 * The frame sender reads those on its own thread, so the GL thread waits for it before it touches one.
 * New pbuffers are cleared and counted against the quota. Every function here may bind the helper context. */
#pragma once

#include "common/id_map.h"
#include "server/render/device/worker.h"
#include "server/render/surfaces/readback.h"

struct tglr_surface {
    Tgl__SurfaceCreate description;
    EGLSurface back, front;      /* A single buffer is the back one. */
    EGLSurface last_frame;       /* What was shown, which the sender reads back on its own thread. */
    EGLSurface older_frame;      /* On the GPU path, what was shown before that. */
    bool depth_is_in_front;      /* Both have depth and stencil, but the app's are in one at a time. */
    bool front_follows_back;     /* The app draws to both, and the front has yet to get it. */
    uint32_t spare_alpha_config; /* What the pbuffers really have, or 0; see gl/spare_alpha.h. */
    struct tglr_flip {           /* See gl/flip.h. */
        bool is_untouched;       /* Since the swap, it has only been cleared. */
        bool is_stale;           /* The swap was a flip, so the back pbuffer holds the frame before the last. */
        GLbitfield cleared;      /* As glClear takes it. */
    } flip;
    float *accumulation;
    uint64_t counted_size;
    struct tglr_frame_stream *stream; /* NULL unless it is shown. */
    struct tglr_frame_reader reader;
};

/* All of a session's. */
struct tglr_surfaces {
    struct tglr_worker *worker;
    struct tglr_frame_sender *frames;
    struct tgl_id_map by_id;
    bool could_see_spare_alpha; /* At any time so far. */
    uint64_t next_frame_ns;     /* Under a quota of frames a second. */
};

enum { TGLR_MAX_SURFACES = 4096 };

/* The client's messages. A bad one ends the session. */
void tglr_surface_open(struct tglr_surfaces *surfaces, const Tgl__SurfaceCreate *request);
void tglr_surface_resize(struct tglr_surfaces *surfaces, const Tgl__SurfaceResize *request);
void tglr_surface_close(struct tglr_surfaces *surfaces, uint32_t id);
void tglr_surface_upload(struct tglr_surfaces *surfaces, const Tgl__SurfaceUpload *request, const uint8_t *rows,
                         size_t size);
void tglr_surface_present(struct tglr_surfaces *surfaces, const Tgl__SurfacePresent *request);

/* eglBindTexImage or eglReleaseTexImage, in the current context. */
void tglr_surface_bind_texture(struct tglr_surfaces *surfaces, GLuint id, bool bind);

/* NULL for none. */
struct tglr_surface *tglr_surface_find(struct tglr_surfaces *surfaces, uint32_t id);
/* The buffers that it has, as glClear takes them. */
GLbitfield tglr_surface_buffers(struct tglr_surfaces *surfaces, const struct tglr_surface *surface);

/* Before anything but a clear reads or writes the surface: brings back what a flip took and no clear has replaced. */
void tglr_surface_touch(struct tglr_surfaces *surfaces, struct tglr_surface *surface);
/* The front pbuffer, up to date. */
EGLSurface tglr_surface_front(struct tglr_surfaces *surfaces, struct tglr_surface *surface);
/* Moves the picture to pbuffers without a spare alpha channel. */
void tglr_surface_use_own_config(struct tglr_surfaces *surfaces, struct tglr_surface *surface);
/* Copies depth and stencil to that pbuffer, if the app's are in the other. */
void tglr_surface_copy_depth(struct tglr_surfaces *surfaces, struct tglr_surface *surface, bool to_front);
