#include "server/render/session/context.h"

#include "server/render/gl/activation.h"
#include "server/render/gl/array_state.h"
#include "server/render/gl/classes.h"
#include "server/render/gl/client_arrays.h"
#include "server/render/gl/default_framebuffer.h"
#include "server/render/gl/image.h"
#include "server/render/gl/lifetime.h"
#include "server/render/gl/list.h"
#include "server/render/gl/object.h"
#include "server/render/gl/read_ahead.h"
#include "server/render/gl/render_mode.h"
#include "server/render/gl/sync.h"
#include "server/render/session/context_info.h"

struct tglr_context *tglr_context_find(struct tglr_session *session, uint32_t id) {
    struct tglr_context *context = id ? tgl_id_map_get(&session->contexts, id) : NULL;
    if (!context)
        tglr_worker_fail(&session->worker, "the client named context %u, which it has not made", id);
    return context;
}

void tglr_context_bind(struct tglr_session *session, const Tgl__ContextBind *request) {
    struct tglr_context *context = tglr_context_find(session, request->context);
    if (context)
        tglr_framebuffer_attach(context, request->draw_surface, request->read_surface);
}

static void reply_with(struct tglr_session *session, uint32_t request, EGLint error, Tgl__ContextInfo *info) {
    Tgl__Reply reply = TGL__REPLY__INIT;
    reply.request = request;
    reply.egl_error = (uint32_t)error;
    reply.context_info = info;
    TGLR_PUSH(&session->worker, REPLY, reply, &reply);
}

static void join_group(struct tglr_context *context, struct tglr_share_group *group, bool shares_framebuffer_names) {
    context->group = group ? group : TGL_NEW(struct tglr_share_group);
    context->group->session = context->session;
    LIST_INSERT_HEAD(&context->group->contexts, context, in_group);
    for (enum tgl_class kind = 0; kind < TGL_NO_CLASS; kind++) {
        const bool is_shared = kind < TGL_SHARED_CLASSES || (kind == TGL_FRAMEBUFFER && shares_framebuffer_names);
        struct tglr_names *names = is_shared ? &context->group->names[kind] : &context->own_names[kind];
        names->type = &tglr_classes[kind];
        names->group = context->group;
        names->is_shared = is_shared;
        context->names[kind] = names;
    }
    context->default_vertex_array = tglr_object_new_nameless(context->names[TGL_VERTEX_ARRAY]);
    context->default_feedback = tglr_object_new_nameless(context->names[TGL_FEEDBACK]);
    TAILQ_INIT(&context->watched_queries);
}

void tglr_context_open(struct tglr_session *session, const Tgl__ContextCreate *request) {
    if (!request->context || tgl_id_map_get(&session->contexts, request->context)) {
        tglr_worker_fail(&session->worker, "the client cannot use %u as a new context's id", request->context);
        return;
    }
    if (TGL_MAX(request->n_pnames, request->n_capabilities) > TGL_MAX_LISTED_PNAMES) {
        tglr_worker_fail(&session->worker, "the client asked for more than %d values of a new context",
                         TGL_MAX_LISTED_PNAMES);
        return;
    }
    struct tglr_context *share = request->share_context ? tglr_context_find(session, request->share_context) : NULL;
    const bool has_room = session->contexts.count < TGLR_MAX_CONTEXTS;
    EGLContext egl =
        has_room ? tglr_device_create_context(session->worker.device, request, share ? share->driver.egl : NULL) : NULL;
    if (!egl) {
        const EGLint error = eglGetError();
        reply_with(session, request->request, has_room && error != EGL_SUCCESS ? error : EGL_BAD_ALLOC, NULL);
        return;
    }
    struct tglr_context *context = TGL_NEW(struct tglr_context);
    context->session = session;
    context->driver.worker = &session->worker;
    context->driver.id = request->context;
    context->driver.egl = egl;
    context->driver.is_es = request->es;
    context->driver.pname_edition = request->pname_edition;
    context->driver.flushes_on_release = !request->no_flush_on_release;
    context->driver.loses_on_reset = request->lose_on_reset;
    session->takes_resets |= request->takes_resets && request->lose_on_reset;
    join_group(context, share ? share->group : NULL, request->shares_framebuffer_names);
    tgl_id_map_put(&session->contexts, context->driver.id, context);
    if (!tglr_egl_bind(&session->worker, egl, session->worker.device->first_surface,
                       session->worker.device->first_surface))
        return;
    /* The driver has sized these by the stand-in surface. GL has them empty until the context gets a real one. */
    tglr_gl.Viewport(0, 0, 0, 0);
    tglr_gl.Scissor(0, 0, 0, 0);
    Tgl__ContextInfo info;
    tglr_context_describe(context, request, &info);
    tglr_framebuffer_init(context);
    context->arrays.existing = tglr_arrays_of_context(context);
    reply_with(session, request->request, 0, &info);
    tglr_context_info_release(&info);
}

static void free_group(struct tglr_share_group *group) {
    tglr_images_forget_group(group);
    tglr_group_release_objects(group);
    tgl_id_map_clear(&group->syncs, NULL);
    tglr_lists_release(&group->lists);
    if (group->scrubber)
        eglDestroyContext(group->session->worker.device->display, group->scrubber);
    free(group);
}

void tglr_context_close(struct tglr_session *session, uint32_t id) {
    struct tglr_context *context = tglr_context_find(session, id);
    if (!context)
        return;
    struct tglr_share_group *group = context->group;
    tglr_read_aheads_abandon(context);
    tglr_fences_leave_context(context);
    if (session->worker.bound.context == context->driver.egl)
        tglr_egl_bind(&session->worker, EGL_NO_CONTEXT, EGL_NO_SURFACE, EGL_NO_SURFACE);
    eglDestroyContext(session->worker.device->display, context->driver.egl);
    tgl_id_map_remove(&session->contexts, id);
    tglr_lifetimes_leave_context(context);
    LIST_REMOVE(context, in_group);
    tgl_id_map_clear(&context->driver.pnames, NULL);
    tglr_slots_clear(&session->slot_pool, &context->slots);
    tglr_array_watch_release(&context->arrays);
    tglr_list_compiler_release(context);
    tglr_records_release(&context->records);
    free(context->driver.extensions);
    free(context);
    /* The context may have been the last to hold some deleted objects. */
    if (LIST_EMPTY(&group->contexts))
        free_group(group);
    else if (!session->is_ending)
        tglr_objects_collect(group);
}

/* Closing one changes the map, so this walks a copy of its entries. */
void tglr_session_close_each(struct tglr_session *session, struct tgl_id_map *map,
                             void (*close_one)(struct tglr_session *, uint32_t)) {
    struct tgl_id_map copy = *map;
    copy.entries = tgl_checked(calloc(map->capacity + 1, sizeof *copy.entries));
    for (uint32_t i = 0; i < map->capacity; i++)
        copy.entries[i] = map->entries[i];
    TGL_ID_MAP_EACH (entry, &copy)
        close_one(session, entry->id);
    free(copy.entries);
    tgl_id_map_clear(map, NULL);
}

void tglr_contexts_close_all(struct tglr_session *session) {
    assert(session->is_ending);
    tglr_session_close_each(session, &session->contexts, tglr_context_close);
    tglr_session_close_each(session, &session->images, tglr_image_close);
    tglr_fences_release(session);
}
