/* EGL without a window system. */
#include "tests/e2e/platform/x11_checks.h"

#include <pthread.h>
#include <string.h>

#define DISPLAY (tgl_scenario_context.egl_display)
#define CONFIG (tgl_scenario_context.egl_config)
#define CONTEXT (tgl_scenario_context.egl)
#define SURFACE (tgl_scenario_context.egl_surface)

TGL_SCENARIO(egl, chooses_the_configs_that_mesa_does) {
    static const EGLint names[] = {EGL_BUFFER_SIZE,  EGL_RED_SIZE, EGL_ALPHA_SIZE,           EGL_DEPTH_SIZE,
                                   EGL_STENCIL_SIZE, EGL_SAMPLES,  EGL_BIND_TO_TEXTURE_RGBA, EGL_RENDERABLE_TYPE};
    const EGLint *wishes[] = {
        EGL_LIST(EGL_SURFACE_TYPE, EGL_PBUFFER_BIT),
        EGL_LIST(EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RED_SIZE, 8, EGL_DEPTH_SIZE, 1),
        EGL_LIST(EGL_SURFACE_TYPE, EGL_DONT_CARE, EGL_ALPHA_SIZE, 1, EGL_SAMPLES, 2, EGL_STENCIL_SIZE, 1),
    };
    EGLConfig config;
    EGLint count, value;
    for (size_t i = 0; i < TGL_COUNT(wishes); i++) {
        CHECK(eglChooseConfig(DISPLAY, wishes[i], &config, 1, &count) && count == 1);
        for (size_t j = 0; j < TGL_COUNT(names); j++) {
            CHECK(eglGetConfigAttrib(DISPLAY, config, names[j], &value));
            OBSERVE("wish %zu: %#x is %d", i, names[j], value);
        }
    }
    CHECK(eglChooseConfig(DISPLAY, NULL, NULL, 0, &count));
    CHECK_EQ(count, 0);
}

TGL_SCENARIO(egl, names_each_error, .api = TGL_ES2) {
    EGLint value;
    CHECK_EGL_FAILS(EGL_BAD_ATTRIBUTE, eglChooseConfig(DISPLAY, EGL_LIST(0x7fff, 0), NULL, 0, &value));
    CHECK_EGL_FAILS(EGL_BAD_ATTRIBUTE, eglCreateContext(DISPLAY, CONFIG, NULL, EGL_LIST(0x7fff, 0)));
    CHECK_EGL_FAILS(EGL_BAD_ATTRIBUTE,
                    eglCreateContext(DISPLAY, CONFIG, NULL, EGL_LIST(EGL_CONTEXT_OPENGL_PROFILE_MASK, 1)));
    CHECK_EGL_FAILS(EGL_BAD_ATTRIBUTE,
                    eglCreateContext(DISPLAY, CONFIG, NULL,
                                     EGL_LIST(EGL_CONTEXT_FLAGS_KHR, EGL_CONTEXT_OPENGL_ROBUST_ACCESS_BIT_KHR)));
    CHECK_EGL_FAILS(EGL_BAD_MATCH, eglCreateContext(DISPLAY, CONFIG, NULL, EGL_LIST(EGL_CONTEXT_MINOR_VERSION, 7)));
    CHECK_EGL_FAILS(EGL_BAD_PARAMETER, eglCreatePbufferSurface(DISPLAY, CONFIG, EGL_LIST(EGL_WIDTH, -1)));
    CHECK_EGL_FAILS(EGL_BAD_MATCH,
                    eglCreatePbufferSurface(DISPLAY, CONFIG, EGL_LIST(EGL_TEXTURE_TARGET, EGL_TEXTURE_2D)));
    CHECK_EGL_FAILS(EGL_BAD_NATIVE_WINDOW, eglCreateWindowSurface(DISPLAY, CONFIG, 1, NULL));
    CHECK_EGL_FAILS(EGL_BAD_MATCH, eglMakeCurrent(DISPLAY, SURFACE, EGL_NO_SURFACE, CONTEXT));
    CHECK_EGL_FAILS(EGL_BAD_CONTEXT, eglQueryContext(DISPLAY, &value, EGL_CONFIG_ID, &value));
    CHECK_EGL_FAILS(EGL_BAD_SURFACE, eglDestroySurface(DISPLAY, CONTEXT));
    CHECK_EGL_FAILS(EGL_BAD_PARAMETER, EGL(eglDestroySyncKHR)(DISPLAY, &value));
    CHECK_EQ(eglGetError(), EGL_SUCCESS);
    tgl_test_check_draws(GREEN);
}

static void *take_what_is_current(TGL_UNUSED void *unused) {
    CHECK_EGL_FAILS(EGL_BAD_ACCESS, eglMakeCurrent(DISPLAY, EGL_NO_SURFACE, EGL_NO_SURFACE, CONTEXT));
    EGLContext other = eglCreateContext(DISPLAY, CONFIG, NULL, EGL_LIST(EGL_CONTEXT_MAJOR_VERSION, 2));
    CHECK_EGL_FAILS(EGL_BAD_ACCESS, eglMakeCurrent(DISPLAY, SURFACE, SURFACE, other));
    return NULL;
}

TGL_SCENARIO(egl, keeps_what_is_current_from_other_threads, .api = TGL_ES2) {
    pthread_t thread;
    CHECK_EQ(pthread_create(&thread, NULL, take_what_is_current, NULL), 0);
    CHECK_EQ(pthread_join(thread, NULL), 0);
    tgl_test_check_draws(GREEN);
}

TGL_SCENARIO(egl, renders_on_a_device, .no_context = true) {
    EGLDeviceEXT device;
    EGLAttrib queried;
    EGLint count;
    CHECK(EGL(eglQueryDevicesEXT)(1, &device, &count) && count == 1);
    CHECK(EGL(eglQueryDeviceStringEXT)(device, EGL_EXTENSIONS));
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, device, NULL);
    CHECK(eglInitialize(display, NULL, NULL));
    CHECK(EGL(eglQueryDisplayAttribEXT)(display, EGL_DEVICE_EXT, &queried) && queried == (EGLAttrib)device);
    CHECK(eglBindAPI(EGL_OPENGL_API));
    CHECK(eglMakeCurrent(display, NULL, NULL, eglCreateContext(display, EGL_NO_CONFIG_KHR, NULL, NULL)));
    tgl_test_framebuffer(1);
    tgl_test_check_draws(GREEN);
}

TGL_SCENARIO(egl, needs_no_window_system_by_default, .no_context = true, .telegl_only = true,
             .settings = {"WAYLAND_DISPLAY"}) {
    EGLDisplay display = eglGetDisplay(EGL_DEFAULT_DISPLAY);
    CHECK(eglInitialize(display, NULL, NULL));
    CHECK_TEXT(eglQueryString(display, EGL_VENDOR), "TeleGL");
}

static void *signal_sync(void *sync) {
    CHECK(EGL(eglSignalSyncKHR)(DISPLAY, sync, EGL_SIGNALED));
    return NULL;
}

TGL_SCENARIO(egl, waits_on_syncs) {
    EGLAttrib status;
    EGLSync fence = eglCreateSync(DISPLAY, EGL_SYNC_FENCE, NULL);
    CHECK(eglWaitSync(DISPLAY, fence, 0));
    CHECK_EQ(eglClientWaitSync(DISPLAY, fence, EGL_SYNC_FLUSH_COMMANDS_BIT, EGL_FOREVER), EGL_CONDITION_SATISFIED);
    CHECK(eglGetSyncAttrib(DISPLAY, fence, EGL_SYNC_STATUS, &status) && status == EGL_SIGNALED);
    CHECK_EGL_FAILS(EGL_BAD_MATCH, EGL(eglSignalSyncKHR)(DISPLAY, fence, EGL_SIGNALED));
    CHECK(eglDestroySync(DISPLAY, fence));

    pthread_t thread;
    EGLSync reusable = EGL(eglCreateSyncKHR)(DISPLAY, EGL_SYNC_REUSABLE_KHR, NULL);
    CHECK_EQ(eglClientWaitSync(DISPLAY, reusable, 0, 1000), EGL_TIMEOUT_EXPIRED);
    CHECK_EQ(pthread_create(&thread, NULL, signal_sync, reusable), 0);
    CHECK_EQ(eglClientWaitSync(DISPLAY, reusable, 0, EGL_FOREVER), EGL_CONDITION_SATISFIED);
    CHECK_EQ(pthread_join(thread, NULL), 0);
}

static void check_first_texel(const char *rgba) {
    uint8_t texel[4] = {0};
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, texel);
    CHECK_BYTES(texel, rgba, sizeof texel);
}

TGL_SCENARIO(egl, passes_an_image_between_unshared_contexts, .round_trip_ms = 30) {
    const uintptr_t texture = tgl_test_texture(1, 1, "\1\2\3\4");
    EGLImage image = eglCreateImage(DISPLAY, CONTEXT, EGL_GL_TEXTURE_2D, (EGLClientBuffer)texture, NULL);
    CHECK(image);
    CHECK_EGL_FAILS(EGL_BAD_PARAMETER, eglCreateImage(DISPLAY, CONTEXT, EGL_GL_TEXTURE_2D, (EGLClientBuffer)99, NULL));
    const struct tgl_test_context other = tgl_test_context_create(TGL_CORE, TGL_NO_SURFACE, false, NULL);
    EGLSync drawn = eglCreateSync(DISPLAY, EGL_SYNC_FENCE, NULL);
    tgl_test_context_bind(&other);
    CHECK_ROUND_TRIPS(0, CHECK(eglWaitSync(DISPLAY, drawn, 0)));
    tgl_test_texture(1, 1, NULL);
    ((void (*)(GLenum, void *))eglGetProcAddress("glEGLImageTargetTexture2DOES"))(GL_TEXTURE_2D, image);
    CHECK(eglDestroyImage(DISPLAY, image));
    check_first_texel("\1\2\3\4");
    CHECK_EGL_FAILS(EGL_BAD_PARAMETER, eglDestroyImage(DISPLAY, image));
}

TGL_SCENARIO(egl, binds_a_pbuffer_to_a_texture, .telegl_only = true) {
    EGLSurface pbuffer = eglCreatePbufferSurface(DISPLAY, CONFIG,
                                                 EGL_LIST(EGL_WIDTH, 1, EGL_HEIGHT, 1, EGL_TEXTURE_FORMAT,
                                                          EGL_TEXTURE_RGBA, EGL_TEXTURE_TARGET, EGL_TEXTURE_2D));
    CHECK(eglMakeCurrent(DISPLAY, pbuffer, pbuffer, CONTEXT));
    tgl_test_clear(GREEN);
    tgl_test_context_bind(&tgl_scenario_context);
    tgl_test_texture(1, 1, NULL);
    CHECK(eglBindTexImage(DISPLAY, pbuffer, EGL_BACK_BUFFER));
    check_first_texel("\0\xff\0\xff");
    CHECK_EGL_FAILS(EGL_BAD_ACCESS, eglBindTexImage(DISPLAY, pbuffer, EGL_BACK_BUFFER));
    CHECK(eglReleaseTexImage(DISPLAY, pbuffer, EGL_BACK_BUFFER));
    CHECK_EGL_FAILS(EGL_BAD_MATCH, eglBindTexImage(DISPLAY, SURFACE, EGL_BACK_BUFFER));
}

static int messages;

static void observe_message(EGLenum error, const char *command, EGLint type, EGLLabelKHR thread, EGLLabelKHR object,
                            TGL_UNUSED const char *text) {
    OBSERVE("%#x in %s, type %#x, labels %s and %s", error, command, type, (char *)thread, (char *)object);
    messages++;
}

TGL_SCENARIO(egl, reports_errors_to_the_debug_callback) {
    EGLint value;
    CHECK_EQ(EGL(eglDebugMessageControlKHR)(observe_message, NULL), EGL_SUCCESS);
    CHECK_EQ(EGL(eglLabelObjectKHR)(NULL, EGL_OBJECT_THREAD_KHR, NULL, "thread"), EGL_SUCCESS);
    CHECK_EQ(EGL(eglLabelObjectKHR)(DISPLAY, EGL_OBJECT_SURFACE_KHR, SURFACE, "surface"), EGL_SUCCESS);
    CHECK_EGL_FAILS(EGL_BAD_ATTRIBUTE, eglQuerySurface(DISPLAY, SURFACE, 0x7fff, &value));
    CHECK_EQ(messages, 1);
}
