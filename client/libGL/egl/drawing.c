/* What apps do with an EGL surface once it exists: swap, copy, wait, and use it as a texture.
 *
 * Swapping and copying work only on the surface that this thread draws to, as EGL demands. */
#include "client/libGL/context/context.h"
#include "client/libGL/egl/surface.h"
#include "client/libGL/platform/binding.h"
#include "client/libGL/platform/x11.h"
#include "client/libGL/present/surface.h"
#include "client/libGL/present/x11_image.h"
#include "client/libGL/stream/session.h"

#include <GL/gl.h>
#include <string.h>

static struct tgl_thread_binding current(void) {
    return tgl_thread_binding_get(TGL_HANDLE_EGL_CONTEXT);
}

static bool check_drawn_to(const struct tgl_egl_surface *surface) {
    if (!surface)
        return false;
    if (surface != current().draw)
        return tgl_egl_fail(EGL_BAD_SURFACE, "the surface is not the one that this thread draws to");
    return !tgl_session_lost() || tgl_egl_fail(EGL_CONTEXT_LOST, "the render server is gone");
}

static EGLBoolean swap(const char *command, EGLDisplay display, EGLSurface handle, const EGLint *damage, EGLint count) {
    TGL_HELD struct tgl_egl_surface *surface = tgl_egl_object_enter(command, display, TGL_HANDLE_EGL_SURFACE, handle);
    if (!check_drawn_to(surface))
        return EGL_FALSE;
    if (count < 0 || (count && !damage))
        return tgl_egl_fail(EGL_BAD_PARAMETER, "not a list of rectangles");
    if (surface->type != EGL_WINDOW_BIT)
        tgl_context_flush_current();
    else if (tgl_surface_output_gone(surface->core))
        return tgl_egl_fail(EGL_BAD_NATIVE_WINDOW, "the window has been destroyed");
    else
        tgl_context_swap(surface->core);
    return EGL_TRUE;
}

EGLBoolean eglSwapBuffers(EGLDisplay dpy, EGLSurface surface) {
    return swap(__func__, dpy, surface, NULL, 0);
}

/* The rectangles are a hint, and the server finds what changed by itself. */
EGLBoolean eglSwapBuffersWithDamageKHR(EGLDisplay dpy, EGLSurface surface, const EGLint *rects, EGLint n_rects) {
    return swap(__func__, dpy, surface, rects, n_rects);
}

EGLBoolean eglSwapInterval(EGLDisplay dpy, EGLint interval) {
    const struct tgl_egl_display *display = tgl_egl_display_ready(__func__, dpy);
    const struct tgl_egl_surface *surface = current().draw;
    if (!display)
        return EGL_FALSE;
    if (current().display != display)
        return tgl_egl_fail(EGL_BAD_CONTEXT, "no context of this display is current");
    if (!surface)
        return tgl_egl_fail(EGL_BAD_SURFACE, "the current context has no surface");
    tgl_surface_set_interval(surface->core, TGL_MIN(TGL_MAX(interval, 0), TGL_EGL_MAX_SWAP_INTERVAL));
    return EGL_TRUE;
}

/* RGBA, bottom row first. A context of our own reads them, so that none of the app's state has a say. */
static bool read_pixels(struct tgl_egl_surface *surface, int width, int height, void *pixels) {
    struct tgl_thread_binding before = current();
    struct tgl_egl_context *context = before.context;
    int error;
    struct tgl_context *reader = tgl_context_create(&context->request, NULL, &error);
    if (!reader)
        return false;
    tgl_context_finish_current();
    tgl_context_make_current(reader, surface->core, surface->core);
    ((__typeof__(&glReadPixels))tgl_gl_function("glReadPixels"))(0, 0, width, height, GL_RGBA, GL_UNSIGNED_BYTE,
                                                                 pixels);
    tgl_egl_make_current(context, before.draw, before.read);
    tgl_context_destroy(reader);
    return true;
}

/* GL gives RGBA with the bottom row first, and a canvas has BGRA with the top row first. */
static void fill_image(struct tgl_x11_image *image, const uint8_t *pixels) {
    const struct tgl_picture *canvas = &image->canvas;
    const size_t stride = (size_t)canvas->width * 4;
    for (uint32_t y = 0; y < canvas->height; y++) {
        uint8_t *row = memcpy(tgl_picture_at(canvas, 0, canvas->height - 1 - y), pixels + y * stride, stride);
        tgl_kernels()->swap_red_and_blue(row, canvas->width);
    }
    tgl_x11_image_convert(image, tgl_x11_image_area(image));
}

EGLBoolean eglCopyBuffers(EGLDisplay dpy, EGLSurface surface, EGLNativePixmapType target) {
    TGL_HELD struct tgl_egl_surface *known = tgl_egl_object_enter(__func__, dpy, TGL_HANDLE_EGL_SURFACE, surface);
    if (!check_drawn_to(known))
        return EGL_FALSE;
    xcb_connection_t *connection = ((const struct tgl_egl_display *)known->handle.owner)->x11;
    struct tgl_x11_drawable shape;
    if (!connection || !tgl_x11_describe(connection, target, &shape))
        return tgl_egl_fail(EGL_BAD_NATIVE_PIXMAP, "the platform has no such pixmap");
    const Tgl__SurfaceCreate *size = tgl_surface_describe(known->core);
    struct tgl_x11_format format;
    if (!tgl_x11_format_find(&format, xcb_get_setup(connection), shape.depth, known->config->visual.id) ||
        known->config->format.floating_point)
        return tgl_egl_fail(EGL_BAD_MATCH, "the pixmap needs true colour, and the surface fixed-point colours");
    shape.width = TGL_MIN(shape.width, (int)size->width);
    shape.height = TGL_MIN(shape.height, (int)size->height);
    if (!shape.width || !shape.height)
        return EGL_TRUE;
    struct tgl_x11_image *image = tgl_x11_image_new(&format, shape.width, shape.height, false);
    uint8_t *pixels = calloc((size_t)shape.width * shape.height, 4);
    bool read = image && pixels && read_pixels(known, shape.width, shape.height, pixels);
    if (read) {
        fill_image(image, pixels);
        tgl_x11_image_put(image, connection, target);
    }
    free(pixels);
    tgl_x11_image_release(image);
    return read || tgl_egl_fail(EGL_BAD_ALLOC, "cannot read the surface");
}

EGLBoolean eglWaitClient(void) {
    tgl_egl_begin(__func__);
    if (current().context)
        tgl_context_finish_current();
    return EGL_TRUE;
}

EGLBoolean eglWaitGL(void) {
    return eglWaitClient();
}

EGLBoolean eglWaitNative(EGLint engine) {
    tgl_egl_begin(__func__);
    const struct tgl_egl_surface *surface = current().draw;
    if (current().context && engine != EGL_CORE_NATIVE_ENGINE)
        return tgl_egl_fail(EGL_BAD_PARAMETER, "no such engine");
    /* X can draw in a pixmap's one buffer, but not in a window's back buffer. */
    if (surface && surface->type == EGL_PIXMAP_BIT)
        tgl_surface_load_from_output(surface->core);
    else if (surface)
        tgl_surface_update_size(surface->core);
    return EGL_TRUE;
}

static EGLBoolean bind_texture(const char *command, EGLDisplay display, EGLSurface handle, EGLint buffer, bool bind) {
    TGL_HELD struct tgl_egl_surface *surface = tgl_egl_object_enter(command, display, TGL_HANDLE_EGL_SURFACE, handle);
    if (!surface)
        return EGL_FALSE;
    if (surface->type != EGL_PBUFFER_BIT)
        return tgl_egl_fail(EGL_BAD_SURFACE, "only a pbuffer can be a texture");
    if (surface->texture_format == EGL_NO_TEXTURE)
        return tgl_egl_fail(EGL_BAD_MATCH, "the pbuffer has no texture format");
    if (buffer != EGL_BACK_BUFFER)
        return tgl_egl_fail(EGL_BAD_PARAMETER, "the buffer is not EGL_BACK_BUFFER");
    if (bind && surface->bound_to_texture)
        return tgl_egl_fail(EGL_BAD_ACCESS, "the pbuffer is already bound to a texture");
    if (current().context && bind != surface->bound_to_texture)
        tgl_context_bind_tex_image(surface->core, bind);
    surface->bound_to_texture = bind && current().context;
    return EGL_TRUE;
}

EGLBoolean eglBindTexImage(EGLDisplay dpy, EGLSurface surface, EGLint buffer) {
    return bind_texture(__func__, dpy, surface, buffer, true);
}

EGLBoolean eglReleaseTexImage(EGLDisplay dpy, EGLSurface surface, EGLint buffer) {
    return bind_texture(__func__, dpy, surface, buffer, false);
}
