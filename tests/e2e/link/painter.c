/* The GL app of the link's tests. Its arguments are one of:
 *
 *   paint SEED FRAMES    XORs noise into its picture, so that a call lost or run twice shows, and checks each frame.
 *                        With 0 frames it goes on until SIGTERM, and then paints 3 more.
 *   window SEED FRAMES   The same, shown in a window.
 *   hoard MIB            Takes that much memory, says how much it got, and waits for SIGTERM.
 *   smuggle              Fills display lists with images, which no object's storage counts.
 *   surface SIDE         Makes a pbuffer.
 *   fresh                Checks that new storage holds only zeros.
 *   hang                 Draws with a shader that takes hours, and reads the result.
 *   hang-in-swap         The same in a window, whose frame only the server's sender waits for.
 */
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "tests/e2e/link/painter.h"
#include "tests/support/drawing.h"
#include "tests/support/process.h"
#include "tests/support/random.h"

enum {
    PICTURE_SIZE = TGL_TEST_SIZE * TGL_TEST_SIZE * 4,
    MIB = 1 << 20,
    LAST_FRAMES = 3,
    PAUSE_MS = 20,
    SMUGGLED_IMAGES = 44,
    SMUGGLED_SIDE = 2048,
};

static struct tgl_test_context context;
static volatile sig_atomic_t stopping;

static void on_term(TGL_UNUSED int number) {
    stopping = true;
}

static void leave_if_lost(void) {
    const GLenum error = glGetError();
    if (error == GL_CONTEXT_LOST)
        exit(TGL_PAINTER_LOST);
    CHECK_EQ(error, GL_NO_ERROR);
}

static void paint_frame(struct tgl_random *random, GLuint picture) {
    static uint8_t noise[PICTURE_SIZE], expected[PICTURE_SIZE], actual[PICTURE_SIZE];
    tgl_random_fill(random, noise, sizeof noise);
    for (size_t i = 0; i < sizeof noise; i++)
        expected[i] ^= noise[i];
    glBindFramebuffer(GL_FRAMEBUFFER, picture);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, TGL_TEST_SIZE, TGL_TEST_SIZE, GL_RGBA, GL_UNSIGNED_BYTE, noise);
    glEnable(GL_COLOR_LOGIC_OP);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glDisable(GL_COLOR_LOGIC_OP);
    glReadPixels(0, 0, TGL_TEST_SIZE, TGL_TEST_SIZE, GL_RGBA, GL_UNSIGNED_BYTE, actual);
    leave_if_lost();
    CHECK_BYTES(actual, expected, sizeof actual);
    if (!context.window)
        return;
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glBlitFramebuffer(0, 0, TGL_TEST_SIZE, TGL_TEST_SIZE, 0, 0, TGL_TEST_SIZE, TGL_TEST_SIZE, GL_COLOR_BUFFER_BIT,
                      GL_NEAREST);
    tgl_test_context_swap(&context);
    glFinish();
}

static void paint(unsigned seed, long frames) {
    struct tgl_random random = tgl_random_seeded(seed);
    const GLuint picture = tgl_test_framebuffer(1);
    tgl_test_clear(0);
    tgl_test_texture(TGL_TEST_SIZE, TGL_TEST_SIZE, NULL);
    tgl_test_vertex_array();
    tgl_test_link_and_use(tgl_test_program(
        TGL_COVERING_VERTEX_SHADER, GLSL(
                                        330, uniform sampler2D noise; out vec4 colour;
                                        void main() { colour = texelFetch(noise, ivec2(gl_FragCoord.xy), 0); })));
    glLogicOp(GL_XOR);
    paint_frame(&random, picture);
    puts(TGL_PAINTER_READY);
    while (!frames && !stopping) {
        paint_frame(&random, picture);
        tgl_test_sleep_ms(PAUSE_MS);
    }
    for (long left = frames ? frames - 1 : LAST_FRAMES; left > 0; left--)
        paint_frame(&random, picture);
}

static void hoard(long wanted) {
    long got = 0;
    for (GLenum error; got < wanted; got++) {
        tgl_test_buffer(GL_ARRAY_BUFFER, MIB, NULL);
        glFinish();
        if ((error = glGetError()) != GL_NO_ERROR) {
            CHECK_EQ(error, GL_OUT_OF_MEMORY);
            break;
        }
    }
    printf("got %ld\n", got);
    while (!stopping)
        tgl_test_sleep_ms(PAUSE_MS);
}

static void smuggle(void) {
    const uint8_t *pixels = tgl_test_noise(1, (size_t)SMUGGLED_SIDE * SMUGGLED_SIDE * 4);
    for (GLuint list = 1; list <= SMUGGLED_IMAGES; list++) {
        glNewList(list, GL_COMPILE);
        glDrawPixels(SMUGGLED_SIDE, SMUGGLED_SIDE, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
        glEndList();
    }
    for (; !stopping; tgl_test_sleep_ms(PAUSE_MS)) {
        tgl_test_pixel(0, 0);
        leave_if_lost();
    }
}

static void make_surface(EGLint side) {
    EGLSurface surface = eglCreatePbufferSurface(context.egl_display, context.egl_config,
                                                 (EGLint[]){EGL_WIDTH, side, EGL_HEIGHT, side, EGL_NONE});
    CHECK_THAT(surface != EGL_NO_SURFACE, "no surface: EGL error 0x%x", (unsigned)eglGetError());
    CHECK(eglMakeCurrent(context.egl_display, surface, surface, context.egl));
    tgl_test_clear(GREEN);
    CHECK_PIXEL(side - 1, side - 1, GREEN);
}

static void check_fresh_storage(void) {
    static const uint8_t zeros[PICTURE_SIZE];
    static uint8_t bytes[PICTURE_SIZE];
    for (int i = 0; i < 16; i++) {
        tgl_test_buffer(GL_ARRAY_BUFFER, sizeof bytes, NULL);
        glGetBufferSubData(GL_ARRAY_BUFFER, 0, sizeof bytes, bytes);
        CHECK_BYTES(bytes, zeros, sizeof bytes);
        tgl_test_texture(TGL_TEST_SIZE, TGL_TEST_SIZE, NULL);
        glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, bytes);
        CHECK_BYTES(bytes, zeros, sizeof bytes);
    }
}

static void hang(void) {
    for (int frame = 0; context.window && frame < 3; frame++) {
        tgl_test_context_swap(&context);
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    }
    tgl_test_link_and_use(tgl_test_program(TGL_COVERING_VERTEX_SHADER, GLSL(
                                                                           330, out vec4 colour; void main() {
                                                                               colour = gl_FragCoord;
                                                                               while (colour.x < 1e9)
                                                                                   colour = sin(colour);
                                                                           })));
    tgl_test_vertex_array();
    puts(TGL_PAINTER_READY);
    glDrawArraysInstanced(GL_TRIANGLES, 0, 3, 100000);
    if (context.window) {
        tgl_test_context_swap(&context);
        for (;; leave_if_lost())
            tgl_test_sleep_ms(PAUSE_MS);
    }
    tgl_test_pixel(0, 0);
}

int main(int argc, char **argv) {
    CHECK(argc >= 2);
    const char *mode = argv[1];
    const long first = argc > 2 ? strtol(argv[2], NULL, 10) : 0, second = argc > 3 ? strtol(argv[3], NULL, 10) : 0;
    setvbuf(stdout, NULL, _IOLBF, 0);
    sigaction(SIGTERM, &(struct sigaction){.sa_handler = on_term}, NULL);
    const bool window = strcmp(mode, "window") == 0 || strcmp(mode, "hang-in-swap") == 0;
    const enum tgl_test_api api = strcmp(mode, "smuggle") == 0 ? TGL_COMPAT : TGL_CORE;
    context = tgl_test_context_create(api, window ? TGL_GLX_WINDOW : TGL_PBUFFER, false, NULL);
    tgl_test_context_bind(&context);
    CHECK(strstr((const char *)glGetString(GL_RENDERER), "TeleGL ("));
    if (strcmp(mode, "window") == 0 || strcmp(mode, "paint") == 0)
        paint((unsigned)first, second);
    else if (strcmp(mode, "hoard") == 0)
        hoard(first);
    else if (strcmp(mode, "smuggle") == 0)
        smuggle();
    else if (strcmp(mode, "surface") == 0)
        make_surface((EGLint)first);
    else if (strcmp(mode, "fresh") == 0)
        check_fresh_storage();
    else if (strcmp(mode, "hang") == 0 || strcmp(mode, "hang-in-swap") == 0)
        hang();
    else
        CHECK_THAT(false, "there is no mode %s", mode);
    leave_if_lost();
    return 0;
}
