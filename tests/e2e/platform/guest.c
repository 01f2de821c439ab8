/* An awkward app. It loads libGL.so.1 by hand, draws, unloads it, and does it all again. It also exports functions with
 * the names of libraries that TeleGL uses, as a program with its own copies of them does.
 *
 * For each round it prints the renderer, the library's path, and the colours that its windows show. */
#include <GL/glx.h>
#include <dlfcn.h>
#include <unistd.h>

#include "common/util.h"

#define FOREIGN(name)                                                                                                  \
    TGL_EXPORT void name(void);                                                                                        \
    void name(void) {                                                                                                  \
        fail("the app's own " #name " was called");                                                                    \
    }

static _Noreturn void fail(const char *cause) {
    fprintf(stderr, "guest: %s\n", cause);
    _exit(1);
}

FOREIGN(uv_loop_init)
FOREIGN(uv_async_init)
FOREIGN(uv_mutex_lock) /* libuv calls this one itself. */
FOREIGN(protobuf_c_message_pack)
FOREIGN(protobuf_c_message_unpack)
FOREIGN(LZ4_decompress_safe)
FOREIGN(RAND_bytes)
FOREIGN(SSL_CTX_new)
FOREIGN(CRYPTO_zalloc)

#define GL(name) ((__typeof__(&(name)))dlsym(library, #name))

static void draw(void *library, Display *display, int *attributes) {
    XVisualInfo *visual = GL(glXChooseVisual)(display, DefaultScreen(display), attributes);
    if (!visual)
        fail("no visual matches");
    const Window root = DefaultRootWindow(display);
    XSetWindowAttributes settings = {.colormap = XCreateColormap(display, root, visual->visual, AllocNone)};
    const Window window = XCreateWindow(display, root, 0, 0, 32, 32, 0, visual->depth, InputOutput, visual->visual,
                                        CWColormap | CWBorderPixel, &settings);
    XMapWindow(display, window);
    GLXContext context = GL(glXCreateContext)(display, visual, NULL, True);
    if (!context || !GL(glXMakeCurrent)(display, window, context))
        fail("no context");
    GLint samples = -1;
    GL(glGetIntegerv)(GL_SAMPLES, &samples);
    GL(glColor3d)(1, 1, 0);
    GL(glRectf)(-1, -1, 1, 1);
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

int main(void) {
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
    return 0;
}
