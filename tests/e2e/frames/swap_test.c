/* The server's short cuts at a swap do not show: neither its flips, nor the alpha channel that it adds. */
#include "tests/support/random.h"
#include "tests/support/scenario.h"

#include <X11/Xutil.h>

#define OPAQUE_WINDOW_SCENARIO .api = TGL_COMPAT, .surface = TGL_OPAQUE_GLX_WINDOW

enum { ALL = GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT };

static const struct tgl_test_context *const context = &tgl_scenario_context;
static struct tgl_random numbers;

static float fraction(void) {
    return (float)tgl_random_below(&numbers, 16) / 15;
}

/* Through the window, since reading the framebuffer would end both short cuts. */
static void swap_and_observe(void) {
    tgl_test_context_swap(context);
    glXWaitGL();
    XImage *image =
        XGetImage(context->x_display, context->window, 0, 0, TGL_TEST_SIZE, TGL_TEST_SIZE, 0xffffff, ZPixmap);
    CHECK(image);
    OBSERVE_BYTES(image->data, (size_t)image->bytes_per_line * TGL_TEST_SIZE);
    XDestroyImage(image);
}

static void choose_colour(void (*set)(GLfloat, GLfloat, GLfloat, GLfloat)) {
    const float rgba[] = {fraction(), fraction(), fraction(), fraction()};
    set(rgba[0], rgba[1], rgba[2], rgba[3]);
}

static void clear(GLbitfield mask) {
    choose_colour(glClearColor);
    glClearDepth(0.5 + fraction() / 2);
    glClearStencil(tgl_random_below(&numbers, 4));
    glClear(mask);
}

/* What they leave in the window depends on all three buffers. */
static void draw_triangles(void) {
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_STENCIL_TEST);
    glStencilOp(GL_KEEP, GL_KEEP, GL_INCR);
    for (int triangle = 0; triangle < 6; triangle++) {
        glStencilFunc(GL_NOTEQUAL, triangle % 4, 3);
        glBegin(GL_TRIANGLES);
        for (int corner = 0; corner < 3; corner++) {
            choose_colour(glColor4f);
            const float place[] = {fraction() * 3 - 1.5F, fraction() * 3 - 1.5F, fraction() * 2 - 1};
            glVertex3fv(place);
        }
        glEnd();
    }
}

static void draw_frames(int count) {
    while (count--) {
        clear(ALL);
        draw_triangles();
        swap_and_observe();
    }
}

enum { WAYS_TO_KEEP = 16 };

static void keep_some_of_the_last_frame(int way) {
    static GLuint selected[16];
    switch (way) {
    case 0: clear(GL_COLOR_BUFFER_BIT); break;
    case 1: clear(GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT); break;
    case 2: clear(GL_COLOR_BUFFER_BIT), clear(GL_DEPTH_BUFFER_BIT); break;
    case 3: glEnable(GL_SCISSOR_TEST), glScissor(0, 0, TGL_TEST_SIZE, TGL_TEST_SIZE - 9), clear(ALL); break;
    case 4: glColorMask(GL_FALSE, GL_TRUE, GL_TRUE, GL_TRUE), clear(ALL); break;
    case 5: glDepthMask(GL_FALSE), clear(ALL); break;
    case 6: glStencilMask(0xfe), clear(ALL); break;
    case 7: glEnable(GL_RASTERIZER_DISCARD), clear(ALL); break;
    case 8: glBindFramebuffer(GL_FRAMEBUFFER, 1), clear(ALL); break;
    case 9: clear(ALL | 1), CHECK_ERROR(GL_INVALID_VALUE); break;
    case 10: tgl_test_context_swap(context); break;
    /* These begin before the swap, so that the clear is still the first call after it. */
    case 11: glDrawBuffer(GL_NONE), tgl_test_context_swap(context), clear(ALL); break;
    case 12:
        glSelectBuffer(TGL_COUNT(selected), selected);
        glRenderMode(GL_SELECT), tgl_test_context_swap(context), clear(ALL), glRenderMode(GL_RENDER);
        break;
    case 13: glNewList(1, GL_COMPILE), tgl_test_context_swap(context), clear(ALL), glEndList(); break;
    case 14:
        glBeginQuery(GL_SAMPLES_PASSED, 1), glEndQuery(GL_SAMPLES_PASSED), glBeginConditionalRender(1, GL_QUERY_WAIT);
        tgl_test_context_swap(context), clear(ALL), glEndConditionalRender();
        break;
    default: break;
    }
}

TGL_SCENARIO(swap, keeps_what_the_next_frame_does_not_clear, OPAQUE_WINDOW_SCENARIO) {
    numbers = tgl_random_seeded(1);
    CHECK_EQ(tgl_test_framebuffer(1), 1);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    for (int i = 0; i < WAYS_TO_KEEP; i++) {
        /* Conditional rendering comes last, since the server trusts no clear after it. */
        const int way = (i + WAYS_TO_KEEP - 1) % WAYS_TO_KEEP;
        draw_frames(3);
        glPushAttrib(GL_ALL_ATTRIB_BITS);
        clear(ALL);
        tgl_test_context_swap(context);
        clear(ALL);
        draw_triangles();
        if (way < 11 || way > 14)
            tgl_test_context_swap(context);
        keep_some_of_the_last_frame(way);
        glBindFramebuffer(GL_FRAMEBUFFER, 0);
        glPopAttrib();
        glDisable(GL_RASTERIZER_DISCARD);
        draw_triangles();
        OBSERVE("way %d", way);
        swap_and_observe();
    }
}

TGL_SCENARIO(swap, leaves_the_frame_in_both_buffers, OPAQUE_WINDOW_SCENARIO, .telegl_only = true) {
    numbers = tgl_random_seeded(2);
    draw_frames(3);
    clear(ALL);
    draw_triangles();
    const unsigned long long drawn = tgl_test_picture();
    tgl_test_context_swap(context);
    CHECK_EQ(tgl_test_picture(), drawn);
    glReadBuffer(GL_FRONT);
    CHECK_EQ(tgl_test_picture(), drawn);
}

/* The first of these to come takes the spare alpha away for good, so each has a process of its own. */
#define SHOWS_NO_ALPHA(title, ...)                                                                                     \
    TGL_SCENARIO(window_without_alpha, title, OPAQUE_WINDOW_SCENARIO) {                                                \
        numbers = tgl_random_seeded(3);                                                                                \
        draw_frames(3);                                                                                                \
        __VA_ARGS__;                                                                                                   \
        draw_triangles();                                                                                              \
        swap_and_observe();                                                                                            \
    }

static GLint attachment_alpha_bits(void) {
    GLint bits = -1;
    glGetFramebufferAttachmentParameteriv(GL_FRAMEBUFFER, GL_BACK_LEFT, GL_FRAMEBUFFER_ATTACHMENT_ALPHA_SIZE, &bits);
    return bits;
}

static void observe_copy(void) {
    static uint8_t texels[TGL_TEST_SIZE * TGL_TEST_SIZE * 4];
    tgl_test_texture(TGL_TEST_SIZE, TGL_TEST_SIZE, NULL);
    glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 0, 0, TGL_TEST_SIZE, TGL_TEST_SIZE);
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    OBSERVE_BYTES(texels, sizeof texels);
}

static void use_shader_that_fetches(void) {
    tgl_test_link_and_use(tgl_test_program(NULL, "#version 120\n#extension GL_EXT_shader_framebuffer_fetch : enable\n"
                                                 "void main() { gl_FragColor = gl_LastFragData[0].abgr; }"));
}

SHOWS_NO_ALPHA(blends_by_the_source, glEnable(GL_BLEND), glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA))
SHOWS_NO_ALPHA(blends_by_the_destination, glEnable(GL_BLEND), glBlendFunc(GL_DST_ALPHA, GL_ONE_MINUS_DST_ALPHA))
SHOWS_NO_ALPHA(blends_to_saturation, glEnable(GL_BLEND), glBlendFuncSeparatei(0, GL_SRC_ALPHA_SATURATE, GL_ONE, 0, 1))
SHOWS_NO_ALPHA(reports_no_bits, CHECK_EQ(tgl_test_integer(GL_ALPHA_BITS), 0))
SHOWS_NO_ALPHA(reports_no_bits_in_its_attachment, CHECK_EQ(attachment_alpha_bits(), 0))
SHOWS_NO_ALPHA(reads_as_opaque, CHECK_EQ(tgl_test_pixel(1, 1) & 0xff, 0xff); OBSERVE_PICTURE())
SHOWS_NO_ALPHA(copies_as_opaque, observe_copy())
SHOWS_NO_ALPHA(is_opaque_to_a_shader, use_shader_that_fetches())
