/* What apps do with a drawable once it exists: swap, ask, wait, and use it as a texture.
 *
 * None of these makes a surface. A drawable that no context was ever current on has none, and nothing to show. */
#include "client/libGL/context/context.h"
#include "client/libGL/glx/drawable.h"
#include "client/libGL/platform/binding.h"
#include "client/libGL/platform/x11.h"
#include "client/libGL/present/surface.h"
#include "client/libGL/present/x11_image.h"
#include "client/libGL/stream/session.h"

enum { MAX_SWAP_INTERVAL = 1000 };

static struct tgl_glx_drawable *current_drawable(void) {
    return tgl_thread_binding_get(TGL_HANDLE_GLX_CONTEXT).draw;
}

static struct tgl_glx_drawable *hold_or_raise(Display *display, XID id, int request) {
    struct tgl_glx_drawable *drawable = tgl_glx_drawable_adopt(display, id);
    if (!drawable)
        tgl_glx_raise(display, TGL_GLX_ERROR(GLXBadDrawable), request, id);
    return drawable;
}

/* Like Mesa, this raises no error for an unknown drawable: a swap may race with the end of its window. */
void glXSwapBuffers(Display *dpy, GLXDrawable drawable) {
    TGL_HELD struct tgl_glx_drawable *known = tgl_glx_drawable_find(dpy, drawable);
    if (tgl_glx_drawable_has_back_buffer(known))
        tgl_context_swap(known->surface);
    else if (known == current_drawable())
        tgl_context_flush_current();
}

void glXCopySubBufferMESA(Display *dpy, GLXDrawable drawable, int x, int y, int width, int height) {
    TGL_HELD struct tgl_glx_drawable *known = hold_or_raise(dpy, drawable, X_GLXVendorPrivate);
    if (tgl_glx_drawable_has_back_buffer(known))
        tgl_surface_copy_to_front(known->surface, x, y, width, height);
}

static void set_interval(struct tgl_glx_drawable *drawable, unsigned interval) {
    drawable->interval = tgl_swap_interval_allowed((int)TGL_MIN(interval, (unsigned)MAX_SWAP_INTERVAL));
    if (drawable->surface)
        tgl_surface_set_interval(drawable->surface, drawable->interval);
}

void glXSwapIntervalEXT(Display *dpy, GLXDrawable drawable, int interval) {
    TGL_HELD struct tgl_glx_drawable *known = tgl_glx_drawable_adopt(dpy, drawable);
    if (!known)
        tgl_glx_raise(dpy, BadWindow, X_GLXVendorPrivate, drawable);
    else if (interval < 0)
        tgl_glx_raise(dpy, BadValue, X_GLXVendorPrivate, (XID)interval);
    else
        set_interval(known, (unsigned)interval);
}

int glXSwapIntervalMESA(unsigned int interval) {
    if (!glXGetCurrentContext())
        return GLX_BAD_CONTEXT;
    if ((int)interval < 0)
        return GLX_BAD_VALUE;
    if (current_drawable())
        set_interval(current_drawable(), interval);
    return Success;
}

/* Unlike the later extensions, SGI's cannot turn the interval off. */
int glXSwapIntervalSGI(int interval) {
    return interval == 0 ? GLX_BAD_VALUE : glXSwapIntervalMESA((unsigned)interval);
}

int glXGetSwapIntervalMESA(void) {
    return current_drawable() ? current_drawable()->interval : 0;
}

void glXWaitGL(void) {
    if (glXGetCurrentContext())
        tgl_context_finish_current();
}

void glXWaitX(void) {
    struct tgl_glx_drawable *drawable = current_drawable();
    if (!drawable)
        return;
    /* X cannot draw in a back buffer, and toolkits call this in every frame. */
    if (tgl_glx_drawable_has_back_buffer(drawable))
        tgl_surface_update_size(drawable->surface);
    else
        tgl_surface_load_from_output(drawable->surface);
}

/* The size as it is now. Only a window's can change. */
static struct tgl_x11_drawable present_shape(Display *display, const struct tgl_glx_drawable *drawable) {
    struct tgl_x11_drawable shape = {.width = drawable->width, .height = drawable->height};
    if (drawable->type == GLX_WINDOW_BIT)
        tgl_x11_describe(XGetXCBConnection(display), drawable->native, &shape);
    return shape;
}

void glXQueryDrawable(Display *dpy, GLXDrawable draw, int attribute, unsigned int *value) {
    TGL_HELD struct tgl_glx_drawable *drawable = hold_or_raise(dpy, draw, X_GLXGetDrawableAttributes);
    if (!drawable)
        return;
    const struct tgl_fb_config *config = tgl_glx_drawable_config(dpy, drawable);
    switch (attribute) {
    case GLX_WIDTH: *value = present_shape(dpy, drawable).width; break;
    case GLX_HEIGHT: *value = present_shape(dpy, drawable).height; break;
    case GLX_FBCONFIG_ID: *value = config ? config->id : 0; break;
    case GLX_SCREEN: *value = config ? config->screen : 0; break;
    case GLX_DRAWABLE_TYPE: *value = drawable->type; break;
    case GLX_PRESERVED_CONTENTS:
    case GLX_Y_INVERTED_EXT: *value = True; break;
    case GLX_LARGEST_PBUFFER: *value = drawable->largest; break;
    case GLX_EVENT_MASK: *value = drawable->event_mask; break;
    case GLX_SWAP_INTERVAL_EXT: *value = drawable->interval; break;
    case GLX_MAX_SWAP_INTERVAL_EXT: *value = MAX_SWAP_INTERVAL; break;
    case GLX_TEXTURE_FORMAT_EXT: *value = drawable->texture_format; break;
    case GLX_TEXTURE_TARGET_EXT: *value = drawable->texture_target; break;
    /* Apps ask for the age without looking for its extension, and 0 means unknown. */
    case GLX_BACK_BUFFER_AGE_EXT:
    case GLX_MIPMAP_TEXTURE_EXT: *value = 0; break;
    default: break;
    }
}

/* The only GLX event tells that a pbuffer lost its contents, which ours never do. */
void glXSelectEvent(Display *dpy, GLXDrawable drawable, unsigned long mask) {
    TGL_HELD struct tgl_glx_drawable *known = hold_or_raise(dpy, drawable, X_GLXChangeDrawableAttributes);
    if (known)
        known->event_mask = mask;
}

void glXGetSelectedEvent(Display *dpy, GLXDrawable drawable, unsigned long *mask) {
    TGL_HELD struct tgl_glx_drawable *known = hold_or_raise(dpy, drawable, X_GLXGetDrawableAttributes);
    *mask = known ? known->event_mask : 0;
}

/* Held, or NULL after an error. */
static struct tgl_glx_drawable *hold_texture_pixmap(Display *display, XID id, int buffer,
                                                    struct tgl_x11_format *format) {
    TGL_HELD struct tgl_glx_drawable *pixmap = tgl_glx_drawable_find(display, id);
    if (!pixmap || pixmap->type != GLX_PIXMAP_BIT)
        tgl_glx_raise(display, TGL_GLX_ERROR(GLXBadPixmap), X_GLXVendorPrivate, id);
    else if (buffer != GLX_FRONT_LEFT_EXT)
        tgl_glx_raise(display, BadValue, X_GLXVendorPrivate, (XID)buffer);
    else if (pixmap->texture_format == GLX_TEXTURE_FORMAT_NONE_EXT ||
             !tgl_x11_format_find(format, xcb_get_setup(XGetXCBConnection(display)), pixmap->depth,
                                  pixmap->config->visual.id))
        tgl_glx_raise(display, BadMatch, X_GLXVendorPrivate, id);
    else
        return tgl_handle_hold(pixmap);
    return NULL;
}

/* The texture gets a copy, which the extension allows: drawing to a bound pixmap leaves the texture undefined. */
void glXBindTexImageEXT(Display *dpy, GLXDrawable drawable, int buffer, TGL_UNUSED const int *attrib_list) {
    struct tgl_x11_format format;
    TGL_HELD struct tgl_glx_drawable *pixmap = hold_texture_pixmap(dpy, drawable, buffer, &format);
    if (!pixmap || !glXGetCurrentContext())
        return;
    /* What GL drew must be in the pixmap before that is read. */
    if (pixmap->surface) {
        tgl_context_flush_current();
        tgl_surface_wait_shown(pixmap->surface);
    }
    const struct tgl_picture picture = {malloc((size_t)pixmap->width * pixmap->height * 4),
                                        (ptrdiff_t)pixmap->width * 4, pixmap->width, pixmap->height};
    if (picture.top && tgl_x11_read_picture(XGetXCBConnection(dpy), pixmap->native, &format, &picture))
        tgl_context_load_texture(pixmap->texture_target == GLX_TEXTURE_RECTANGLE_EXT ? GL_TEXTURE_RECTANGLE
                                                                                     : GL_TEXTURE_2D,
                                 pixmap->texture_format == GLX_TEXTURE_FORMAT_RGBA_EXT && format.has_alpha,
                                 pixmap->width, pixmap->height, picture.top);
    free(picture.top);
}

void glXReleaseTexImageEXT(Display *dpy, GLXDrawable drawable, int buffer) {
    tgl_handle_drop(hold_texture_pixmap(dpy, drawable, buffer, &(struct tgl_x11_format){0}));
}
