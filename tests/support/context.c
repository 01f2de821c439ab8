#include "tests/support/context.h"

#include "tests/support/checks.h"

static const int major_versions[] = {[TGL_CORE] = 3, [TGL_COMPAT] = 1, [TGL_ES1] = 1, [TGL_ES2] = 2};
static const int minor_versions[] = {[TGL_CORE] = 3, [TGL_COMPAT] = 0, [TGL_ES1] = 1, [TGL_ES2] = 0};

static bool is_es(enum tgl_test_api api) {
    return api == TGL_ES1 || api == TGL_ES2;
}

static Display *x_display(void) {
    static Display *display;
    if (!display)
        display = XOpenDisplay(NULL);
    CHECK(display);
    return display;
}

/* Windows stand side by side, since the pixels of a covered one are undefined. */
static Window create_window(Display *display, VisualID id) {
    static int windows;
    int count;
    XVisualInfo *visual = XGetVisualInfo(display, VisualIDMask, &(XVisualInfo){.visualid = id}, &count);
    CHECK(visual);
    const Window root = DefaultRootWindow(display);
    XSetWindowAttributes attributes = {.colormap = XCreateColormap(display, root, visual->visual, AllocNone)};
    const Window window =
        XCreateWindow(display, root, 4 * TGL_TEST_SIZE * windows++, 0, TGL_TEST_SIZE, TGL_TEST_SIZE, 0, visual->depth,
                      InputOutput, visual->visual, CWColormap | CWBorderPixel, &attributes);
    XFree(visual);
    XMapWindow(display, window);
    XSync(display, False);
    return window;
}

static void create_glx(struct tgl_test_context *context, bool has_alpha, bool debug,
                       const struct tgl_test_context *share) {
    int wanted[] = {GLX_ACCUM_RED_SIZE,
                    1, //
                    GLX_RED_SIZE,
                    8, //
                    GLX_GREEN_SIZE,
                    8, //
                    GLX_BLUE_SIZE,
                    8, //
                    GLX_ALPHA_SIZE,
                    has_alpha ? 8 : 0, //
                    GLX_DEPTH_SIZE,
                    24, //
                    GLX_STENCIL_SIZE,
                    8, //
                    GLX_DOUBLEBUFFER,
                    True, //
                    None};
    Display *display = context->x_display;
    int count, visual;
    GLXFBConfig *configs = glXChooseFBConfig(display, DefaultScreen(display), wanted, &count);
    if (!configs) { /* Mesa 25 has no accumulation buffers in GLX. */
        wanted[1] = 0;
        configs = glXChooseFBConfig(display, DefaultScreen(display), wanted, &count);
    }
    CHECK(configs && count > 0);
    CHECK_EQ(glXGetFBConfigAttrib(display, configs[0], GLX_VISUAL_ID, &visual), Success);
    context->window = create_window(display, (VisualID)visual);

    const int profile = is_es(context->api)        ? GLX_CONTEXT_ES_PROFILE_BIT_EXT
                        : context->api == TGL_CORE ? GLX_CONTEXT_CORE_PROFILE_BIT_ARB
                                                   : GLX_CONTEXT_COMPATIBILITY_PROFILE_BIT_ARB;
    const int attributes[] = {GLX_CONTEXT_MAJOR_VERSION_ARB,
                              major_versions[context->api], //
                              GLX_CONTEXT_MINOR_VERSION_ARB,
                              minor_versions[context->api], //
                              GLX_CONTEXT_PROFILE_MASK_ARB,
                              profile, //
                              GLX_CONTEXT_FLAGS_ARB,
                              debug ? GLX_CONTEXT_DEBUG_BIT_ARB : 0,
                              None};
    const PFNGLXCREATECONTEXTATTRIBSARBPROC create =
        (PFNGLXCREATECONTEXTATTRIBSARBPROC)glXGetProcAddress((const GLubyte *)"glXCreateContextAttribsARB");
    context->glx = create(display, configs[0], share ? share->glx : NULL, True, attributes);
    CHECK(context->glx);
    XFree(configs);
}

static void choose_egl_config(struct tgl_test_context *context) {
    const EGLint renderable = context->api == TGL_ES1   ? EGL_OPENGL_ES_BIT
                              : context->api == TGL_ES2 ? EGL_OPENGL_ES2_BIT
                                                        : EGL_OPENGL_BIT;
    const EGLint type = context->x_display ? EGL_WINDOW_BIT : EGL_PBUFFER_BIT;
    const EGLint wanted[] = {EGL_SURFACE_TYPE, type, EGL_RENDERABLE_TYPE, renderable, EGL_BUFFER_SIZE,  32,
                             EGL_ALPHA_SIZE,   8,    EGL_DEPTH_SIZE,      24,         EGL_STENCIL_SIZE, 8,
                             EGL_NONE};
    EGLint count;
    CHECK(eglChooseConfig(context->egl_display, wanted, &context->egl_config, 1, &count) && count == 1);
}

static void create_egl_surface(struct tgl_test_context *context) {
    if (context->x_display) {
        EGLint visual;
        CHECK(eglGetConfigAttrib(context->egl_display, context->egl_config, EGL_NATIVE_VISUAL_ID, &visual));
        context->window = create_window(context->x_display, (VisualID)visual);
        context->egl_surface = eglCreateWindowSurface(context->egl_display, context->egl_config, context->window, NULL);
    } else {
        const EGLint size[] = {EGL_WIDTH, TGL_TEST_SIZE, EGL_HEIGHT, TGL_TEST_SIZE, EGL_NONE};
        context->egl_surface = eglCreatePbufferSurface(context->egl_display, context->egl_config, size);
    }
    CHECK(context->egl_surface);
}

static void bind_egl_api(const struct tgl_test_context *context) {
    CHECK(eglBindAPI(is_es(context->api) ? EGL_OPENGL_ES_API : EGL_OPENGL_API));
}

static void create_egl(struct tgl_test_context *context, bool debug, const struct tgl_test_context *share) {
    const EGLenum platform = context->x_display ? EGL_PLATFORM_X11_KHR : EGL_PLATFORM_SURFACELESS_MESA;
    context->egl_display = eglGetPlatformDisplay(platform, context->x_display, NULL);
    CHECK(eglInitialize(context->egl_display, NULL, NULL));
    choose_egl_config(context);
    bind_egl_api(context);
    /* Core is the default profile from version 3.2 on. */
    const EGLint attributes[] = {EGL_CONTEXT_MAJOR_VERSION,
                                 major_versions[context->api], //
                                 EGL_CONTEXT_MINOR_VERSION,
                                 minor_versions[context->api], //
                                 debug ? EGL_CONTEXT_OPENGL_DEBUG : EGL_NONE,
                                 EGL_TRUE,
                                 EGL_NONE};
    context->egl = eglCreateContext(context->egl_display, context->egl_config, share ? share->egl : NULL, attributes);
    CHECK(context->egl);
}

bool tgl_test_has_api(enum tgl_test_api api) {
    if (api != TGL_ES1)
        return true;
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    CHECK(eglInitialize(display, NULL, NULL));
    const EGLenum bound = eglQueryAPI();
    CHECK(eglBindAPI(EGL_OPENGL_ES_API));
    EGLContext context = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT,
                                          (const EGLint[]){EGL_CONTEXT_MAJOR_VERSION, 1, EGL_NONE});
    CHECK((!context || eglDestroyContext(display, context)) && eglBindAPI(bound));
    return context != EGL_NO_CONTEXT;
}

struct tgl_test_context tgl_test_context_create(enum tgl_test_api api, enum tgl_test_surface surface, bool debug,
                                                const struct tgl_test_context *share) {
    struct tgl_test_context context = {.api = api};
    const bool is_glx = surface == TGL_GLX_WINDOW || surface == TGL_OPAQUE_GLX_WINDOW;
    if (is_glx || surface == TGL_EGL_WINDOW)
        context.x_display = x_display();
    if (is_glx) {
        create_glx(&context, surface == TGL_GLX_WINDOW, debug, share);
    } else {
        create_egl(&context, debug, share);
        if (surface != TGL_NO_SURFACE)
            create_egl_surface(&context);
    }
    return context;
}

void tgl_test_context_bind(const struct tgl_test_context *context) {
    if (context->glx) {
        CHECK(glXMakeCurrent(context->x_display, context->window, context->glx));
    } else {
        bind_egl_api(context);
        CHECK(eglMakeCurrent(context->egl_display, context->egl_surface, context->egl_surface, context->egl));
    }
}

void tgl_test_context_unbind(const struct tgl_test_context *context) {
    if (context->glx)
        CHECK(glXMakeCurrent(context->x_display, None, NULL));
    else
        CHECK(eglMakeCurrent(context->egl_display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT));
}

void tgl_test_context_swap(const struct tgl_test_context *context) {
    if (context->glx)
        glXSwapBuffers(context->x_display, context->window);
    else
        CHECK(eglSwapBuffers(context->egl_display, context->egl_surface));
}

void tgl_test_context_destroy(const struct tgl_test_context *context) {
    if (context->glx)
        glXDestroyContext(context->x_display, context->glx);
    if (context->egl)
        CHECK(eglDestroyContext(context->egl_display, context->egl));
    if (context->egl_surface)
        CHECK(eglDestroySurface(context->egl_display, context->egl_surface));
    if (context->window)
        XDestroyWindow(context->x_display, context->window);
}
