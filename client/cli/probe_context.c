/* The probe's context: surfaceless EGL, or GLX on a machine that has no libEGL. */
#include "client/cli/probe.h"

#define EGL_EGLEXT_PROTOTYPES
#define GLX_GLXEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/glx.h>
#include <dlfcn.h>
#include <string.h>

tgl_probe_function (*tgl_probe_find)(const char *name);

static bool uses_glx;

static bool load(const char *library_name, const char *finder_name) {
    void *library = dlopen(library_name, RTLD_LAZY);
    *(void **)&tgl_probe_find = library ? dlsym(library, finder_name) : NULL;
    return tgl_probe_find != NULL;
}

const char *tgl_probe_load(char error[TGL_REASON_SIZE]) {
    if (load("libEGL.so.1", "eglGetProcAddress"))
        return "EGL apps find TeleGL through libglvnd";
    tgl_fail(error, "%s", dlerror());
    uses_glx = getenv("DISPLAY") && load("libGL.so.1", "glXGetProcAddressARB");
    return uses_glx ? "GLX apps find TeleGL; EGL apps would need libEGL (libegl1 on Debian)" : NULL;
}

static bool make_egl_context(void) {
    static const EGLint wanted[] = {
        EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_ES2_BIT, EGL_ALPHA_SIZE, 8, EGL_NONE};
    static const EGLint size[] = {EGL_WIDTH, TGL_PROBE_SIDE, EGL_HEIGHT, TGL_PROBE_SIDE, EGL_NONE};
    EGLDisplay display = CALL(eglGetPlatformDisplay, EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, NULL);
    EGLConfig config;
    EGLint count = 0;
    if (!CALL(eglInitialize, display, NULL, NULL) || !CALL(eglChooseConfig, display, wanted, &config, 1, &count) ||
        !count)
        return false;
    EGLSurface surface = CALL(eglCreatePbufferSurface, display, config, size);
    EGLContext context =
        CALL(eglCreateContext, display, config, EGL_NO_CONTEXT, (EGLint[]){EGL_CONTEXT_CLIENT_VERSION, 2, EGL_NONE});
    return surface && context && CALL(eglMakeCurrent, display, surface, surface, context);
}

static bool make_glx_context(void) {
    static const int wanted[] = {GLX_DRAWABLE_TYPE, GLX_PBUFFER_BIT, GLX_RED_SIZE, 1, GLX_ALPHA_SIZE, 8, None};
    static const int size[] = {GLX_PBUFFER_WIDTH, TGL_PROBE_SIDE, GLX_PBUFFER_HEIGHT, TGL_PROBE_SIDE, None};
    Display *display = XOpenDisplay(NULL);
    int count = 0;
    GLXFBConfig *configs = display ? CALL(glXChooseFBConfig, display, DefaultScreen(display), wanted, &count) : NULL;
    if (!configs || !count)
        return false;
    const GLXPbuffer surface = CALL(glXCreatePbuffer, display, configs[0], size);
    GLXContext context = CALL(glXCreateNewContext, display, configs[0], GLX_RGBA_TYPE, NULL, True);
    XFree(configs);
    return surface && context && CALL(glXMakeContextCurrent, display, surface, surface, context);
}

const char *tgl_probe_open(char error[TGL_REASON_SIZE]) {
    const bool made = uses_glx ? make_glx_context() : make_egl_context();
    const char *renderer = made ? (const char *)CALL(glGetString, GL_RENDERER) : NULL;
    /* libglvnd falls back to the local driver without a word, and that would draw the right pixels too. */
    if (renderer && strncmp(renderer, "TeleGL", strlen("TeleGL")) == 0)
        return renderer;
    tgl_fail(error, "%s%s", renderer ? "the local driver answered: " : "no context could be made",
             renderer ? renderer : "");
    return NULL;
}

bool tgl_probe_is_software(void) {
    unsigned accelerated = 1;
    if (uses_glx)
        return CALL(glXQueryCurrentRendererIntegerMESA, GLX_RENDERER_ACCELERATED_MESA, &accelerated) && !accelerated;
    EGLAttrib device = 0;
    CALL(eglQueryDisplayAttribEXT, CALL(eglGetCurrentDisplay, ), EGL_DEVICE_EXT, &device);
    const char *extensions = CALL(eglQueryDeviceStringEXT, (EGLDeviceEXT)device, EGL_EXTENSIONS);
    return extensions && strstr(extensions, "EGL_MESA_device_software");
}
