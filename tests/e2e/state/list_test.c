/* Calling a display list changes what the client knows just as its calls would. */
#include "tests/support/scenario.h"

#define AUDITED .api = TGL_COMPAT, .settings = {"TELEGL_AUDIT=1"}
#define LIST(name, ...)                                                                                                \
    do {                                                                                                               \
        glNewList(name, GL_COMPILE);                                                                                   \
        __VA_ARGS__;                                                                                                   \
        glEndList();                                                                                                   \
    } while (0)

TGL_SCENARIO(lists, may_push_in_one_and_pop_in_another, .api = TGL_COMPAT) {
    const GLuint texture = tgl_test_texture(1, 1, NULL);
    LIST(1, glPushAttrib(GL_ALL_ATTRIB_BITS), glPushMatrix());
    LIST(2, glPopMatrix(), glPopAttrib());
    CHECK_ROUND_TRIPS(0, {
        glCallList(1);
        glEnable(GL_BLEND);
        glViewport(0, 0, 9, 9);
        glBindTexture(GL_TEXTURE_2D, 0);
        glTranslatef(5, 0, 0);
        CHECK_EQ(tgl_test_integer(GL_ATTRIB_STACK_DEPTH), 1);
        glCallList(2);
        GLint viewport[4];
        GLfloat matrix[16];
        glGetIntegerv(GL_VIEWPORT, viewport);
        glGetFloatv(GL_MODELVIEW_MATRIX, matrix);
        CHECK(!glIsEnabled(GL_BLEND) && viewport[2] == TGL_TEST_SIZE && matrix[12] == 0);
        CHECK_EQ(tgl_test_integer(GL_TEXTURE_BINDING_2D), texture);
    });
}

TGL_SCENARIO(lists, call_what_their_names_mean_at_the_time, AUDITED) {
    LIST(1, glCallList(2));
    LIST(3, glCallLists(1, GL_UNSIGNED_BYTE, "\1"));
    LIST(2, glDepthFunc(GL_EQUAL));
    LIST(5, glDepthFunc(GL_ALWAYS));
    CHECK_EQ(tgl_test_integer(GL_DEPTH_FUNC), GL_LESS);
    glCallList(1);
    CHECK_EQ(tgl_test_integer(GL_DEPTH_FUNC), GL_EQUAL);
    glListBase(4);
    glCallList(3);
    CHECK_EQ(tgl_test_integer(GL_DEPTH_FUNC), GL_ALWAYS);
    glDeleteLists(2, 1);
    glCallList(1);
    CHECK_EQ(tgl_test_integer(GL_DEPTH_FUNC), GL_ALWAYS);
}

TGL_SCENARIO(lists, leave_out_the_calls_that_run_at_once, AUDITED) {
    GLuint buffer = 0;
    LIST(1, buffer = tgl_test_buffer(GL_ARRAY_BUFFER, 4, "abcd"), glPixelStorei(GL_PACK_ALIGNMENT, 1),
         glEnableClientState(GL_VERTEX_ARRAY), glPrimitiveRestartIndex(7), glEnable(GL_FOG));
    CHECK_EQ(tgl_test_integer(GL_ARRAY_BUFFER_BINDING), buffer);
    CHECK_EQ(tgl_test_integer(GL_PACK_ALIGNMENT), 1);
    CHECK(glIsEnabled(GL_VERTEX_ARRAY) && !glIsEnabled(GL_FOG));
    OBSERVE("the restart index is %d", tgl_test_integer(GL_PRIMITIVE_RESTART_INDEX));
    glBindBuffer(GL_ARRAY_BUFFER, 0);
    glPrimitiveRestartIndex(9);
    glCallList(1);
    CHECK(!tgl_test_integer(GL_ARRAY_BUFFER_BINDING) && glIsEnabled(GL_FOG));
    OBSERVE("the restart index is %d", tgl_test_integer(GL_PRIMITIVE_RESTART_INDEX));
}

TGL_SCENARIO(lists, may_leave_a_primitive_open, AUDITED) {
    LIST(1, glBegin(GL_TRIANGLES));
    tgl_test_clear(RED);
    glColor3f(0, 1, 0);
    glCallList(1);
    glEnable(GL_BLEND);
    glVertex2f(-1, -1), glVertex2f(3, -1), glVertex2f(-1, 3);
    glEnd();
    CHECK_ERROR(GL_INVALID_OPERATION);
    CHECK(!glIsEnabled(GL_BLEND));
    CHECK_PIXEL(8, 8, GREEN);
}

TGL_SCENARIO(lists, define_textures_when_they_are_called, AUDITED) {
    const GLuint texture = tgl_test_texture(2, 2, NULL);
    LIST(1, glBindTexture(GL_TEXTURE_2D, texture),
         glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 16, 16, 0, GL_RGBA, GL_UNSIGNED_BYTE, tgl_test_noise(1, 1024)));
    for (int side = 2; side <= 16; side += 14, glCallList(1)) {
        GLint width = 0;
        glGetTexLevelParameteriv(GL_TEXTURE_2D, 0, GL_TEXTURE_WIDTH, &width);
        CHECK_EQ(width, side);
    }
    uint8_t *texels = tgl_test_fenced(NULL, 1024);
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    CHECK_BYTES(texels, tgl_test_noise(1, 1024), 1024);
}

TGL_SCENARIO(lists, of_vertices_leave_their_last_colour, AUDITED) {
    glNewList(1, GL_COMPILE);
    for (int i = 0; i < 100; i++)
        glBegin(GL_POINTS), glColor3f(0, (GLfloat)i / 99, 0), glVertex2f(0, 0), glEnd();
    glEndList();
    glColor3f(1, 0, 0);
    glCallList(1);
    GLfloat colour[4];
    glGetFloatv(GL_CURRENT_COLOR, colour);
    CHECK(colour[0] == 0 && colour[1] == 1);
}

TGL_SCENARIO(lists, that_also_run_may_raise_the_error_of_a_draw_at_their_end, AUDITED) {
    GLuint framebuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glNewList(1, GL_COMPILE_AND_EXECUTE);
    glDrawArrays(GL_TRIANGLE_FAN, 1, 3);
    const GLenum early = glGetError();
    glEndList();
    const GLenum late = glGetError();
    CHECK(early || late);
    OBSERVE("0x%x, then 0x%x", early, late);
}
