#include "tests/fuzz/model_driver.h"

#include <string.h>

#include "common/util.h"
#include "server/render/device_state.h"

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

const char *eglQueryString(EGLDisplay display, EGLint name) {
    return "EGL_KHR_no_config_context EGL_KHR_surfaceless_context EGL_KHR_fence_sync";
}

EGLBoolean eglGetConfigs(EGLDisplay display, EGLConfig *configs, EGLint most, EGLint *count) {
    return query_devices(most, configs, count);
}

EGLBoolean eglGetConfigAttrib(EGLDisplay display, EGLConfig config, EGLint name, EGLint *value) {
    *value = name == EGL_SURFACE_TYPE ? EGL_PBUFFER_BIT : name == EGL_COLOR_BUFFER_TYPE ? EGL_RGB_BUFFER : 8;
    return EGL_TRUE;
}

#define SUCCEEDS(name, ...)                                                                                            \
    EGLBoolean name(__VA_ARGS__) {                                                                                     \
        return EGL_TRUE;                                                                                               \
    }
#define MAKES(name, ...)                                                                                               \
    void *name(__VA_ARGS__) {                                                                                          \
        return new_handle();                                                                                           \
    }

MAKES(eglGetPlatformDisplay, EGLenum platform, void *native, const EGLAttrib *attributes)
MAKES(eglCreateContext, EGLDisplay display, EGLConfig config, EGLContext share, const EGLint *attributes)
MAKES(eglCreatePbufferSurface, EGLDisplay display, EGLConfig config, const EGLint *attributes)
MAKES(eglCreateSync, EGLDisplay display, EGLenum type, const EGLAttrib *attributes)
MAKES(eglCreateImage, EGLDisplay display, EGLContext context, EGLenum target, EGLClientBuffer buffer,
      const EGLAttrib *attributes)
SUCCEEDS(eglInitialize, EGLDisplay display, EGLint *major, EGLint *minor)
SUCCEEDS(eglTerminate, EGLDisplay display)
SUCCEEDS(eglBindAPI, EGLenum api)
SUCCEEDS(eglMakeCurrent, EGLDisplay display, EGLSurface draw, EGLSurface read, EGLContext context)
SUCCEEDS(eglDestroyContext, EGLDisplay display, EGLContext context)
SUCCEEDS(eglDestroySurface, EGLDisplay display, EGLSurface surface)
SUCCEEDS(eglDestroySync, EGLDisplay display, EGLSync sync)
SUCCEEDS(eglDestroyImage, EGLDisplay display, EGLImage image)
SUCCEEDS(eglBindTexImage, EGLDisplay display, EGLSurface surface, EGLint buffer)
SUCCEEDS(eglReleaseTexImage, EGLDisplay display, EGLSurface surface, EGLint buffer)

EGLint eglClientWaitSync(EGLDisplay display, EGLSync sync, EGLint flags, EGLTime timeout) {
    return (uintptr_t)sync % 2 ? EGL_TIMEOUT_EXPIRED : EGL_CONDITION_SATISFIED;
}

EGLint eglGetError(void) {
    return EGL_SUCCESS;
}
