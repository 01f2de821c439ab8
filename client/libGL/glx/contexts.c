/* Making GLX contexts, and making them current.
 *
 * A request is checked here as far as the specification and the device's description allow, which saves a round trip
 * and gives GLX's own error codes. The server's driver has the last word. A call that fails raises one X error and
 * changes nothing. */
#include "client/libGL/glx/drawable.h"
#include "client/libGL/glx/screen.h"
#include "client/libGL/platform/binding.h"
#include "client/libGL/platform/offer.h"
#include "client/libGL/present/presenter.h"
#include "common/util.h"

#include <EGL/egl.h>

struct glx_context {
    struct tgl_handle handle;
    struct tgl_context *core;
    const struct tgl_fb_config *config; /* NULL with GLX_EXT_no_config_context. */
    int screen, render_type;
    Tgl__ContextCreate request;
};

struct context_wish {
    Tgl__ContextCreate request;
    const struct tgl_fb_config *config;
    int screen, render_type;
};

/* The ids as the app gave them, since a window has two. They count only while a context is current. */
static _Thread_local GLXDrawable current_draw, current_read;

static struct context_wish default_wish(const struct tgl_fb_config *config, int render_type) {
    struct context_wish wish = {TGL__CONTEXT_CREATE__INIT, config, config ? config->screen : -1, render_type};
    wish.request.major = 1;
    return wish;
}

/* A context that was destroyed while current stays usable in this thread. */
static struct glx_context *hold_context(GLXContext handle) {
    if (handle && handle == glXGetCurrentContext())
        return tgl_handle_hold(handle);
    TGL_HELD struct glx_context *context = tgl_handle_find(TGL_HANDLE_GLX_CONTEXT, NULL, handle);
    return context && !tgl_handle_is_inherited(context) ? tgl_handle_hold(context) : NULL;
}

/* Runs when the last hold goes. In the child of a fork, the context on the server is still the parent's. */
static void destroy_context(void *object) {
    struct glx_context *context = object;
    if (tgl_handle_is_inherited(context))
        return;
    tgl_context_destroy(context->core);
    tgl_present_finish_unbound();
}

/* Returns the error that GLX_ARB_create_context gives for the request, or Success. */
static int check_wish(const struct context_wish *wish, const struct glx_context *share) {
    const Tgl__ContextCreate *request = &wish->request;
    if (wish->render_type != GLX_RGBA_TYPE && wish->render_type != GLX_RGBA_FLOAT_TYPE_ARB)
        return wish->render_type == GLX_COLOR_INDEX_TYPE ? BadMatch : BadValue;
    if (!tgl_version_exists(request))
        return request->es ? TGL_GLX_ERROR(GLXBadProfileARB) : BadMatch;
    if (request->forward_compatible && request->major < 3)
        return BadMatch;
    if (request->no_error && (request->debug || request->robust_access))
        return BadMatch;
    if (share &&
        (share->request.lose_on_reset != request->lose_on_reset || share->request.no_error != request->no_error))
        return BadMatch;
    return tgl_version_is_offered(request) ? Success : TGL_GLX_ERROR(GLXBadFBConfig);
}

static GLXContext refuse(Display *display, int error, int request) {
    tgl_glx_raise(display, error, request, None);
    return NULL;
}

static GLXContext create(Display *display, const struct context_wish *wish, GLXContext share_handle, int request) {
    TGL_HELD struct glx_context *share = hold_context(share_handle);
    int error = share_handle && !share ? TGL_GLX_ERROR(GLXBadContext) : check_wish(wish, share);
    if (error != Success)
        return refuse(display, error, request);
    int egl_error = EGL_SUCCESS;
    struct tgl_context *core = tgl_context_create(&wish->request, share ? share->core : NULL, &egl_error);
    if (!core)
        return refuse(display, egl_error == EGL_BAD_ALLOC || egl_error == EGL_CONTEXT_LOST ? BadAlloc : BadMatch,
                      request);
    struct glx_context *context = TGL_NEW(struct glx_context);
    tgl_handle_init(context, TGL_HANDLE_GLX_CONTEXT, NULL, destroy_context);
    context->core = core;
    context->config = wish->config;
    context->screen = wish->screen;
    context->render_type = wish->render_type;
    context->request = wish->request;
    tgl_handle_publish(context);
    return (GLXContext)context;
}

GLXContext glXCreateContext(Display *dpy, XVisualInfo *vis, GLXContext shareList, TGL_UNUSED Bool direct) {
    struct context_wish wish = default_wish(tgl_glx_config_of_visual(dpy, vis->screen, vis->visualid), GLX_RGBA_TYPE);
    return wish.config ? create(dpy, &wish, shareList, X_GLXCreateContext) : refuse(dpy, BadValue, X_GLXCreateContext);
}

GLXContext glXCreateNewContext(Display *dpy, GLXFBConfig config, int renderType, GLXContext shareList,
                               TGL_UNUSED Bool direct) {
    struct context_wish wish = default_wish(tgl_glx_config_check(config), renderType);
    return wish.config ? create(dpy, &wish, shareList, X_GLXCreateNewContext)
                       : refuse(dpy, TGL_GLX_ERROR(GLXBadFBConfig), X_GLXCreateNewContext);
}

/* False for a name or a value that no extension defines. */
static bool take_attribute(struct context_wish *wish, int *profile, int name, int value) {
    Tgl__ContextCreate *request = &wish->request;
    switch (name) {
    case GLX_CONTEXT_MAJOR_VERSION_ARB: request->major = value; return true;
    case GLX_CONTEXT_MINOR_VERSION_ARB: request->minor = value; return true;
    case GLX_CONTEXT_PROFILE_MASK_ARB: *profile = value; return true;
    case GLX_RENDER_TYPE: wish->render_type = value; return true;
    case GLX_SCREEN: wish->screen = value; return !wish->config || wish->config->screen == value;
    case GLX_CONTEXT_OPENGL_NO_ERROR_ARB: request->no_error = value != 0; return true;
    case GLX_CONTEXT_FLAGS_ARB:
        request->debug = (value & GLX_CONTEXT_DEBUG_BIT_ARB) != 0;
        request->forward_compatible = (value & GLX_CONTEXT_FORWARD_COMPATIBLE_BIT_ARB) != 0;
        request->robust_access = (value & GLX_CONTEXT_ROBUST_ACCESS_BIT_ARB) != 0;
        return !(value & ~(GLX_CONTEXT_DEBUG_BIT_ARB | GLX_CONTEXT_FORWARD_COMPATIBLE_BIT_ARB |
                           GLX_CONTEXT_ROBUST_ACCESS_BIT_ARB));
    case GLX_CONTEXT_RESET_NOTIFICATION_STRATEGY_ARB:
        request->lose_on_reset = value == GLX_LOSE_CONTEXT_ON_RESET_ARB;
        return request->lose_on_reset || value == GLX_NO_RESET_NOTIFICATION_ARB;
    case GLX_CONTEXT_RELEASE_BEHAVIOR_ARB:
        request->no_flush_on_release = value == GLX_CONTEXT_RELEASE_BEHAVIOR_NONE_ARB;
        return request->no_flush_on_release || value == GLX_CONTEXT_RELEASE_BEHAVIOR_FLUSH_ARB;
    default: return false;
    }
}

GLXContext glXCreateContextAttribsARB(Display *dpy, GLXFBConfig config, GLXContext share_context,
                                      TGL_UNUSED Bool direct, const int *attrib_list) {
    struct context_wish wish = default_wish(tgl_glx_config_check(config), GLX_RGBA_TYPE);
    int profile = GLX_CONTEXT_CORE_PROFILE_BIT_ARB;
    if (config && !wish.config)
        return refuse(dpy, TGL_GLX_ERROR(GLXBadFBConfig), X_GLXCreateContextAttribsARB);
    for (const int *attribute = attrib_list; attribute && *attribute != None; attribute += 2)
        if (!take_attribute(&wish, &profile, attribute[0], attribute[1]))
            return refuse(dpy, attribute[0] == GLX_CONTEXT_RESET_NOTIFICATION_STRATEGY_ARB ? BadMatch : BadValue,
                          X_GLXCreateContextAttribsARB);
    if (wish.screen < 0 || wish.screen >= ScreenCount(dpy))
        return refuse(dpy, BadValue, X_GLXCreateContextAttribsARB);
    if (profile != GLX_CONTEXT_CORE_PROFILE_BIT_ARB && profile != GLX_CONTEXT_COMPATIBILITY_PROFILE_BIT_ARB &&
        profile != GLX_CONTEXT_ES_PROFILE_BIT_EXT)
        return refuse(dpy, TGL_GLX_ERROR(GLXBadProfileARB), X_GLXCreateContextAttribsARB);
    wish.request.es = profile == GLX_CONTEXT_ES_PROFILE_BIT_EXT;
    /* Profiles exist from 3.2 on, and the mask is ignored before. */
    wish.request.core_profile = profile == GLX_CONTEXT_CORE_PROFILE_BIT_ARB && tgl_version_number(&wish.request) >= 32;
    return create(dpy, &wish, share_context, X_GLXCreateContextAttribsARB);
}

void glXDestroyContext(Display *dpy, GLXContext ctx) {
    TGL_HELD struct glx_context *context = tgl_handle_find(TGL_HANDLE_GLX_CONTEXT, NULL, ctx);
    if (context)
        tgl_handle_withdraw(context);
    else if (ctx && ctx != glXGetCurrentContext())
        refuse(dpy, TGL_GLX_ERROR(GLXBadContext), X_GLXDestroyContext);
    tgl_glx_drawables_sweep();
}

/* Returns an error, and then leaves the binding as it was; or Success. */
static int bind_context(Display *display, GLXDrawable draw_id, GLXDrawable read_id, GLXContext handle) {
    if (!handle && (draw_id != None || read_id != None))
        return BadMatch;
    if (!handle) {
        if (glXGetCurrentContext())
            tgl_thread_binding_clear();
        return Success;
    }
    TGL_HELD struct glx_context *context = hold_context(handle);
    if (!context)
        return TGL_GLX_ERROR(GLXBadContext);
    if ((draw_id == None) != (read_id == None))
        return BadMatch;
    /* A thread has one current context, whichever API made it. */
    if (tgl_thread_binding_get(TGL_HANDLE_EGL_CONTEXT).context)
        return BadAccess;
    tgl_glx_display_watch(display);
    TGL_HELD struct tgl_glx_drawable *draw =
        draw_id ? tgl_glx_drawable_realize(display, draw_id, context->config) : NULL;
    TGL_HELD struct tgl_glx_drawable *read =
        read_id == draw_id ? tgl_handle_hold(draw) : tgl_glx_drawable_realize(display, read_id, context->config);
    if (draw_id && (!draw || !read))
        return TGL_GLX_ERROR(GLXBadDrawable);
    if (!tgl_thread_binding_set((struct tgl_thread_binding){context, draw, read, display}, context->core,
                                draw ? draw->surface : NULL, read ? read->surface : NULL))
        return BadAccess;
    current_draw = draw_id;
    current_read = read_id;
    return Success;
}

static Bool make_current(Display *display, GLXDrawable draw, GLXDrawable read, GLXContext context, int request) {
    int error = bind_context(display, draw, read, context);
    if (error != Success)
        tgl_glx_raise(display, error, request, draw);
    return error == Success;
}

Bool glXMakeCurrent(Display *dpy, GLXDrawable drawable, GLXContext ctx) {
    return make_current(dpy, drawable, drawable, ctx, X_GLXMakeCurrent);
}

Bool glXMakeContextCurrent(Display *dpy, GLXDrawable draw, GLXDrawable read, GLXContext ctx) {
    return make_current(dpy, draw, read, ctx, X_GLXMakeContextCurrent);
}

GLXContext glXGetCurrentContext(void) {
    return tgl_thread_binding_get(TGL_HANDLE_GLX_CONTEXT).context;
}

Display *glXGetCurrentDisplay(void) {
    return tgl_thread_binding_get(TGL_HANDLE_GLX_CONTEXT).display;
}

GLXDrawable glXGetCurrentDrawable(void) {
    return glXGetCurrentContext() ? current_draw : None;
}

GLXDrawable glXGetCurrentReadDrawable(void) {
    return glXGetCurrentContext() ? current_read : None;
}

/* Direct means that the X server does not render. */
Bool glXIsDirect(Display *dpy, GLXContext ctx) {
    TGL_HELD struct glx_context *context = hold_context(ctx);
    if (!context)
        refuse(dpy, TGL_GLX_ERROR(GLXBadContext), X_GLXIsDirect);
    return context != NULL;
}

/* Mesa refuses this for direct contexts too, and the server's EGL has no way to do it. */
void glXCopyContext(Display *dpy, GLXContext src, GLXContext dst, TGL_UNUSED unsigned long mask) {
    TGL_HELD struct glx_context *from = hold_context(src);
    TGL_HELD struct glx_context *to = hold_context(dst);
    refuse(dpy, from && to ? BadMatch : TGL_GLX_ERROR(GLXBadContext), X_GLXCopyContext);
}

int glXQueryContext(Display *dpy, GLXContext ctx, int attribute, int *value) {
    TGL_HELD struct glx_context *context = hold_context(ctx);
    if (!context) {
        refuse(dpy, TGL_GLX_ERROR(GLXBadContext), X_GLXQueryContext);
        return GLX_BAD_CONTEXT;
    }
    switch (attribute) {
    case GLX_FBCONFIG_ID: *value = context->config ? context->config->id : None; return Success;
    case GLX_VISUAL_ID: *value = context->config ? context->config->visual.id : None; return Success;
    case GLX_RENDER_TYPE: *value = context->render_type; return Success;
    case GLX_SCREEN: *value = context->screen; return Success;
    default: return GLX_BAD_ATTRIBUTE;
    }
}
