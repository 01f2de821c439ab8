#include "client/libGL/glx/drawable.h"

#include "client/libGL/glx/screen.h"
#include "client/libGL/platform/binding.h"
#include "client/libGL/platform/x11.h"
#include "client/libGL/present/surface.h"
#include "common/util.h"

#include <stdatomic.h>
#include <string.h>

struct drawable_name {
    Display *display;
    XID id;
};

/* A window answers to both of its ids. Any number of GLX pixmaps may be made of one pixmap. */
static bool has_name(const void *object, const void *key) {
    const struct tgl_glx_drawable *drawable = object;
    const struct drawable_name *name = key;
    return name->id != None &&
           (drawable->id == name->id || (drawable->type == GLX_WINDOW_BIT && drawable->native == name->id)) &&
           !tgl_handle_is_inherited(drawable) && strcmp(drawable->display_name, DisplayString(name->display)) == 0;
}

struct tgl_glx_drawable *tgl_glx_drawable_find(Display *display, XID id) {
    return tgl_handle_search(TGL_HANDLE_GLX_DRAWABLE, has_name, &(struct drawable_name){display, id});
}

static void destroy_drawable(void *object) {
    struct tgl_glx_drawable *drawable = object;
    if (drawable->surface)
        tgl_surface_release(drawable->surface);
    free(drawable->display_name);
}

/* Another thread may keep it current for longer than its connection lasts. */
static void retire(void *object) {
    struct tgl_glx_drawable *drawable = object;
    if (drawable->surface)
        tgl_surface_detach_output(drawable->surface);
    tgl_handle_withdraw(drawable);
}

static void close_display(Display *display) {
    if (tgl_thread_binding_get(TGL_HANDLE_GLX_CONTEXT).display == display)
        tgl_thread_binding_clear();
    tgl_handle_visit(TGL_HANDLE_GLX_DRAWABLE, display, retire);
}

void tgl_glx_display_watch(Display *display) {
    tgl_xlib_watch(display, TGL_XLIB_GLX, close_display);
}

static void withdraw_if_gone(void *object) {
    struct tgl_glx_drawable *drawable = object;
    if (drawable->surface && !drawable->handle.bound_by && tgl_surface_output_gone(drawable->surface))
        tgl_handle_withdraw(drawable);
}

/* Nothing tells GLX that the app has destroyed a plain window, so this runs when drawables and contexts come and go. */
void tgl_glx_drawables_sweep(void) {
    tgl_handle_visit(TGL_HANDLE_GLX_DRAWABLE, NULL, withdraw_if_gone);
}

static struct tgl_glx_drawable *new_drawable(Display *display, int type, XID native,
                                             const struct tgl_x11_drawable *shape) {
    tgl_glx_display_watch(display);
    tgl_glx_drawables_sweep();
    struct tgl_glx_drawable *drawable = TGL_NEW(struct tgl_glx_drawable);
    tgl_handle_init(drawable, TGL_HANDLE_GLX_DRAWABLE, display, destroy_drawable);
    drawable->display_name = tgl_checked(strdup(DisplayString(display)));
    drawable->type = type;
    drawable->native = native;
    drawable->width = shape->width;
    drawable->height = shape->height;
    drawable->depth = shape->depth;
    drawable->interval = tgl_swap_interval_allowed(TGL_DEFAULT_INTERVAL);
    drawable->texture_format = GLX_TEXTURE_FORMAT_NONE_EXT;
    drawable->texture_target = GLX_TEXTURE_2D_EXT;
    return drawable;
}

static bool describe_window(Display *display, XID id, struct tgl_x11_drawable *shape) {
    return tgl_x11_describe(XGetXCBConnection(display), id, shape) && shape->visual;
}

struct tgl_glx_drawable *tgl_glx_drawable_adopt(Display *display, XID id) {
    TGL_HELD struct tgl_glx_drawable *known = tgl_glx_drawable_find(display, id);
    bool gone = known && known->native == id && known->surface && tgl_surface_output_gone(known->surface);
    struct tgl_x11_drawable shape;
    if ((known && !gone) || !describe_window(display, id, &shape))
        return tgl_handle_hold(known);
    /* The id of a destroyed window may have gone to a new one. */
    if (known)
        tgl_handle_withdraw(known);
    return tgl_handle_publish_unique(new_drawable(display, GLX_WINDOW_BIT, id, &shape), has_name,
                                     &(struct drawable_name){display, id});
}

const struct tgl_fb_config *tgl_glx_drawable_config(Display *display, const struct tgl_glx_drawable *drawable) {
    struct tgl_x11_drawable shape;
    if (drawable->config || !describe_window(display, drawable->native, &shape))
        return drawable->config;
    return tgl_glx_config_of_visual(display, shape.screen, shape.visual);
}

bool tgl_glx_drawable_has_back_buffer(const struct tgl_glx_drawable *drawable) {
    return drawable && drawable->surface && drawable->config->double_buffered && drawable->type != GLX_PIXMAP_BIT;
}

static bool make_surface(struct tgl_glx_drawable *drawable, const struct tgl_fb_config *config) {
    struct tgl_output *output = NULL;
    if (drawable->native) {
        output = tgl_output_open_x11(XGetXCBConnection((Display *)drawable->handle.owner), drawable->display_name,
                                     drawable->native, drawable->type == GLX_WINDOW_BIT, config->visual.id);
        /* A GLX pixmap outlives its X pixmap, though nothing can show it any more. */
        if (!output && drawable->type == GLX_WINDOW_BIT)
            return false;
    }
    Tgl__SurfaceCreate request = TGL__SURFACE_CREATE__INIT;
    request.config = config->format.id;
    request.width = TGL_MAX(drawable->width, 1);
    request.height = TGL_MAX(drawable->height, 1);
    request.double_buffered = config->double_buffered;
    request.accumulation = config->accumulation;
    request.srgb = config->srgb;
    struct tgl_surface *surface = tgl_surface_create(&request, output), *none = NULL;
    tgl_surface_set_interval(surface, drawable->interval);
    if (drawable->type == GLX_PIXMAP_BIT)
        tgl_surface_load_from_output(surface);
    drawable->config = config;
    /* Two threads may make their first contexts current on it at once, and one surface wins. */
    if (!atomic_compare_exchange_strong(&drawable->surface, &none, surface))
        tgl_surface_release(surface);
    return true;
}

struct tgl_glx_drawable *tgl_glx_drawable_realize(Display *display, XID id, const struct tgl_fb_config *config) {
    TGL_HELD struct tgl_glx_drawable *drawable = tgl_glx_drawable_adopt(display, id);
    if (!drawable || drawable->surface)
        return tgl_handle_hold(drawable);
    if (drawable->config || !config)
        config = tgl_glx_drawable_config(display, drawable);
    return config && make_surface(drawable, config) ? tgl_handle_hold(drawable) : NULL;
}

static XID refuse(Display *display, int error, int request, XID resource) {
    tgl_glx_raise(display, error, request, resource);
    return None;
}

static XID publish(Display *display, struct tgl_glx_drawable *drawable, const struct tgl_fb_config *config) {
    /* An id from the app's own range cannot clash with its windows and pixmaps. */
    XID id = xcb_generate_id(XGetXCBConnection(display));
    drawable->id = id;
    drawable->config = config;
    tgl_handle_publish(drawable);
    return id;
}

GLXWindow glXCreateWindow(Display *dpy, GLXFBConfig config, Window win, TGL_UNUSED const int *attribList) {
    const struct tgl_fb_config *known = tgl_glx_config_check(config);
    if (!known)
        return refuse(dpy, TGL_GLX_ERROR(GLXBadFBConfig), X_GLXCreateWindow, None);
    TGL_HELD struct tgl_glx_drawable *drawable = tgl_glx_drawable_adopt(dpy, win);
    if (!drawable || drawable->native != win)
        return refuse(dpy, BadWindow, X_GLXCreateWindow, win);
    if (!known->visual.depth)
        return refuse(dpy, BadMatch, X_GLXCreateWindow, win);
    XID id = xcb_generate_id(XGetXCBConnection(dpy)), none = None;
    /* An X window may have only one GLX window. */
    if (!atomic_compare_exchange_strong(&drawable->id, &none, id))
        return refuse(dpy, BadAlloc, X_GLXCreateWindow, win);
    if (!drawable->surface)
        drawable->config = known;
    return id;
}

static XID create_pixmap(Display *display, const struct tgl_fb_config *config, Pixmap pixmap, const int *attributes,
                         int request) {
    struct tgl_x11_drawable shape;
    if (!tgl_x11_describe(XGetXCBConnection(display), pixmap, &shape))
        return refuse(display, BadDrawable, request, pixmap);
    if (shape.visual)
        return refuse(display, BadPixmap, request, pixmap);
    if (!config->visual.depth)
        return refuse(display, BadMatch, request, pixmap);
    struct tgl_glx_drawable *drawable = new_drawable(display, GLX_PIXMAP_BIT, pixmap, &shape);
    for (; attributes && *attributes != None; attributes += 2) {
        if (attributes[0] == GLX_TEXTURE_FORMAT_EXT)
            drawable->texture_format = attributes[1];
        else if (attributes[0] == GLX_TEXTURE_TARGET_EXT)
            drawable->texture_target = attributes[1];
    }
    return publish(display, drawable, config);
}

GLXPixmap glXCreatePixmap(Display *dpy, GLXFBConfig config, Pixmap pixmap, const int *attribList) {
    const struct tgl_fb_config *known = tgl_glx_config_check(config);
    return known ? create_pixmap(dpy, known, pixmap, attribList, X_GLXCreatePixmap)
                 : refuse(dpy, TGL_GLX_ERROR(GLXBadFBConfig), X_GLXCreatePixmap, None);
}

GLXPixmap glXCreateGLXPixmap(Display *dpy, XVisualInfo *visual, Pixmap pixmap) {
    const struct tgl_fb_config *config = tgl_glx_config_of_visual(dpy, visual->screen, visual->visualid);
    return config ? create_pixmap(dpy, config, pixmap, NULL, X_GLXCreateGLXPixmap)
                  : refuse(dpy, BadValue, X_GLXCreateGLXPixmap, visual->visualid);
}

GLXPbuffer glXCreatePbuffer(Display *dpy, GLXFBConfig config, const int *attribList) {
    const struct tgl_fb_config *known = tgl_glx_config_check(config);
    if (!known)
        return refuse(dpy, TGL_GLX_ERROR(GLXBadFBConfig), X_GLXCreatePbuffer, None);
    struct tgl_x11_drawable shape = {0};
    bool largest = false;
    for (const int *attribute = attribList; attribute && *attribute != None; attribute += 2) {
        if (attribute[0] == GLX_PBUFFER_WIDTH)
            shape.width = attribute[1];
        else if (attribute[0] == GLX_PBUFFER_HEIGHT)
            shape.height = attribute[1];
        else if (attribute[0] == GLX_LARGEST_PBUFFER)
            largest = attribute[1];
    }
    if (shape.width < 0 || shape.height < 0)
        return refuse(dpy, BadValue, X_GLXCreatePbuffer, None);
    if (!largest && TGL_MAX(shape.width, shape.height) > known->max_size)
        return refuse(dpy, BadAlloc, X_GLXCreatePbuffer, None);
    shape.width = TGL_MIN(shape.width, known->max_size);
    shape.height = TGL_MIN(shape.height, known->max_size);
    struct tgl_glx_drawable *drawable = new_drawable(dpy, GLX_PBUFFER_BIT, None, &shape);
    drawable->largest = largest;
    return publish(dpy, drawable, known);
}

static void destroy(Display *display, XID id, int type, int error, int request) {
    TGL_HELD struct tgl_glx_drawable *drawable = tgl_glx_drawable_find(display, id);
    bool known = drawable && drawable->id == id && drawable->type == type;
    if (known)
        retire(drawable);
    /* A GLX window ends with its X window. */
    struct tgl_x11_drawable shape;
    if (!known || (type == GLX_WINDOW_BIT && !describe_window(display, drawable->native, &shape)))
        tgl_glx_raise(display, TGL_GLX_ERROR(error), request, id);
}

void glXDestroyWindow(Display *dpy, GLXWindow window) {
    destroy(dpy, window, GLX_WINDOW_BIT, GLXBadWindow, X_GLXDestroyWindow);
}

void glXDestroyPixmap(Display *dpy, GLXPixmap pixmap) {
    destroy(dpy, pixmap, GLX_PIXMAP_BIT, GLXBadPixmap, X_GLXDestroyPixmap);
}

void glXDestroyGLXPixmap(Display *dpy, GLXPixmap pixmap) {
    destroy(dpy, pixmap, GLX_PIXMAP_BIT, GLXBadPixmap, X_GLXDestroyGLXPixmap);
}

void glXDestroyPbuffer(Display *dpy, GLXPbuffer pbuf) {
    destroy(dpy, pbuf, GLX_PBUFFER_BIT, GLXBadPbuffer, X_GLXDestroyPbuffer);
}
