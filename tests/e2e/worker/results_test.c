/* Results that the worker has to tell from memory that the driver left alone, and results that it pushes. */
#include <string.h>

#include "tests/support/scenario.h"

/* Bytes that the worker fills its room with, and some that it might. */
static const uint8_t fills[] = {0xA5, 0x5A, 0xA7, 0x00, 0xFF};

TGL_SCENARIO(worker_results, any_value_comes_through_and_the_rest_stays) {
    const char *source = GLSL(
        330, uniform uvec3 seed; out uvec3 colour; void main() { colour = seed; });
    const GLuint program = glCreateShaderProgramv(GL_FRAGMENT_SHADER, 1, &source);
    const GLint location = glGetUniformLocation(program, "seed");
    for (size_t i = 0; i < sizeof fills * sizeof fills; i++) {
        const GLuint first = fills[i % sizeof fills] * 0x01010101U, rest = fills[i / sizeof fills] * 0x01010101U;
        GLuint values[] = {1, 2, 3, 4};
        glProgramUniform3ui(program, location, first, rest, rest);
        glGetUniformuiv(program, location, values);
        CHECK_BYTES(values, ((GLuint[]){first, rest, rest, 4}), sizeof values);
        CHECK_RAISES(GL_INVALID_OPERATION, glGetUniformuiv(program, location + 100, values + 3));
        CHECK_EQ(values[3], 4);
    }
}

TGL_SCENARIO(worker_results, pixels_of_any_value_come_through) {
    for (size_t i = 0; i < sizeof fills; i++) {
        uint8_t texels[16], back[16] = {1, 2, 3};
        tgl_test_texture(2, 2, memset(texels, fills[i], sizeof texels));
        glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, back);
        CHECK_BYTES(back, texels, sizeof back);
    }
}

TGL_SCENARIO(worker_results, calls_that_cannot_be_repeated_give_any_value, .api = TGL_COMPAT, .debug = true) {
    GLuint hits[6] = {9, 9, 9, 9, 9, 9}, ids[2] = {9, 9};
    glSelectBuffer(TGL_COUNT(hits), hits);
    glRenderMode(GL_SELECT);
    glPushName(0xA5A5A5A5);
    glRectf(-1, -1, 1, 1);
    CHECK_EQ(glRenderMode(GL_RENDER), 1);
    CHECK(hits[0] == 1 && hits[3] == 0xA5A5A5A5 && hits[4] == 9);

    glGetDebugMessageLog(UINT16_MAX, 0, NULL, NULL, NULL, NULL, NULL, NULL);
    glDebugMessageInsert(GL_DEBUG_SOURCE_APPLICATION, GL_DEBUG_TYPE_OTHER, 0xA5A5A5A5, GL_DEBUG_SEVERITY_HIGH, -1, "x");
    CHECK_EQ(glGetDebugMessageLog(2, 0, NULL, NULL, ids, NULL, NULL, NULL), 1);
    CHECK(ids[0] == 0xA5A5A5A5 && ids[1] == 9);
}

TGL_SCENARIO(worker_results, a_query_that_fails_logs_one_message, .debug = true) {
    GLint value = 7;
    CHECK_RAISES(GL_INVALID_ENUM, glGetTexParameteriv(GL_TEXTURE_2D, GL_TRIANGLES, &value));
    CHECK_EQ(value, 7);
    CHECK_EQ(tgl_test_integer(GL_DEBUG_LOGGED_MESSAGES), 1);
}

TGL_SCENARIO(worker_results, earlier_queries_are_available_first, .api = TGL_COMPAT) {
    GLuint names[500];
    glGenQueries(TGL_COUNT(names), names);
    for (int frame = 0; frame < 10; frame++) {
        for (size_t i = 0; i < TGL_COUNT(names); i++) {
            glBeginQuery(GL_SAMPLES_PASSED, names[i]);
            glRectf(-1, -1, 0, 0);
            glEndQuery(GL_SAMPLES_PASSED);
        }
        for (GLuint ready = 0; !ready;)
            glGetQueryObjectuiv(names[TGL_COUNT(names) - 1], GL_QUERY_RESULT_AVAILABLE, &ready);
        for (size_t i = 0; i < TGL_COUNT(names); i++) {
            GLuint samples = 0;
            glGetQueryObjectuiv(names[i], GL_QUERY_RESULT_NO_WAIT, &samples);
            CHECK_EQ(samples, TGL_TEST_SIZE * TGL_TEST_SIZE / 4);
        }
    }
}

TGL_SCENARIO(worker_results, a_large_block_is_reflected_as_the_driver_has_it) {
    const GLuint program = tgl_test_link_and_use(
        tgl_test_program(TGL_COVERING_VERTEX_SHADER,
                         "#version 330\nstruct L { vec3 place; float power; mat3 turn; }; layout(std140) uniform A"
                         "{ vec4 first, second; L lights[150]; vec4 last; };"
                         "layout(std140) uniform B { vec4 tint; } tints[2]; uniform int n; out vec4 colour;"
                         "void main() { colour = tints[0].tint * tints[1].tint * lights[n].power; }"));
    for (GLuint i = 0; i < (GLuint)tgl_test_program_integer(program, GL_ACTIVE_UNIFORMS); i++) {
        char name[32];
        GLint offset;
        glGetActiveUniformName(program, i, sizeof name, NULL, name);
        glGetActiveUniformsiv(program, 1, &i, GL_UNIFORM_OFFSET, &offset);
        OBSERVE("%s at %d, location %d", name, offset, glGetUniformLocation(program, name));
    }
    for (GLuint block = 0; block < 3; block++) {
        GLint members[512] = {0};
        glGetActiveUniformBlockiv(program, block, GL_UNIFORM_BLOCK_ACTIVE_UNIFORMS, members);
        glGetActiveUniformBlockiv(program, block, GL_UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES, members + 1);
        CHECK(members[0] > 0);
        OBSERVE_BYTES(members, sizeof members);
    }
}

TGL_SCENARIO(worker_results, a_draw_buffer_is_told_at_its_own_output, .api = TGL_COMPAT, .surface = TGL_GLX_WINDOW) {
    glDrawBuffers(3, (const GLenum[]){GL_NONE, GL_BACK_LEFT, GL_FRONT_LEFT});
    glPushAttrib(GL_COLOR_BUFFER_BIT);
    glDrawBuffer(GL_BACK);
    CHECK_EQ(tgl_test_integer(GL_DRAW_BUFFER1), GL_NONE);
    glPopAttrib();
    CHECK_EQ(tgl_test_integer(GL_DRAW_BUFFER), GL_NONE);
    CHECK_EQ(tgl_test_integer(GL_DRAW_BUFFER1), GL_BACK_LEFT);
    CHECK_EQ(tgl_test_integer(GL_DRAW_BUFFER2), GL_FRONT_LEFT);
    CHECK_EQ(tgl_test_integer(GL_DRAW_BUFFER3), GL_NONE);
}

TGL_SCENARIO(worker_results, a_pbuffer_has_no_two_buffers_to_draw_to) {
    CHECK_RAISES(GL_INVALID_OPERATION, glDrawBuffers(2, (GLenum[]){GL_FRONT_LEFT, GL_BACK_LEFT}));
    CHECK_EQ(tgl_test_integer(GL_DRAW_BUFFER1), GL_NONE);
}
