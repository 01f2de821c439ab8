#include "server/render/gl/lifetime.h"

#include "server/render/gl/activation.h"
#include "server/render/gl/bindings.h"
#include "server/render/gl/feedback.h"
#include "server/render/gl/framebuffer.h"
#include "server/render/gl/object.h"
#include "server/render/gl/vertex_array.h"

void tglr_lifetimes_begin_batch(struct tglr_context *context) {
    if (!context->is_unsurveyed)
        LIST_INSERT_HEAD(&context->group->unsurveyed, context, in_unsurveyed);
    context->is_unsurveyed = true;
}

static void set_surveyed(struct tglr_context *context) {
    if (context->is_unsurveyed)
        LIST_REMOVE(context, in_unsurveyed);
    context->is_unsurveyed = false;
}

void tglr_lifetimes_leave_context(struct tglr_context *context) {
    set_surveyed(context);
    tglr_context_release_objects(context);
}

static bool enter(struct tglr_context *context) {
    return !context->driver.in_primitive &&
           (context->session->worker.current == &context->driver || tglr_context_activate(context));
}

static bool survey(struct tglr_context *context, bool with_bindings) {
    if (!enter(context))
        return false;
    const struct tglr_probe probe = tglr_probe_begin(&context->driver);
    tglr_vertex_arrays_survey(context);
    if (with_bindings)
        tglr_bindings_survey(context);
    tglr_probe_end(&context->driver, probe);
    /* The context of the batch in hand may bind something else in its very next call. */
    if (with_bindings && context != context->session->call.context)
        set_surveyed(context);
    return true;
}

/* `deleter` may be NULL. It has just deleted objects, which unbinds them there. So unless it binds some that were
 * deleted before, its bindings need no survey. */
static bool collect(struct tglr_share_group *group, const struct tglr_context *deleter) {
    struct tglr_driver_context *before = group->session->worker.current;
    bool is_complete = true;
    for (struct tglr_context *context = LIST_FIRST(&group->unsurveyed), *next; context; context = next) {
        next = LIST_NEXT(context, in_unsurveyed);
        is_complete &= survey(context, context != deleter || group->has_uncounted_bindings ||
                                           tglr_holds_deleted(&context->bindings));
    }
    group->has_uncounted_bindings = !is_complete;
    /* Deleting placeholders takes a context of the group. */
    struct tglr_context *host = tglr_context_of(before);
    if (!host || host->group != group)
        host = LIST_FIRST(&group->contexts);
    if (is_complete && !SLIST_EMPTY(&group->unreferenced) && (is_complete = enter(host)))
        tglr_group_free_unreferenced(group);
    if (before && group->session->worker.current != before)
        tglr_context_activate(tglr_context_of(before));
    return is_complete;
}

bool tglr_objects_collect(struct tglr_share_group *group) {
    return !group->deleted_objects || collect(group, NULL);
}

void tglr_lifetimes_end_batch(struct tglr_context *context) {
    struct tglr_share_group *group = context->group;
    if (!group->deleted_objects || *context->session->worker.failure)
        return;
    /* A deleted object may stay attached for the rest of the session. That must not cost a survey after every batch.
     */
    const bool binds_deleted = tglr_holds_deleted(&context->bindings);
    if (binds_deleted || context->may_have_released)
        survey(context, binds_deleted);
    if (!SLIST_EMPTY(&group->unreferenced) || group->has_uncounted_bindings)
        collect(group, NULL);
}

struct tglr_object *tglr_lifetimes_bound(struct tglr_context *context, GLenum pname) {
    if (context->is_unsurveyed)
        survey(context, true);
    return tglr_bindings_held(context, pname);
}

void tglr_objects_deleted(struct tglr_call *call, enum tgl_class kind, GLsizei count, const GLuint *names) {
    struct tglr_context *context = call->context;
    assert(!context->driver.in_primitive); /* A guard has refused the call there. */
    /* Objects that wait already were not deleted by this call, so this context may bind them. */
    const bool is_alone = SLIST_EMPTY(&context->group->unreferenced);
    bool is_held = false;
    for (GLsizei i = 0; names && i < count; i++) {
        struct tglr_object *object = tglr_object_find(context, kind, names[i]);
        /* GL refuses to delete a feedback object that is active. */
        if (!object || (kind == TGL_FEEDBACK && tglr_gl.IsTransformFeedback(names[i])))
            continue;
        is_held |= object->references > 1;
        object->has_placeholder = false;
        tglr_object_delete(object);
    }
    /* The driver has detached them from the containers that are bound here. */
    if (is_held && kind == TGL_BUFFER) {
        tglr_vertex_array_changed(call, context->points_used);
        tglr_feedback_changed(call, TGL_BY_TARGET, 0);
    } else if (is_held && (kind == TGL_TEXTURE || kind == TGL_RENDERBUFFER)) {
        const struct tglr_probe probe = tglr_probe_begin(call->driver);
        tglr_framebuffers_follow_deletion(context);
        tglr_probe_end(call->driver, probe);
    }
    if (is_held || !SLIST_EMPTY(&context->group->unreferenced))
        collect(context->group, is_alone ? context : NULL);
}
