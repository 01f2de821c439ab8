/* The way in for libglvnd's libEGL. `telegl run` makes us the only vendor, so extension functions need no dispatch
 * between vendors. */
#include "client/libGL/context/context.h"
#include "client/libGL/egl/display.h"
#include "client/libGL/platform/offer.h"
#include "common/util.h"

#pragma GCC visibility push(default)
#include <glvnd/libeglabi.h>
#pragma GCC visibility pop

static const __EGLapiExports *glvnd;
static __EGLvendorInfo *this_vendor;

/* An EGL function that is not listed here cannot be reached by the app. */
static const struct tgl_named_function functions[] = {
    TGL_FUNCTION(eglBindAPI),
    TGL_FUNCTION(eglBindTexImage),
    TGL_FUNCTION(eglChooseConfig),
    TGL_FUNCTION(eglClientWaitSync),
    TGL_FUNCTION(eglCopyBuffers),
    TGL_FUNCTION(eglCreateContext),
    TGL_FUNCTION(eglCreateImage),
    TGL_FUNCTION(eglCreateImageKHR),
    TGL_FUNCTION(eglCreatePbufferFromClientBuffer),
    TGL_FUNCTION(eglCreatePbufferSurface),
    TGL_FUNCTION(eglCreatePixmapSurface),
    TGL_FUNCTION(eglCreatePlatformPixmapSurface),
    TGL_FUNCTION(eglCreatePlatformPixmapSurfaceEXT),
    TGL_FUNCTION(eglCreatePlatformWindowSurface),
    TGL_FUNCTION(eglCreatePlatformWindowSurfaceEXT),
    TGL_FUNCTION(eglCreateSync),
    TGL_FUNCTION(eglCreateSyncKHR),
    TGL_FUNCTION(eglCreateWindowSurface),
    TGL_FUNCTION(eglDebugMessageControlKHR),
    TGL_FUNCTION(eglDestroyContext),
    TGL_FUNCTION(eglDestroyImage),
    TGL_FUNCTION(eglDestroySurface),
    TGL_FUNCTION(eglDestroySync),
    TGL_FUNCTION(eglGetConfigAttrib),
    TGL_FUNCTION(eglGetConfigs),
    TGL_FUNCTION(eglGetDisplayDriverConfig),
    TGL_FUNCTION(eglGetDisplayDriverName),
    TGL_FUNCTION(eglGetError),
    TGL_FUNCTION(eglGetSyncAttrib),
    TGL_FUNCTION(eglGetSyncAttribKHR),
    TGL_FUNCTION(eglInitialize),
    TGL_FUNCTION(eglLabelObjectKHR),
    TGL_FUNCTION(eglMakeCurrent),
    TGL_FUNCTION(eglQueryContext),
    TGL_FUNCTION(eglQueryDebugKHR),
    TGL_FUNCTION(eglQueryDeviceAttribEXT),
    TGL_FUNCTION(eglQueryDeviceStringEXT),
    TGL_FUNCTION(eglQueryDevicesEXT),
    TGL_FUNCTION(eglQueryDisplayAttribEXT),
    TGL_FUNCTION(eglQueryString),
    TGL_FUNCTION(eglQuerySurface),
    TGL_FUNCTION(eglReleaseTexImage),
    TGL_FUNCTION(eglReleaseThread),
    TGL_FUNCTION(eglSignalSyncKHR),
    TGL_FUNCTION(eglSurfaceAttrib),
    TGL_FUNCTION(eglSwapBuffers),
    TGL_FUNCTION(eglSwapBuffersWithDamageKHR),
    TGL_FUNCTION(eglSwapInterval),
    TGL_FUNCTION(eglTerminate),
    TGL_FUNCTION(eglWaitClient),
    TGL_FUNCTION(eglWaitGL),
    TGL_FUNCTION(eglWaitNative),
    TGL_FUNCTION(eglWaitSync),
    TGL_FUNCTION_ALIAS(eglClientWaitSyncKHR, eglClientWaitSync),
    TGL_FUNCTION_ALIAS(eglDestroyImageKHR, eglDestroyImage),
    TGL_FUNCTION_ALIAS(eglDestroySyncKHR, eglDestroySync),
    TGL_FUNCTION_ALIAS(eglSwapBuffersWithDamageEXT, eglSwapBuffersWithDamageKHR),
    TGL_FUNCTION_ALIAS(eglWaitSyncKHR, eglWaitSync),
};

void tgl_egl_claim_error(void) {
    glvnd->threadInit();
    glvnd->setLastVendor(this_vendor);
}

static EGLBoolean supports_api(EGLenum api) {
    return api == EGL_OPENGL_API || api == EGL_OPENGL_ES_API;
}

static const char *get_vendor_string(int name) {
    return name == __EGL_VENDOR_STRING_PLATFORM_EXTENSIONS ? TGL_EGL_PLATFORMS : NULL;
}

/* libglvnd asks for a stub that would choose a vendor by its arguments. It gets the function itself. */
static void *get_dispatch_address(const char *name) {
    return tgl_function_find(functions, TGL_COUNT(functions), name);
}

static void *get_proc_address(const char *name) {
    void *function = get_dispatch_address(name);
    return function ? function : tgl_gl_function(name);
}

/* Only such a stub would need the index. */
static void set_dispatch_index(TGL_UNUSED const char *name, TGL_UNUSED int index) {}

/* libglvnd calls this once, after it has loaded the library that telegl_egl.json names. */
EGLBoolean __egl_Main(uint32_t version, const __EGLapiExports *exports, __EGLvendorInfo *vendor,
                      __EGLapiImports *imports) {
    if (EGL_VENDOR_ABI_GET_MAJOR_VERSION(version) != EGL_VENDOR_ABI_MAJOR_VERSION)
        return EGL_FALSE;
    glvnd = exports;
    this_vendor = vendor;
    imports->getPlatformDisplay = tgl_egl_display_get;
    imports->getSupportsAPI = supports_api;
    imports->getVendorString = get_vendor_string;
    imports->getProcAddress = get_proc_address;
    imports->getDispatchAddress = get_dispatch_address;
    imports->setDispatchIndex = set_dispatch_index;
    return EGL_TRUE;
}
