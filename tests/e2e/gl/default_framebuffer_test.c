/* To the app, framebuffer 0 is a real one. */
#include "tests/e2e/programs/shaders.h"

static void observe_queries(void) {
    const GLenum names[] = {GL_DOUBLEBUFFER,
                            GL_STEREO,
                            GL_DRAW_BUFFER,
                            GL_DRAW_BUFFER0,
                            GL_DRAW_BUFFER1,
                            GL_READ_BUFFER,
                            GL_SAMPLES,
                            GL_SAMPLE_BUFFERS,
                            GL_RED_BITS,
                            GL_ALPHA_BITS,
                            GL_DEPTH_BITS,
                            GL_STENCIL_BITS,
                            GL_AUX_BUFFERS,
                            GL_DRAW_FRAMEBUFFER_BINDING,
                            GL_READ_FRAMEBUFFER_BINDING,
                            GL_RENDERBUFFER_BINDING};
    for (size_t i = 0; i < TGL_COUNT(names); i++) {
        const GLint value = tgl_test_integer(names[i]);
        OBSERVE("0x%x is 0x%x, error 0x%x", names[i], value, glGetError());
    }
    const GLenum attachments[] = {GL_FRONT_LEFT, GL_BACK_LEFT,        GL_BACK, GL_BACK_RIGHT, GL_DEPTH,
                                  GL_STENCIL,    GL_COLOR_ATTACHMENT0};
    const GLenum parameters[] = {GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE,    GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME,
                                 GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE,       GL_FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE,
                                 GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING, GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL};
    for (size_t i = 0; i < TGL_COUNT(attachments); i++) {
        for (size_t j = 0; j < TGL_COUNT(parameters); j++) {
            GLint value = -1;
            glGetFramebufferAttachmentParameteriv(GL_FRAMEBUFFER, attachments[i], parameters[j], &value);
            OBSERVE("0x%x of 0x%x is 0x%x, error 0x%x", parameters[j], attachments[i], value, glGetError());
        }
    }
    const GLenum buffers[] = {GL_FRONT, GL_BACK_LEFT, GL_FRONT_AND_BACK, GL_RIGHT, GL_COLOR_ATTACHMENT0,
                              GL_NONE,  GL_BACK};
    for (size_t i = 0; i < TGL_COUNT(buffers); i++) {
        glDrawBuffers(1, &buffers[i]);
        OBSERVE("drawing to 0x%x: error 0x%x", buffers[i], glGetError());
        glReadBuffer(buffers[i]);
        OBSERVE("reading from 0x%x: error 0x%x", buffers[i], glGetError());
        OBSERVE("0x%x and 0x%x", tgl_test_integer(GL_DRAW_BUFFER0), tgl_test_integer(GL_READ_BUFFER));
    }
    CHECK_EQ(glCheckFramebufferStatus(GL_FRAMEBUFFER), GL_FRAMEBUFFER_COMPLETE);
    CHECK_RAISES(GL_INVALID_OPERATION,
                 glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_RENDERBUFFER, 0));
    CHECK_RAISES(GL_NO_ERROR, glInvalidateFramebuffer(GL_FRAMEBUFFER, 2, (GLenum[]){GL_COLOR, GL_DEPTH}));
    CHECK_RAISES(GL_INVALID_ENUM, glInvalidateFramebuffer(GL_FRAMEBUFFER, 1, (GLenum[]){GL_COLOR_ATTACHMENT0}));
    /* None of the server's own objects shows. */
    for (GLuint name = 1; name < 8; name++)
        CHECK(!glIsFramebuffer(name) && !glIsRenderbuffer(name) && !glIsTexture(name) && !glIsBuffer(name));
}

TGL_SCENARIO(default_framebuffer, of_a_glx_window_answers_queries, .api = TGL_COMPAT, .surface = TGL_GLX_WINDOW) {
    observe_queries();
}

TGL_SCENARIO(default_framebuffer, of_an_egl_window_answers_queries, .api = TGL_ES2, .surface = TGL_EGL_WINDOW) {
    observe_queries();
}

TGL_SCENARIO(default_framebuffer, of_a_pbuffer_answers_queries) {
    observe_queries();
}

TGL_SCENARIO(default_framebuffer, is_undefined_with_no_surface, .surface = TGL_NO_SURFACE) {
    CHECK_EQ(glCheckFramebufferStatus(GL_FRAMEBUFFER), GL_FRAMEBUFFER_UNDEFINED);
    CHECK_RAISES(GL_INVALID_FRAMEBUFFER_OPERATION, tgl_test_clear(RED));
    const GLuint framebuffer = tgl_test_framebuffer(1);
    tgl_test_clear(GREEN);
    CHECK_PIXEL(8, 8, GREEN);
    glDeleteFramebuffers(1, &framebuffer);
    CHECK_EQ(glCheckFramebufferStatus(GL_FRAMEBUFFER), GL_FRAMEBUFFER_UNDEFINED);
}

static uint32_t pixel_in(GLenum buffer) {
    glReadBuffer(buffer);
    return tgl_test_pixel(8, 8);
}

TGL_SCENARIO(default_framebuffer, has_front_and_back_buffers, .api = TGL_COMPAT, .surface = TGL_GLX_WINDOW) {
    tgl_test_clear(RED);
    glColor3f(0, 0, 1);
    glRecti(-1, 0, 1, 1);
    tgl_test_context_swap(&tgl_scenario_context);
    tgl_test_clear(GREEN);
    CHECK_WINDOW_PIXEL(&tgl_scenario_context, 8, 8, BLUE);
    CHECK_WINDOW_PIXEL(&tgl_scenario_context, 8, 56, RED);
    /* Mesa's software driver forgets what it has shown. */
    if (tgl_scenario_is_remote())
        CHECK_EQ(pixel_in(GL_FRONT), RED);
    CHECK_EQ(pixel_in(GL_BACK), GREEN);

    glPushAttrib(GL_COLOR_BUFFER_BIT);
    glDrawBuffer(GL_FRONT);
    tgl_test_clear(YELLOW);
    glFlush();
    CHECK_WINDOW_PIXEL(&tgl_scenario_context, 8, 8, YELLOW);
    CHECK_EQ(pixel_in(GL_BACK), GREEN);
    glDrawBuffer(GL_FRONT_AND_BACK);
    tgl_test_clear(WHITE);
    CHECK(pixel_in(GL_FRONT) == WHITE && pixel_in(GL_BACK) == WHITE);
    glPopAttrib();
    CHECK_EQ(tgl_test_integer(GL_DRAW_BUFFER), GL_BACK);
    tgl_test_clear(BLUE);
    CHECK(pixel_in(GL_FRONT) == WHITE && pixel_in(GL_BACK) == BLUE);

    /* A swap shows framebuffer 0 whatever is bound, and leaves the app's state alone. */
    const GLuint framebuffer = tgl_test_framebuffer(1);
    tgl_test_clear(RED);
    glEnable(GL_SCISSOR_TEST);
    glScissor(0, 0, 1, 1);
    glPixelStorei(GL_PACK_ROW_LENGTH, 3);
    glPixelTransferf(GL_BLUE_SCALE, 0);
    tgl_test_context_swap(&tgl_scenario_context);
    CHECK_WINDOW_PIXEL(&tgl_scenario_context, 8, 8, BLUE);
    CHECK_EQ(tgl_test_integer(GL_READ_FRAMEBUFFER_BINDING), framebuffer);
    CHECK_PIXEL(8, 8, RED);
}

TGL_SCENARIO(default_framebuffer, accumulates_and_keeps_depth_and_stencil, .api = TGL_COMPAT,
             .surface = TGL_GLX_WINDOW) {
    if (!tgl_scenario_is_remote() && !tgl_test_integer(GL_ACCUM_RED_BITS))
        return; /* This Mesa has no such config, so only TeleGL's run is checked. */
    CHECK_EQ(tgl_test_integer(GL_ACCUM_RED_BITS), 16);
    glClearAccum(0.5F, 0, 0, 1);
    glClearDepth(0.25);
    glClearStencil(42);
    glClear(GL_ACCUM_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    tgl_test_clear(0xff000000);
    glAccum(GL_ACCUM, 0.5F);
    tgl_test_context_swap(&tgl_scenario_context);
    tgl_test_clear(0x00ff0000);
    glAccum(GL_ACCUM, 1);
    glAccum(GL_RETURN, 1);
    CHECK_PIXEL(8, 8, YELLOW);
    CHECK_RAISES(GL_INVALID_ENUM, glAccum(GL_RED, 1));
    GLfloat depth = 0;
    GLint stencil = 0;
    glReadPixels(8, 8, 1, 1, GL_DEPTH_COMPONENT, GL_FLOAT, &depth);
    glReadPixels(8, 8, 1, 1, GL_STENCIL_INDEX, GL_INT, &stencil);
    CHECK_NEAR(depth, 0.25);
    CHECK_EQ(stencil, 42);
}

/* This is on the device platform, since on the surfaceless one Mesa 25 gives a multisampled pbuffer no storage. */
TGL_SCENARIO(default_framebuffer, can_be_multisampled, .no_context = true) {
    EGLDeviceEXT device;
    CHECK(GL_FUNCTION(PFNEGLQUERYDEVICESEXTPROC, eglQueryDevicesEXT)(1, &device, &(EGLint){0}));
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, device, NULL);
    CHECK(eglInitialize(display, NULL, NULL) && eglBindAPI(EGL_OPENGL_API));
    const EGLint wanted[] = {EGL_SURFACE_TYPE,
                             EGL_PBUFFER_BIT,
                             EGL_RENDERABLE_TYPE,
                             EGL_OPENGL_BIT,
                             EGL_SAMPLES,
                             4,
                             EGL_BUFFER_SIZE,
                             32,
                             EGL_ALPHA_SIZE,
                             8,
                             EGL_NONE};
    const EGLint size[] = {EGL_WIDTH, TGL_TEST_SIZE, EGL_HEIGHT, TGL_TEST_SIZE, EGL_NONE};
    EGLConfig config;
    EGLint count = 0;
    CHECK(eglChooseConfig(display, wanted, &config, 1, &count) && count == 1);
    EGLSurface surface = eglCreatePbufferSurface(display, config, size);
    CHECK(eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, NULL, NULL)));
    CHECK_EQ(tgl_test_integer(GL_SAMPLES), 4);
    tgl_test_clear(BLACK);
    GLuint samples = 0;
    glBeginQuery(GL_SAMPLES_PASSED, 1);
    glRectf(-1, -1, 1.F / TGL_TEST_SIZE, 1);
    glEndQuery(GL_SAMPLES_PASSED);
    glGetQueryObjectuiv(1, GL_QUERY_RESULT, &samples);
    CHECK_EQ(samples, TGL_TEST_SIZE * (4 * TGL_TEST_SIZE / 2 + 2));
    CHECK_PIXEL(TGL_TEST_SIZE / 2 - 1, 8, WHITE);
    CHECK_PIXEL(TGL_TEST_SIZE / 2 + 1, 8, BLACK);
}

TGL_SCENARIO(default_framebuffer, has_its_origin_at_the_bottom_left) {
    tgl_test_link_and_use(tgl_test_program(
        TGL_COVERING_VERTEX_SHADER,
        GLSL(
            330, out vec4 result; void main() { result = vec4(floor(gl_FragCoord.xy) / 255, gl_FrontFacing, 1); })));
    tgl_test_draw();
    CHECK_PIXEL(3, 50, 0x0332ffff);
}
