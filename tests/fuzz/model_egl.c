#include "tests/fuzz/model_driver.h"

#include <string.h>

#include "common/util.h"
#include "server/render/device/device.h"

#pragma GCC diagnostic ignored "-Wunused-parameter"

static void *new_handle(void) {
    static uintptr_t last;
    return (void *)++last;
}

static EGLBoolean query_devices(EGLint most, EGLDeviceEXT *devices, EGLint *count) {
    *devices = new_handle();
    *count = 1;
    return EGL_TRUE;
}

static const char *device_string(EGLDeviceEXT device, EGLint name) {
    return "";
}

__eglMustCastToProperFunctionPointerType eglGetProcAddress(const char *name) {
    if (!strcmp(name, "eglQueryDevicesEXT"))
        return (void (*)(void))query_devices;
    return strcmp(name, "eglQueryDeviceStringEXT") ? tgl_model_function(name) : (void (*)(void))device_string;
}

const char *eglQueryString(EGLDisplay dpy, EGLint name) {
    return "EGL_KHR_no_config_context EGL_KHR_surfaceless_context EGL_KHR_fence_sync";
}

EGLBoolean eglGetConfigs(EGLDisplay dpy, EGLConfig *configs, EGLint config_size, EGLint *num_config) {
    return query_devices(config_size, configs, num_config);
}

EGLBoolean eglGetConfigAttrib(EGLDisplay dpy, EGLConfig config, EGLint attribute, EGLint *value) {
    *value = attribute == EGL_SURFACE_TYPE ? EGL_PBUFFER_BIT : attribute == EGL_COLOR_BUFFER_TYPE ? EGL_RGB_BUFFER : 8;
    return EGL_TRUE;
}

#define SUCCEEDS(name, ...)                                                                                            \
    EGLBoolean name(__VA_ARGS__) {                                                                                     \
        return EGL_TRUE;                                                                                               \
    }
#define MAKES(name, ...)                                                                                               \
    EGLImage name(__VA_ARGS__) {                                                                                       \
        return new_handle();                                                                                           \
    }

MAKES(eglGetPlatformDisplay, EGLenum platform, void *native_display, const EGLAttrib *attrib_list)
MAKES(eglCreateContext, EGLDisplay dpy, EGLConfig config, EGLContext share_context, const EGLint *attrib_list)
MAKES(eglCreatePbufferSurface, EGLDisplay dpy, EGLConfig config, const EGLint *attrib_list)
MAKES(eglCreateSync, EGLDisplay dpy, EGLenum type, const EGLAttrib *attrib_list)
MAKES(eglCreateImage, EGLDisplay dpy, EGLContext ctx, EGLenum target, EGLClientBuffer buffer,
      const EGLAttrib *attrib_list)
SUCCEEDS(eglInitialize, EGLDisplay dpy, EGLint *major, EGLint *minor)
SUCCEEDS(eglTerminate, EGLDisplay dpy)
SUCCEEDS(eglBindAPI, EGLenum api)
SUCCEEDS(eglMakeCurrent, EGLDisplay dpy, EGLSurface draw, EGLSurface read, EGLContext ctx)
SUCCEEDS(eglDestroyContext, EGLDisplay dpy, EGLContext ctx)
SUCCEEDS(eglDestroySurface, EGLDisplay dpy, EGLSurface surface)
SUCCEEDS(eglDestroySync, EGLDisplay dpy, EGLSync sync)
SUCCEEDS(eglDestroyImage, EGLDisplay dpy, EGLImage image)
SUCCEEDS(eglBindTexImage, EGLDisplay dpy, EGLSurface surface, EGLint buffer)
SUCCEEDS(eglReleaseTexImage, EGLDisplay dpy, EGLSurface surface, EGLint buffer)

EGLint eglClientWaitSync(EGLDisplay dpy, EGLSync sync, EGLint flags, EGLTime timeout) {
    return (uintptr_t)sync % 2 ? EGL_TIMEOUT_EXPIRED : EGL_CONDITION_SATISFIED;
}

EGLint eglGetError(void) {
    return EGL_SUCCESS;
}
