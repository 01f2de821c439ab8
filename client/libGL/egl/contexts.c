/* Making EGL contexts, and making them current.
 *
 * A request is checked here as far as the specification and the device's description allow, and the server's driver has
 * the last word. A context that is destroyed while current lives on through its binding's hold. */
#include "client/libGL/egl/surface.h"
#include "client/libGL/platform/binding.h"
#include "client/libGL/platform/offer.h"
#include "client/libGL/present/presenter.h"
#include "common/util.h"

/* Runs when the last hold goes. In the child of a fork, the context on the server is still the parent's. */
static void destroy_context(void *object) {
    struct tgl_egl_context *context = object;
    if (tgl_handle_is_inherited(context))
        return;
    tgl_context_destroy(context->core);
    tgl_present_finish_unbound();
}

static bool take_flags(Tgl__ContextCreate *request, EGLAttrib flags) {
    EGLAttrib allowed = EGL_CONTEXT_OPENGL_DEBUG_BIT_KHR;
    if (!request->es)
        allowed |= EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE_BIT_KHR | EGL_CONTEXT_OPENGL_ROBUST_ACCESS_BIT_KHR;
    request->debug |= (flags & EGL_CONTEXT_OPENGL_DEBUG_BIT_KHR) != 0;
    request->forward_compatible |= (flags & EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE_BIT_KHR) != 0;
    request->robust_access |= (flags & EGL_CONTEXT_OPENGL_ROBUST_ACCESS_BIT_KHR) != 0;
    return !(flags & ~allowed);
}

/* False for a name or a value that does not exist for the API. */
static bool take_attribute(Tgl__ContextCreate *request, EGLAttrib *profile, EGLAttrib name, EGLAttrib value) {
    switch (name) {
    case EGL_CONTEXT_MAJOR_VERSION: request->major = value; return true;
    case EGL_CONTEXT_MINOR_VERSION: request->minor = value; return true;
    case EGL_CONTEXT_FLAGS_KHR: return take_flags(request, value);
    case EGL_CONTEXT_OPENGL_PROFILE_MASK: *profile = value; return !request->es;
    case EGL_CONTEXT_OPENGL_DEBUG: request->debug = value != EGL_FALSE; return true;
    case EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE: request->forward_compatible = value != EGL_FALSE; return !request->es;
    case EGL_CONTEXT_OPENGL_NO_ERROR_KHR: request->no_error = value != EGL_FALSE; return true;
    case EGL_CONTEXT_OPENGL_ROBUST_ACCESS:
    case EGL_CONTEXT_OPENGL_ROBUST_ACCESS_EXT: request->robust_access = value != EGL_FALSE; return true;
    case EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY:
    case EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_EXT:
        request->lose_on_reset = value == EGL_LOSE_CONTEXT_ON_RESET;
        return request->lose_on_reset || value == EGL_NO_RESET_NOTIFICATION;
    case EGL_CONTEXT_RELEASE_BEHAVIOR_KHR:
        request->no_flush_on_release = value == EGL_CONTEXT_RELEASE_BEHAVIOR_NONE_KHR;
        return request->no_flush_on_release || value == EGL_CONTEXT_RELEASE_BEHAVIOR_FLUSH_KHR;
    default: return false;
    }
}

/* Turns the attributes into the request for the server, for the API that this thread has bound. False sets the error.
 */
static bool plan_request(Tgl__ContextCreate *request, const EGLint *list) {
    EGLAttrib profile = EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT;
    struct tgl_egl_attributes attributes = TGL_EGL_NARROW(list);
    request->es = tgl_egl_api() == EGL_OPENGL_ES_API;
    request->major = 1;
    for (EGLAttrib name, value; tgl_egl_attributes_next(&attributes, &name, &value);)
        if (!take_attribute(request, &profile, name, value))
            return tgl_egl_fail(EGL_BAD_ATTRIBUTE, "no such context attribute for this API, or not a value of it");
    if (!tgl_version_exists(request))
        return tgl_egl_fail(EGL_BAD_MATCH, "no such version of the API");
    if (request->forward_compatible && request->major < 3)
        return tgl_egl_fail(EGL_BAD_MATCH, "forward compatibility needs OpenGL 3.0");
    if (request->no_error && (request->debug || request->robust_access))
        return tgl_egl_fail(EGL_BAD_MATCH, "a context without errors can be neither robust nor for debugging");
    /* Profiles exist from 3.2 on, and the mask is ignored before. */
    if (!request->es && tgl_version_number(request) >= 32) {
        request->core_profile = profile == EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT;
        if (!request->core_profile && profile != EGL_CONTEXT_OPENGL_COMPATIBILITY_PROFILE_BIT)
            return tgl_egl_fail(EGL_BAD_MATCH, "the mask does not name one profile");
    }
    return tgl_version_is_offered(request) || tgl_egl_fail(EGL_BAD_MATCH, "the server's driver lacks that version");
}

static bool config_renders(const struct tgl_fb_config *config, const Tgl__ContextCreate *request) {
    static const int es_bits[] = {EGL_OPENGL_ES_BIT, EGL_OPENGL_ES2_BIT, EGL_OPENGL_ES3_BIT};
    return config->format.renderable_type & (request->es ? es_bits[request->major - 1] : EGL_OPENGL_BIT);
}

EGLContext eglCreateContext(EGLDisplay dpy, EGLConfig config, EGLContext share_context, const EGLint *attrib_list) {
    const struct tgl_egl_display *display = tgl_egl_display_ready(__func__, dpy);
    if (!display || (config && !tgl_egl_config_check(display, config)))
        return EGL_NO_CONTEXT;
    TGL_HELD struct tgl_egl_context *share =
        share_context ? tgl_egl_object_hold(display, TGL_HANDLE_EGL_CONTEXT, share_context) : NULL;
    Tgl__ContextCreate request = TGL__CONTEXT_CREATE__INIT;
    if ((share_context && !share) || !plan_request(&request, attrib_list))
        return EGL_NO_CONTEXT;
    if (config && !config_renders(config, &request))
        return tgl_egl_refuse(EGL_BAD_CONFIG, "the config does not render with that API");
    if (share && (share->request.lose_on_reset != request.lose_on_reset || share->request.no_error != request.no_error))
        return tgl_egl_refuse(EGL_BAD_MATCH, "sharing contexts must agree on resets and on errors");
    int error = EGL_BAD_ALLOC;
    struct tgl_context *core = tgl_context_create(&request, share ? share->core : NULL, &error);
    if (!core)
        return tgl_egl_refuse(error, "the server did not make the context");
    struct tgl_egl_context *context = TGL_NEW(struct tgl_egl_context);
    tgl_handle_init(context, TGL_HANDLE_EGL_CONTEXT, display, destroy_context);
    context->core = core;
    context->config = config;
    context->request = request;
    tgl_handle_publish(context);
    return context;
}

EGLBoolean eglDestroyContext(EGLDisplay dpy, EGLContext ctx) {
    TGL_HELD struct tgl_egl_context *context = tgl_egl_object_enter(__func__, dpy, TGL_HANDLE_EGL_CONTEXT, ctx);
    if (context)
        tgl_handle_withdraw(context);
    return context != NULL;
}

bool tgl_egl_make_current(struct tgl_egl_context *context, struct tgl_egl_surface *draw, struct tgl_egl_surface *read) {
    return tgl_thread_binding_set((struct tgl_thread_binding){context, draw, read, (void *)context->handle.owner},
                                  context->core, draw ? draw->core : NULL, read ? read->core : NULL);
}

/* Whether this thread may bind the surface together with the context. */
static bool check_surface(const struct tgl_egl_surface *surface, const struct tgl_egl_context *context) {
    if (tgl_thread_binding_is_elsewhere(surface))
        return tgl_egl_fail(EGL_BAD_ACCESS, "the surface is current in another thread");
    if (context->config && context->config->format.id != surface->config->format.id)
        return tgl_egl_fail(EGL_BAD_MATCH, "the configs of the context and the surface differ");
    return true;
}

EGLBoolean eglMakeCurrent(EGLDisplay dpy, EGLSurface draw, EGLSurface read, EGLContext ctx) {
    /* Releasing is allowed on a display that has been terminated. */
    if (!ctx && !draw && !read) {
        if (!tgl_egl_display_find(__func__, dpy))
            return EGL_FALSE;
        if (tgl_thread_binding_get(TGL_HANDLE_EGL_CONTEXT).context)
            tgl_thread_binding_clear();
        return EGL_TRUE;
    }
    if (!tgl_egl_display_ready(__func__, dpy))
        return EGL_FALSE;
    if (!ctx || !draw != !read)
        return tgl_egl_fail(EGL_BAD_MATCH, "surfaces come in pairs, and with a context");
    TGL_HELD struct tgl_egl_context *context = tgl_egl_object_enter(__func__, dpy, TGL_HANDLE_EGL_CONTEXT, ctx);
    if (!context)
        return EGL_FALSE;
    TGL_HELD struct tgl_egl_surface *drawn = draw ? tgl_egl_object_hold(dpy, TGL_HANDLE_EGL_SURFACE, draw) : NULL;
    TGL_HELD struct tgl_egl_surface *source = drawn ? tgl_egl_object_hold(dpy, TGL_HANDLE_EGL_SURFACE, read) : NULL;
    if (draw && (!source || !check_surface(drawn, context) || !check_surface(source, context)))
        return EGL_FALSE;
    return tgl_egl_make_current(context, drawn, source) ||
           tgl_egl_fail(EGL_BAD_ACCESS, "the context is current in another thread");
}

static EGLint render_buffer(const struct tgl_egl_context *context) {
    struct tgl_thread_binding binding = tgl_thread_binding_get(TGL_HANDLE_EGL_CONTEXT);
    const struct tgl_egl_surface *surface = binding.context == context ? binding.draw : NULL;
    if (!surface)
        return EGL_NONE;
    return surface->type == EGL_PIXMAP_BIT ? EGL_SINGLE_BUFFER : EGL_BACK_BUFFER;
}

EGLBoolean eglQueryContext(EGLDisplay dpy, EGLContext ctx, EGLint attribute, EGLint *value) {
    TGL_HELD struct tgl_egl_context *context = tgl_egl_object_enter(__func__, dpy, TGL_HANDLE_EGL_CONTEXT, ctx);
    if (!context)
        return EGL_FALSE;
    if (!value)
        return tgl_egl_fail(EGL_BAD_PARAMETER, "no room for the answer");
    switch (attribute) {
    case EGL_CONFIG_ID: *value = context->config ? context->config->id : 0; break;
    case EGL_CONTEXT_CLIENT_TYPE: *value = context->request.es ? EGL_OPENGL_ES_API : EGL_OPENGL_API; break;
    case EGL_CONTEXT_CLIENT_VERSION: *value = context->request.major; break;
    case EGL_RENDER_BUFFER: *value = render_buffer(context); break;
    default: return tgl_egl_fail(EGL_BAD_ATTRIBUTE, "no such context attribute");
    }
    return EGL_TRUE;
}
