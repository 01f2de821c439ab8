/* Versions, extensions, and GLX_MESA_query_renderer. */
#include "client/libGL/glx/glx.h"
#include "client/libGL/platform/offer.h"
#include "client/libGL/stream/session.h"

void tgl_glx_raise(Display *display, int error, int request, XID resource) {
    if (!display)
        return;
    /* GLX's errors count from a number that the X server gives the extension. */
    if (error & TGL_GLX_ERROR_BIT)
        error += tgl_xlib_glx_codes(display).first_error - TGL_GLX_ERROR_BIT;
    tgl_xlib_raise(display, error, request, resource);
}

Bool glXQueryExtension(Display *dpy, int *errorb, int *event) {
    XExtCodes codes = tgl_xlib_glx_codes(dpy);
    if (errorb)
        *errorb = codes.first_error;
    if (event)
        *event = codes.first_event;
    return True;
}

Bool glXQueryVersion(TGL_UNUSED Display *dpy, int *maj, int *min) {
    if (maj)
        *maj = 1;
    if (min)
        *min = 4;
    return True;
}

/* An extension with an EGL name beside it is offered only if the server's driver has that. */
const char *glXQueryExtensionsString(TGL_UNUSED Display *dpy, TGL_UNUSED int screen) {
    static const struct tgl_extension_offer offers[] = {
        {"GLX_ARB_create_context GLX_ARB_create_context_profile GLX_ARB_framebuffer_sRGB GLX_ARB_get_proc_address "
         "GLX_ARB_multisample GLX_EXT_create_context_es2_profile GLX_EXT_create_context_es_profile "
         "GLX_EXT_framebuffer_sRGB GLX_EXT_get_drawable_type GLX_EXT_no_config_context GLX_EXT_swap_control "
         "GLX_EXT_texture_from_pixmap GLX_EXT_visual_info GLX_EXT_visual_rating GLX_MESA_copy_sub_buffer "
         "GLX_MESA_query_renderer GLX_MESA_swap_control GLX_OML_swap_method GLX_OML_sync_control GLX_SGIS_multisample "
         "GLX_SGIX_fbconfig "
         "GLX_SGIX_pbuffer GLX_SGIX_visual_select_group GLX_SGI_make_current_read GLX_SGI_swap_control",
         NULL},
        {"GLX_ARB_context_flush_control", "EGL_KHR_context_flush_control"},
        {"GLX_ARB_create_context_no_error", "EGL_KHR_create_context_no_error"},
        {"GLX_ARB_create_context_robustness", "EGL_EXT_create_context_robustness"},
        {"GLX_ARB_fbconfig_float", "EGL_EXT_pixel_format_float"},
    };
    static char *_Atomic cache;
    return tgl_extensions_offered(offers, TGL_COUNT(offers), &cache);
}

const char *glXGetClientString(Display *dpy, int name) {
    switch (name) {
    case GLX_VENDOR: return "TeleGL";
    case GLX_VERSION: return "1.4";
    case GLX_EXTENSIONS: return glXQueryExtensionsString(dpy, 0);
    default: return NULL;
    }
}

/* The X server's own GLX plays no part, so the library answers for it too. */
const char *glXQueryServerString(Display *dpy, TGL_UNUSED int screen, int name) {
    return glXGetClientString(dpy, name);
}

/* The device gives a version as ten times the major number plus the minor. */
static void put_version(unsigned *value, uint32_t version) {
    value[0] = version / 10;
    value[1] = version % 10;
}

static Bool query_integer(int attribute, unsigned *value) {
    const Tgl__Device *device = tgl_session_device();
    if (!device)
        return False;
    switch (attribute) {
    /* No device on this machine's PCI bus draws. */
    case GLX_RENDERER_VENDOR_ID_MESA:
    case GLX_RENDERER_DEVICE_ID_MESA: *value = UINT32_MAX; break;
    case GLX_RENDERER_VERSION_MESA: {
        char *rest = TGL_VERSION;
        for (size_t i = 0; i < 3; i++)
            value[i] = strtoul(rest + (*rest == '.'), &rest, 10);
        break;
    }
    case GLX_RENDERER_ACCELERATED_MESA: *value = !device->software; break;
    /* The server's EGL does not tell how much it has. */
    case GLX_RENDERER_VIDEO_MEMORY_MESA:
    case GLX_RENDERER_UNIFIED_MEMORY_ARCHITECTURE_MESA: *value = 0; break;
    case GLX_RENDERER_PREFERRED_PROFILE_MESA:
        *value = device->core_version ? GLX_CONTEXT_CORE_PROFILE_BIT_ARB : GLX_CONTEXT_COMPATIBILITY_PROFILE_BIT_ARB;
        break;
    case GLX_RENDERER_OPENGL_CORE_PROFILE_VERSION_MESA: put_version(value, device->core_version); break;
    case GLX_RENDERER_OPENGL_COMPATIBILITY_PROFILE_VERSION_MESA:
        put_version(value, device->compatibility_version);
        break;
    case GLX_RENDERER_OPENGL_ES_PROFILE_VERSION_MESA: put_version(value, device->es1_version); break;
    case GLX_RENDERER_OPENGL_ES2_PROFILE_VERSION_MESA: put_version(value, device->es2_version); break;
    default: return False;
    }
    return True;
}

static const char *query_string(int attribute) {
    if (attribute == GLX_RENDERER_VENDOR_ID_MESA)
        return tgl_device_vendor();
    return attribute == GLX_RENDERER_DEVICE_ID_MESA ? tgl_device_renderer() : NULL;
}

static bool is_renderer(Display *display, int screen, int renderer) {
    return display && screen >= 0 && screen < ScreenCount(display) && renderer == 0;
}

Bool glXQueryRendererIntegerMESA(Display *dpy, int screen, int renderer, int attribute, unsigned int *value) {
    return is_renderer(dpy, screen, renderer) && query_integer(attribute, value);
}

Bool glXQueryCurrentRendererIntegerMESA(int attribute, unsigned int *value) {
    return glXGetCurrentContext() && query_integer(attribute, value);
}

const char *glXQueryRendererStringMESA(Display *dpy, int screen, int renderer, int attribute) {
    return is_renderer(dpy, screen, renderer) ? query_string(attribute) : NULL;
}

const char *glXQueryCurrentRendererStringMESA(int attribute) {
    return glXGetCurrentContext() ? query_string(attribute) : NULL;
}
