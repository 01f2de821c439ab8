/* A session's GL contexts. All of them run on the one GL thread, which binds each when its next batch comes. */
#pragma once

#include "server/render/calls/slots.h"
#include "server/render/device_state.h"
#include "server/render/gl/arrays.h"
#include "server/render/gl/errors.h"
#include "server/render/gl/lists.h"
#include "server/render/gl/memory.h"
#include "server/render/gl/names.h"
#include "server/render/gl/queries.h"
#include "server/render/gl/records.h"
#include "server/render/surfaces/framebuffer.h"

struct tgl_session;

struct tgl_share_group {
    unsigned contexts;
    struct tgl_name_map names[TGL_SHARED_CLASSES];
    struct tgl_name_map framebuffer_names;
    struct tgl_id_map syncs, mapped_buffers;
    struct tgl_group_lists lists;
    struct tgl_group_memory memory;
};

struct tgl_render_context {
    struct tgl_array_watch arrays;
    struct tgl_session *session;
    struct tgl_share_group *group;
    uint32_t id;
    EGLContext egl;
    bool is_es, is_core, loses_on_reset, flushes_on_release, in_primitive;
    bool shares_framebuffer_names, has_unfenced_writes;
    unsigned version;
    char *extensions;
    struct tgl_id_map pnames; /* Those of the constants, bindings and mirrored state that it has. */
    struct tgl_name_map names[TGL_NO_CLASS - TGL_SHARED_CLASSES];
    struct tgl_id_map slots, watched_queries;
    struct tgl_error_state errors;
    struct tgl_framebuffer framebuffer;
    struct tgl_list_compiler list;
    struct tgl_record_buffers records;
    struct tgl_storage storage;
};

void tgl_context_open(struct tgl_session *session, const Tgl__ContextCreate *request);
void tgl_context_close(struct tgl_session *session, uint32_t id);
void tgl_context_bind(struct tgl_session *session, const Tgl__ContextBind *request);

/* Ends the session if there is none. */
struct tgl_render_context *tgl_context_find(struct tgl_session *session, uint32_t id);

/* Each ends the session if it fails. */
bool tgl_context_activate(struct tgl_render_context *context);
bool tgl_egl_bind(struct tgl_session *session, EGLContext context, EGLSurface draw, EGLSurface read);

bool tgl_context_has(const struct tgl_render_context *context, GLenum pname);

/* The driver's value for one of those pnames: 0 if the context lacks it, and -1 between glBegin and glEnd. */
GLint tgl_context_integer(const struct tgl_render_context *context, GLenum pname);
