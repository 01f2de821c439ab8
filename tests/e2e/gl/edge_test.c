/* Uses of GL for which the worker or the client has a path of its own. */
#include "tests/support/scenario.h"

TGL_SCENARIO(edges, a_list_may_choose_buffers_and_restore_them, .api = TGL_COMPAT, .surface = TGL_GLX_WINDOW) {
    glNewList(1, GL_COMPILE);
    glPushAttrib(GL_COLOR_BUFFER_BIT);
    tgl_test_clear(BLUE);
    glDrawBuffer(GL_FRONT);
    tgl_test_clear(RED);
    glPopAttrib();
    glEndList();
    glNewList(2, GL_COMPILE);
    glCallList(1);
    CHECK_EQ(tgl_test_integer(GL_LIST_INDEX), 2);
    glEndList();
    CHECK_EQ(tgl_test_integer(GL_DRAW_BUFFER), GL_BACK);

    glCallLists(1, GL_2_BYTES, (GLubyte[]){0, 2});
    CHECK_EQ(tgl_test_integer(GL_DRAW_BUFFER), GL_BACK);
    CHECK_PIXEL(1, 1, BLUE);
    glReadBuffer(GL_FRONT);
    CHECK_PIXEL(1, 1, RED);
    glFlush();
    CHECK_WINDOW_PIXEL(&tgl_scenario_context, 1, 1, RED);
}

TGL_SCENARIO(edges, a_uniform_may_be_given_more_elements_than_there_are) {
    const GLuint program = tgl_test_link_and_use(
        tgl_test_program(TGL_COVERING_VERTEX_SHADER,
                         GLSL(
                             330, uniform vec4 parts[2]; out vec4 c; void main() { c = parts[0] + parts[1]; })));
    const GLfloat parts[] = {0, 1, 0, 0, 0, 0, 0, 1};
    glUniform4fv(glGetUniformLocation(program, "parts"), INT32_MAX, tgl_test_fenced(parts, sizeof parts));
    tgl_test_draw();
    CHECK_PIXEL(1, 1, GREEN);
}

TGL_SCENARIO(edges, a_shaders_source_length_needs_no_wait) {
    const GLuint shader = glCreateShader(GL_VERTEX_SHADER), program = glCreateProgram();
    GLint length = -1;
    glShaderSource(shader, 2, (const GLchar *[]){"void main()", "{} and more"}, (GLint[]){-1, 2});
    glAttachShader(program, shader);
    CHECK_ROUND_TRIPS(0, glGetShaderiv(shader, GL_SHADER_SOURCE_LENGTH, &length);
                      CHECK_EQ(tgl_test_program_integer(program, GL_ATTACHED_SHADERS), 1));
    CHECK_EQ(length, 14);
}

TGL_SCENARIO(edges, strings_are_not_read_for_a_name_that_is_no_shaders) {
    const GLchar *const unreadable = (const GLchar *)tgl_test_fenced(NULL, 1) + 1;
    CHECK_RAISES(GL_INVALID_VALUE, glShaderSource(77, 1, &unreadable, NULL));
    CHECK_RAISES(GL_INVALID_OPERATION, glShaderSource(glCreateProgram(), 1, (const GLchar *const *)unreadable, NULL));
}

TGL_SCENARIO(edges, only_what_the_device_changed_in_a_persistent_map_comes_back) {
    enum { SIZE = (20 << 20) + 100, CHANGED = SIZE - 8 };
    const GLbitfield access = GL_MAP_READ_BIT | GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, buffer);
    glBufferStorage(GL_SHADER_STORAGE_BUFFER, SIZE, NULL, access);
    uint8_t *mapped = glMapBufferRange(GL_SHADER_STORAGE_BUFFER, 0, SIZE, access);
    const uint64_t before = tgl_scenario_counters()->bytes_received;
    mapped[CHANGED - 1] = 3;
    glClearBufferSubData(GL_SHADER_STORAGE_BUFFER, GL_R8, CHANGED, 4, GL_RED, GL_UNSIGNED_BYTE, &(GLubyte){7});
    glFinish();
    CHECK_BYTES(mapped + CHANGED - 1, "\3\7\7\7\7", 5);
    CHECK_AT_MOST(tgl_scenario_counters()->bytes_received - before, 64 << 10);
}
