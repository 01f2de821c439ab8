/* Making, describing and ending EGL surfaces.
 *
 * A surface is first planned on the stack, where all attributes are checked, and only then made on the server and
 * published. So a call that fails leaves nothing behind. A native window or pixmap has at most one surface. */
#include "client/libGL/egl/surface.h"

#include "client/libGL/platform/x11.h"
#include "client/libGL/present/surface.h"
#include "common/util.h"

void tgl_egl_surface_retire_native(void *surface) {
    tgl_surface_detach_output(((struct tgl_egl_surface *)surface)->core);
}

void tgl_egl_surface_retire(void *surface) {
    tgl_egl_surface_retire_native(surface);
    tgl_handle_withdraw(surface);
}

static void destroy_surface(void *object) {
    tgl_surface_release(((struct tgl_egl_surface *)object)->core);
}

static EGLint take_pbuffer_attribute(struct tgl_egl_surface *surface, EGLAttrib name, EGLint value) {
    switch (name) {
    case EGL_WIDTH: surface->width = value; return value < 0 ? EGL_BAD_PARAMETER : EGL_SUCCESS;
    case EGL_HEIGHT: surface->height = value; return value < 0 ? EGL_BAD_PARAMETER : EGL_SUCCESS;
    case EGL_LARGEST_PBUFFER: surface->largest = value != EGL_FALSE; return EGL_SUCCESS;
    case EGL_MIPMAP_TEXTURE: surface->mipmap_texture = value != EGL_FALSE; return EGL_SUCCESS;
    case EGL_TEXTURE_FORMAT:
        surface->texture_format = value;
        return value == EGL_NO_TEXTURE || value == EGL_TEXTURE_RGB || value == EGL_TEXTURE_RGBA ? EGL_SUCCESS
                                                                                                : EGL_BAD_ATTRIBUTE;
    case EGL_TEXTURE_TARGET:
        surface->texture_target = value;
        return value == EGL_NO_TEXTURE || value == EGL_TEXTURE_2D ? EGL_SUCCESS : EGL_BAD_ATTRIBUTE;
    default: return EGL_BAD_ATTRIBUTE;
    }
}

static EGLint take_attribute(struct tgl_egl_surface *surface, EGLAttrib name, EGLint value) {
    switch (name) {
    case EGL_GL_COLORSPACE:
        surface->colorspace = value;
        if (value == EGL_GL_COLORSPACE_SRGB)
            return surface->config->format.srgb_capable ? EGL_SUCCESS : EGL_BAD_MATCH;
        return value == EGL_GL_COLORSPACE_LINEAR ? EGL_SUCCESS : EGL_BAD_ATTRIBUTE;
    case EGL_VG_COLORSPACE:
        return value == EGL_VG_COLORSPACE_sRGB || value == EGL_VG_COLORSPACE_LINEAR ? EGL_SUCCESS : EGL_BAD_ATTRIBUTE;
    case EGL_VG_ALPHA_FORMAT:
        return value == EGL_VG_ALPHA_FORMAT_NONPRE || value == EGL_VG_ALPHA_FORMAT_PRE ? EGL_SUCCESS
                                                                                       : EGL_BAD_ATTRIBUTE;
    case EGL_RENDER_BUFFER:
        surface->render_buffer = value;
        return surface->type == EGL_WINDOW_BIT && (value == EGL_BACK_BUFFER || value == EGL_SINGLE_BUFFER)
                   ? EGL_SUCCESS
                   : EGL_BAD_ATTRIBUTE;
    default: return surface->type == EGL_PBUFFER_BIT ? take_pbuffer_attribute(surface, name, value) : EGL_BAD_ATTRIBUTE;
    }
}

/* Fills in all but the handle and the core. */
static bool plan_surface(struct tgl_egl_surface *plan, const struct tgl_egl_display *display, EGLConfig config,
                         EGLint type, struct tgl_egl_attributes attributes) {
    *plan = (struct tgl_egl_surface){.config = tgl_egl_config_check(display, config),
                                     .type = type,
                                     .colorspace = EGL_GL_COLORSPACE_LINEAR,
                                     .render_buffer = type == EGL_PIXMAP_BIT ? EGL_SINGLE_BUFFER : EGL_BACK_BUFFER,
                                     .texture_format = EGL_NO_TEXTURE,
                                     .texture_target = EGL_NO_TEXTURE};
    if (!plan->config)
        return false;
    if (!(tgl_egl_config_attribute(plan->config, EGL_SURFACE_TYPE) & type))
        return tgl_egl_fail(EGL_BAD_MATCH, "the config does not have that type of surface");
    for (EGLAttrib name, value; tgl_egl_attributes_next(&attributes, &name, &value);) {
        EGLint error = take_attribute(plan, name, (EGLint)value);
        if (error != EGL_SUCCESS)
            return tgl_egl_fail(error, "no such surface attribute, or not a value that this surface can have");
    }
    return true;
}

static EGLSurface publish(const struct tgl_egl_display *display, const struct tgl_egl_surface *plan,
                          struct tgl_output *output) {
    Tgl__SurfaceCreate request = TGL__SURFACE_CREATE__INIT;
    request.config = plan->config->format.id;
    /* A pbuffer may be empty, but a surface on the server may not. */
    request.width = TGL_MAX(plan->width, 1);
    request.height = TGL_MAX(plan->height, 1);
    request.double_buffered = plan->type == EGL_WINDOW_BIT;
    /* EGL calls the one buffer of a pbuffer or pixmap the back buffer, where GLX calls it the front. */
    request.single_buffer_is_back = !request.double_buffered;
    request.srgb = plan->colorspace == EGL_GL_COLORSPACE_SRGB;
    request.texture_format = plan->texture_format == EGL_NO_TEXTURE ? 0 : plan->texture_format;
    request.mipmap_texture = plan->mipmap_texture;
    struct tgl_egl_surface *surface = TGL_NEW(struct tgl_egl_surface);
    *surface = *plan;
    tgl_handle_init(surface, TGL_HANDLE_EGL_SURFACE, display, destroy_surface);
    surface->core = tgl_surface_create(&request, output);
    if (plan->type == EGL_PIXMAP_BIT)
        tgl_surface_load_from_output(surface->core);
    tgl_handle_publish(surface);
    return surface;
}

EGLSurface eglCreatePbufferSurface(EGLDisplay dpy, EGLConfig config, const EGLint *attrib_list) {
    const struct tgl_egl_display *display = tgl_egl_display_ready(__func__, dpy);
    struct tgl_egl_surface plan;
    if (!display || !plan_surface(&plan, display, config, EGL_PBUFFER_BIT, TGL_EGL_NARROW(attrib_list)))
        return EGL_NO_SURFACE;
    const Tgl__Config *format = &plan.config->format;
    if ((plan.texture_format == EGL_NO_TEXTURE) != (plan.texture_target == EGL_NO_TEXTURE))
        return tgl_egl_refuse(EGL_BAD_MATCH, "a texture needs both a format and a target");
    if (plan.texture_format != EGL_NO_TEXTURE && !format->binds_to_rgb_texture && !format->binds_to_rgba_texture)
        return tgl_egl_refuse(EGL_BAD_ATTRIBUTE, "the config cannot be bound to a texture");
    if (!plan.largest && TGL_MAX(plan.width, plan.height) > plan.config->max_size)
        return tgl_egl_refuse(EGL_BAD_ALLOC, "the pbuffer is larger than the server allows");
    plan.width = TGL_MIN(plan.width, plan.config->max_size);
    plan.height = TGL_MIN(plan.height, plan.config->max_size);
    return publish(display, &plan, NULL);
}

EGLSurface eglCreatePbufferFromClientBuffer(EGLDisplay dpy, TGL_UNUSED EGLenum buftype,
                                            TGL_UNUSED EGLClientBuffer buffer, TGL_UNUSED EGLConfig config,
                                            TGL_UNUSED const EGLint *attrib_list) {
    if (!tgl_egl_display_ready(__func__, dpy))
        return EGL_NO_SURFACE;
    return tgl_egl_refuse(EGL_BAD_PARAMETER, "only OpenVG has client buffers");
}

static bool has_same_native(const void *object, const void *key) {
    const struct tgl_egl_surface *a = object, *b = key;
    return a->handle.owner == b->handle.owner && a->native == b->native && !tgl_handle_is_inherited(a);
}

static struct tgl_output *open_output(const struct tgl_egl_display *display, const struct tgl_egl_surface *plan) {
    bool is_window = plan->type == EGL_WINDOW_BIT;
    if (display->wayland)
        return tgl_output_open_wayland(display->wayland, (struct wl_egl_window *)plan->native,
                                       plan->config->format.alpha_bits > 0);
    xcb_connection_t *connection = display->x11;
    struct tgl_x11_drawable shape;
    if (!connection || !tgl_x11_describe(connection, plan->native, &shape) || is_window != (shape.visual != 0))
        return NULL;
    return tgl_output_open_x11(connection, display->x11_name, plan->native, is_window, plan->config->visual.id);
}

static EGLSurface create_native(const struct tgl_egl_display *display, EGLConfig config, EGLint type, uintptr_t native,
                                struct tgl_egl_attributes attributes) {
    EGLint bad_native = type == EGL_WINDOW_BIT ? EGL_BAD_NATIVE_WINDOW : EGL_BAD_NATIVE_PIXMAP;
    struct tgl_egl_surface plan;
    if (!display)
        return EGL_NO_SURFACE;
    if (display->wayland && type == EGL_PIXMAP_BIT)
        return tgl_egl_refuse(EGL_BAD_PARAMETER, "Wayland has no pixmaps");
    if (!native || (!display->wayland && !display->x11))
        return tgl_egl_refuse(bad_native, "the platform has no such window or pixmap");
    if (!plan_surface(&plan, display, config, type, attributes))
        return EGL_NO_SURFACE;
    plan.handle.owner = display;
    plan.native = native;
    /* The address of a destroyed Wayland window, or the id of an X one, may have gone to a new window. */
    TGL_HELD struct tgl_egl_surface *rival = tgl_handle_search(TGL_HANDLE_EGL_SURFACE, has_same_native, &plan);
    if (rival && !tgl_surface_output_gone(rival->core))
        return tgl_egl_refuse(EGL_BAD_ALLOC, "the window or pixmap already has a surface");
    struct tgl_output *output = open_output(display, &plan);
    return output ? publish(display, &plan, output)
                  : tgl_egl_refuse(bad_native, "cannot draw to that window or pixmap");
}

/* The platform functions take a pointer to what the older ones take by value. */
static EGLSurface create_for_platform(const char *command, EGLDisplay dpy, EGLConfig config, EGLint type,
                                      const void *pointer, struct tgl_egl_attributes attributes) {
    const struct tgl_egl_display *display = tgl_egl_display_ready(command, dpy);
    uintptr_t native = (uintptr_t)pointer;
    if (display && pointer && display->platform == EGL_PLATFORM_X11_KHR)
        native = *(const unsigned long *)pointer;
    else if (display && pointer && display->platform == EGL_PLATFORM_XCB_EXT)
        native = *(const xcb_drawable_t *)pointer;
    return create_native(display, config, type, native, attributes);
}

EGLSurface eglCreateWindowSurface(EGLDisplay dpy, EGLConfig config, EGLNativeWindowType win,
                                  const EGLint *attrib_list) {
    return create_native(tgl_egl_display_ready(__func__, dpy), config, EGL_WINDOW_BIT, (uintptr_t)win,
                         TGL_EGL_NARROW(attrib_list));
}

EGLSurface eglCreatePixmapSurface(EGLDisplay dpy, EGLConfig config, EGLNativePixmapType pixmap,
                                  const EGLint *attrib_list) {
    return create_native(tgl_egl_display_ready(__func__, dpy), config, EGL_PIXMAP_BIT, (uintptr_t)pixmap,
                         TGL_EGL_NARROW(attrib_list));
}

EGLSurface eglCreatePlatformWindowSurface(EGLDisplay dpy, EGLConfig config, void *native_window,
                                          const EGLAttrib *attrib_list) {
    return create_for_platform(__func__, dpy, config, EGL_WINDOW_BIT, native_window, TGL_EGL_WIDE(attrib_list));
}

EGLSurface eglCreatePlatformPixmapSurface(EGLDisplay dpy, EGLConfig config, void *native_pixmap,
                                          const EGLAttrib *attrib_list) {
    return create_for_platform(__func__, dpy, config, EGL_PIXMAP_BIT, native_pixmap, TGL_EGL_WIDE(attrib_list));
}

EGLSurface eglCreatePlatformWindowSurfaceEXT(EGLDisplay dpy, EGLConfig config, void *native_window,
                                             const EGLint *attrib_list) {
    return create_for_platform(__func__, dpy, config, EGL_WINDOW_BIT, native_window, TGL_EGL_NARROW(attrib_list));
}

EGLSurface eglCreatePlatformPixmapSurfaceEXT(EGLDisplay dpy, EGLConfig config, void *native_pixmap,
                                             const EGLint *attrib_list) {
    return create_for_platform(__func__, dpy, config, EGL_PIXMAP_BIT, native_pixmap, TGL_EGL_NARROW(attrib_list));
}

EGLBoolean eglDestroySurface(EGLDisplay dpy, EGLSurface surface) {
    TGL_HELD struct tgl_egl_surface *known = tgl_egl_object_enter(__func__, dpy, TGL_HANDLE_EGL_SURFACE, surface);
    if (known)
        tgl_egl_surface_retire(known);
    return known != NULL;
}

static EGLint surface_side(const struct tgl_egl_surface *surface, EGLint side) {
    if (surface->type == EGL_PBUFFER_BIT)
        return side == EGL_WIDTH ? surface->width : surface->height;
    tgl_surface_update_size(surface->core);
    const Tgl__SurfaceCreate *shape = tgl_surface_describe(surface->core);
    return side == EGL_WIDTH ? shape->width : shape->height;
}

EGLBoolean eglQuerySurface(EGLDisplay dpy, EGLSurface surface, EGLint attribute, EGLint *value) {
    TGL_HELD struct tgl_egl_surface *known = tgl_egl_object_enter(__func__, dpy, TGL_HANDLE_EGL_SURFACE, surface);
    if (!known)
        return EGL_FALSE;
    if (!value)
        return tgl_egl_fail(EGL_BAD_PARAMETER, "no room for the answer");
    /* For other surfaces, asking for a pbuffer's attribute is no error and gives nothing. */
    EGLint unused, *pbuffer_value = known->type == EGL_PBUFFER_BIT ? value : &unused;
    switch (attribute) {
    case EGL_WIDTH:
    case EGL_HEIGHT: *value = surface_side(known, attribute); break;
    case EGL_CONFIG_ID: *value = known->config->id; break;
    case EGL_GL_COLORSPACE: *value = known->colorspace; break;
    case EGL_RENDER_BUFFER: *value = known->render_buffer; break;
    case EGL_SWAP_BEHAVIOR: *value = EGL_BUFFER_DESTROYED; break;
    case EGL_MULTISAMPLE_RESOLVE: *value = EGL_MULTISAMPLE_RESOLVE_DEFAULT; break;
    case EGL_VG_COLORSPACE: *value = EGL_VG_COLORSPACE_sRGB; break;
    case EGL_VG_ALPHA_FORMAT: *value = EGL_VG_ALPHA_FORMAT_NONPRE; break;
    case EGL_HORIZONTAL_RESOLUTION:
    case EGL_VERTICAL_RESOLUTION:
    case EGL_PIXEL_ASPECT_RATIO: *value = EGL_UNKNOWN; break;
    case EGL_LARGEST_PBUFFER: *pbuffer_value = known->largest; break;
    case EGL_TEXTURE_FORMAT: *pbuffer_value = known->texture_format; break;
    case EGL_TEXTURE_TARGET: *pbuffer_value = known->texture_target; break;
    case EGL_MIPMAP_TEXTURE: *pbuffer_value = known->mipmap_texture; break;
    case EGL_MIPMAP_LEVEL: *pbuffer_value = known->mipmap_level; break;
    default: return tgl_egl_fail(EGL_BAD_ATTRIBUTE, "no such surface attribute");
    }
    return EGL_TRUE;
}

/* For an attribute with two values, of which our configs allow only the default. */
static EGLBoolean set_choice(EGLint value, EGLint supported, EGLint unsupported) {
    if (value == unsupported)
        return tgl_egl_fail(EGL_BAD_MATCH, "the config's surface type does not allow that value");
    return value == supported || tgl_egl_fail(EGL_BAD_PARAMETER, "not a value of that attribute");
}

EGLBoolean eglSurfaceAttrib(EGLDisplay dpy, EGLSurface surface, EGLint attribute, EGLint value) {
    TGL_HELD struct tgl_egl_surface *known = tgl_egl_object_enter(__func__, dpy, TGL_HANDLE_EGL_SURFACE, surface);
    if (!known)
        return EGL_FALSE;
    switch (attribute) {
    case EGL_MIPMAP_LEVEL: known->mipmap_level = value; return EGL_TRUE;
    case EGL_MULTISAMPLE_RESOLVE:
        return set_choice(value, EGL_MULTISAMPLE_RESOLVE_DEFAULT, EGL_MULTISAMPLE_RESOLVE_BOX);
    case EGL_SWAP_BEHAVIOR: return set_choice(value, EGL_BUFFER_DESTROYED, EGL_BUFFER_PRESERVED);
    default: return tgl_egl_fail(EGL_BAD_ATTRIBUTE, "no such surface attribute, or it cannot be set");
    }
}
