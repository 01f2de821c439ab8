/* EGLImages of GL textures and renderbuffers. The handle is the image's id, which GL calls carry to the server. */
#include "client/libGL/context/context.h"
#include "client/libGL/egl/surface.h"
#include "common/util.h"

struct egl_image {
    struct tgl_handle handle;
    uint32_t id;
};

/* In the child of a fork, the image on the server is still the parent's. */
static void destroy_image(void *object) {
    if (!tgl_handle_is_inherited(object))
        tgl_image_destroy(((struct egl_image *)object)->id);
}

static bool has_id(const void *object, const void *image) {
    return ((const struct egl_image *)object)->id == (uintptr_t)image && !tgl_handle_is_inherited(object);
}

struct tgl_handle *tgl_egl_image_hold(const struct tgl_egl_display *display, EGLImage image) {
    TGL_HELD struct tgl_handle *known = tgl_handle_search(TGL_HANDLE_EGL_IMAGE, has_id, image);
    return known && known->owner == display ? tgl_handle_hold(known) : NULL;
}

static bool is_gl_target(EGLenum target) {
    return (target >= EGL_GL_TEXTURE_2D && target <= EGL_GL_TEXTURE_CUBE_MAP_NEGATIVE_Z) ||
           target == EGL_GL_RENDERBUFFER;
}

static EGLImage create(const char *command, EGLDisplay dpy, EGLContext ctx, EGLenum target, EGLClientBuffer buffer,
                       struct tgl_egl_attributes attributes) {
    const struct tgl_egl_display *display = tgl_egl_display_ready(command, dpy);
    if (!display)
        return EGL_NO_IMAGE;
    if (!is_gl_target(target))
        return tgl_egl_refuse(EGL_BAD_PARAMETER, "only GL textures and renderbuffers can be images");
    TGL_HELD struct tgl_egl_context *context = tgl_egl_object_hold(display, TGL_HANDLE_EGL_CONTEXT, ctx);
    if (!context)
        return EGL_NO_IMAGE;
    int level = 0, z_offset = 0, error = EGL_BAD_ALLOC;
    for (EGLAttrib name, value; tgl_egl_attributes_next(&attributes, &name, &value);) {
        if (name == EGL_GL_TEXTURE_LEVEL)
            level = (int)value;
        else if (name == EGL_GL_TEXTURE_ZOFFSET)
            z_offset = (int)value;
        /* That one is accepted and not passed on. */
        else if (name != EGL_IMAGE_PRESERVED)
            return tgl_egl_refuse(EGL_BAD_PARAMETER, "no such image attribute");
    }
    uint32_t id = tgl_image_create(context->core, target, (uint32_t)(uintptr_t)buffer, level, z_offset, &error);
    if (!id)
        return tgl_egl_refuse(error, "the server did not make the image");
    struct egl_image *image = TGL_NEW(struct egl_image);
    tgl_handle_init(image, TGL_HANDLE_EGL_IMAGE, display, destroy_image);
    image->id = id;
    tgl_handle_publish(image);
    return (EGLImage)(uintptr_t)id;
}

EGLImage eglCreateImage(EGLDisplay dpy, EGLContext ctx, EGLenum target, EGLClientBuffer buffer,
                        const EGLAttrib *attrib_list) {
    return create(__func__, dpy, ctx, target, buffer, TGL_EGL_WIDE(attrib_list));
}

EGLImageKHR eglCreateImageKHR(EGLDisplay dpy, EGLContext ctx, EGLenum target, EGLClientBuffer buffer,
                              const EGLint *attrib_list) {
    return create(__func__, dpy, ctx, target, buffer, TGL_EGL_NARROW(attrib_list));
}

EGLBoolean eglDestroyImage(EGLDisplay dpy, EGLImage image) {
    const struct tgl_egl_display *display = tgl_egl_display_ready(__func__, dpy);
    if (!display)
        return EGL_FALSE;
    TGL_HELD struct tgl_handle *known = tgl_egl_image_hold(display, image);
    if (!known)
        return tgl_egl_fail(EGL_BAD_PARAMETER, "the display has no such image");
    tgl_handle_withdraw(known);
    return EGL_TRUE;
}
