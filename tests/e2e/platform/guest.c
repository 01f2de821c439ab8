/* An awkward app. It loads libGL.so.1 by hand, draws, unloads it, and does it all again. It also exports functions with
 * the names of libraries that TeleGL uses, as a program with its own copies of them does.
 *
 * Its arguments name libraries to load first, as an app's toolkit would. They must include zlib.
 * For each round it prints the renderer, the library's path, and the colours that its windows show. */
#include <GL/glx.h>
#include <dlfcn.h>
#include <unistd.h>

#include "common/util.h"

#define NOISE_SIDE 64

#define FOREIGN(name)                                                                                                  \
    TGL_EXPORT void name(void);                                                                                        \
    void name(void) {                                                                                                  \
        fail("the app's own " #name " was called");                                                                    \
    }

static _Noreturn void fail(const char *cause) {
    fprintf(stderr, "guest: %s\n", cause);
    _exit(1);
}

/* In each group, the library also calls the last one itself. */
FOREIGN(uv_loop_init)
FOREIGN(uv_async_init)
FOREIGN(uv_mutex_lock)

FOREIGN(protobuf_c_message_unpack)
FOREIGN(protobuf_c_message_pack)

FOREIGN(LZ4_decompress_safe)

FOREIGN(ZSTD_createCCtx)
FOREIGN(ZSTD_compressStream2)
FOREIGN(ZSTD_createCCtx_advanced)

FOREIGN(RAND_bytes)
FOREIGN(SSL_CTX_new)
FOREIGN(CRYPTO_zalloc)

FOREIGN(jpeg_read_header)
FOREIGN(tjInitDecompress)
FOREIGN(tjDecompress2)

FOREIGN(png_write_row)
FOREIGN(png_malloc)

FOREIGN(deflate)
FOREIGN(deflateReset)

FOREIGN(XXH3_64bits)
FOREIGN(XXH3_128bits)

/* The system's zlib calls this one from compress(). For the app it must go on doing so. */
#define OWN_ANSWER 12345
TGL_EXPORT int compress2(void);
int compress2(void) {
    return OWN_ANSWER;
}

static void check_own_zlib(void) {
    int (*compress)(void *, unsigned long *, const void *, unsigned long) = dlsym(RTLD_DEFAULT, "compress");
    if (!compress || compress((char[64]){0}, &(unsigned long){64}, "", 0) != OWN_ANSWER)
        fail("the app's own compress2 was not called");
}

/* Noise, which a lossy quality sends as JPEG, away from the pixel that is checked. */
static const void *noise(void) {
    static uint32_t pixels[NOISE_SIDE * NOISE_SIDE];
    for (size_t i = 0; i < TGL_COUNT(pixels); i++)
        pixels[i] = (uint32_t)random();
    return pixels;
}

#define GL(name) ((__typeof__(&(name)))dlsym(library, #name))

static void draw(void *library, Display *display, int *attributes) {
    XVisualInfo *visual = GL(glXChooseVisual)(display, DefaultScreen(display), attributes);
    if (!visual)
        fail("no visual matches");
    const Window root = DefaultRootWindow(display);
    XSetWindowAttributes settings = {.colormap = XCreateColormap(display, root, visual->visual, AllocNone)};
    const Window window = XCreateWindow(display, root, 0, 0, 2 * NOISE_SIDE, NOISE_SIDE, 0, visual->depth, InputOutput,
                                        visual->visual, CWColormap | CWBorderPixel, &settings);
    XMapWindow(display, window);
    GLXContext context = GL(glXCreateContext)(display, visual, NULL, True);
    if (!context || !GL(glXMakeCurrent)(display, window, context))
        fail("no context");
    GLint samples = -1;
    GL(glGetIntegerv)(GL_SAMPLES, &samples);
    GL(glColor3d)(1, 1, 0);
    GL(glRectf)(-1, -1, 1, 1);
    GL(glRasterPos2f)(0, -1);
    GL(glDrawPixels)(NOISE_SIDE, NOISE_SIDE, GL_RGBA, GL_UNSIGNED_BYTE, noise());
    GL(glXSwapBuffers)(display, window);
    GL(glXWaitGL)();
    XImage *image = XGetImage(display, window, 5, 5, 1, 1, AllPlanes, ZPixmap);
    printf("%s shows %lx with %d samples\n", GL(glGetString)(GL_RENDERER), XGetPixel(image, 0, 0), samples);
    XDestroyImage(image);
    GL(glXMakeCurrent)(display, None, NULL);
    GL(glXDestroyContext)(display, context);
    XDestroyWindow(display, window);
    XFree(visual);
}

int main(int argc, char **argv) {
    for (int i = 1; i < argc; i++)
        if (!dlopen(argv[i], RTLD_LAZY | RTLD_GLOBAL))
            fail(dlerror());
    for (int round = 0; round < 2; round++) {
        Display *display = XOpenDisplay(NULL);
        void *library = dlopen("libGL.so.1", RTLD_NOW);
        Dl_info info;
        if (!display || !library || !dladdr(dlsym(library, "glClear"), &info))
            fail(display ? dlerror() : "no display");
        if (!GL(glXQueryVersion)(display, NULL, NULL))
            fail("no GLX");
        printf("round %d uses %s\n", round, info.dli_fname);
        draw(library, display, (int[]){GLX_RGBA, GLX_DOUBLEBUFFER, GLX_SAMPLES, 4 * round, None});
        /* The library goes first, so nothing of it may be left to run when the display closes. */
        dlclose(library);
        XCloseDisplay(display);
    }
    if (argc > 1)
        check_own_zlib();
    return 0;
}
