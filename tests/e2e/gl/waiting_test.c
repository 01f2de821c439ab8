/* What must not wait for the server. */
#include <string.h>

#include "tests/e2e/programs/shaders.h"

TGL_SCENARIO(no_wait, for_names_strings_and_limits) {
    const PFNGLGENBUFFERSPROC makers[] = {glGenBuffers,       glGenTextures,           glGenFramebuffers,
                                          glGenRenderbuffers, glGenVertexArrays,       glGenSamplers,
                                          glGenQueries,       glGenTransformFeedbacks, glGenProgramPipelines,
                                          glCreateBuffers,    glCreateFramebuffers,    glCreateVertexArrays};
    const GLenum limits[] = {GL_MAX_TEXTURE_SIZE,
                             GL_MAX_VERTEX_ATTRIBS,
                             GL_MAX_VIEWPORT_DIMS,
                             GL_MAX_SAMPLES,
                             GL_MAJOR_VERSION,
                             GL_CONTEXT_PROFILE_MASK,
                             GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT};
    CHECK_ROUND_TRIPS(0, {
        for (size_t i = 0; i < TGL_COUNT(makers); i++) {
            GLuint names[2] = {0};
            makers[i](2, names);
            CHECK(names[0] && names[1] && names[0] != names[1]);
        }
        for (size_t i = 0; i < TGL_COUNT(limits); i++)
            OBSERVE("0x%x is %d", limits[i], tgl_test_integer(limits[i]));
        GLfloat range[2] = {0};
        glGetFloatv(GL_ALIASED_LINE_WIDTH_RANGE, range);
        OBSERVE("%g to %g", range[0], range[1]);
        CHECK(glGetString(GL_VERSION) && glGetStringi(GL_EXTENSIONS, tgl_test_integer(GL_NUM_EXTENSIONS) - 1));
    });
}

/* As toolkits do around their own drawing: read the state, change it, and put it back. */
static void save_change_and_restore(GLuint program, GLuint texture, GLuint buffer, GLuint array) {
    const GLenum names[] = {
        GL_ACTIVE_TEXTURE,       GL_CURRENT_PROGRAM,     GL_TEXTURE_BINDING_2D, GL_ARRAY_BUFFER_BINDING,
        GL_VERTEX_ARRAY_BINDING, GL_FRAMEBUFFER_BINDING, GL_VIEWPORT,           GL_SCISSOR_BOX,
        GL_BLEND_SRC_RGB,        GL_BLEND_EQUATION_RGB,  GL_UNPACK_ALIGNMENT,   GL_DEPTH_FUNC};
    for (size_t i = 0; i < TGL_COUNT(names); i++)
        CHECK(tgl_test_integer(names[i]) >= 0);
    CHECK(!glIsEnabled(GL_BLEND));
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ZERO);
    glViewport(2, 2, 30, 30);
    glUseProgram(program);
    glBindTexture(GL_TEXTURE_2D, texture);
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glBindVertexArray(array);
    glUniform4f(glGetUniformLocation(program, "tint"), 0, 1, 0, 1);
    tgl_test_draw();
    CHECK(glIsEnabled(GL_BLEND));
    CHECK_EQ(tgl_test_integer(GL_BLEND_SRC_RGB), GL_SRC_ALPHA);
    CHECK_EQ(tgl_test_integer(GL_VIEWPORT), 2);
    CHECK_EQ(tgl_test_integer(GL_CURRENT_PROGRAM), program);
    CHECK_EQ(tgl_test_integer(GL_TEXTURE_BINDING_2D), texture);
    CHECK_EQ(tgl_test_integer(GL_ARRAY_BUFFER_BINDING), buffer);
    glDisable(GL_BLEND);
    glUseProgram(0);
    glBindTexture(GL_TEXTURE_2D, 0);
    glBindVertexArray(0);
    tgl_test_context_swap(&tgl_scenario_context);
}

TGL_SCENARIO(no_wait, for_mirrored_state_and_lookups_in_steady_frames, .surface = TGL_GLX_WINDOW) {
    const GLuint program = tgl_test_link_and_use(tgl_test_program(TGL_COVERING_VERTEX_SHADER, SHOW_UNIFORM));
    const GLuint texture = tgl_test_texture(1, 1, NULL), buffer = tgl_test_buffer(GL_ARRAY_BUFFER, 4, NULL);
    const GLuint array = tgl_test_vertex_array();
    save_change_and_restore(program, texture, buffer, array);
    CHECK_ROUND_TRIPS(0, {
        for (int frame = 0; frame < 5; frame++)
            save_change_and_restore(program, texture, buffer, array);
    });
    CHECK_WINDOW_PIXEL(&tgl_scenario_context, 8, 56, GREEN);
}

TGL_SCENARIO(no_wait, for_write_only_maps) {
    const GLbitfield modes[] = {0, GL_MAP_INVALIDATE_BUFFER_BIT, GL_MAP_INVALIDATE_RANGE_BIT,
                                GL_MAP_UNSYNCHRONIZED_BIT};
    CHECK_ROUND_TRIPS(0, {
        tgl_test_buffer(GL_ARRAY_BUFFER, 4096, NULL);
        for (size_t i = 0; i < TGL_COUNT(modes); i++) {
            memset(glMapBufferRange(GL_ARRAY_BUFFER, 0, 64, GL_MAP_WRITE_BIT | modes[i]), 'a' + (int)i, 64);
            CHECK(glUnmapBuffer(GL_ARRAY_BUFFER));
        }
        *(char *)glMapBuffer(GL_ARRAY_BUFFER, GL_WRITE_ONLY) = 'z';
        CHECK(glUnmapBuffer(GL_ARRAY_BUFFER));
    });
    CHECK_BYTES(glMapBuffer(GL_ARRAY_BUFFER, GL_READ_ONLY), "zdd", 3);
}

TGL_SCENARIO(no_wait, for_an_error_check_when_nothing_was_sent) {
    glLineWidth(-1);
    CHECK_ROUND_TRIPS(1, CHECK_ERROR(GL_INVALID_VALUE));
    CHECK_ROUND_TRIPS(0, {
        CHECK_ERROR(GL_NO_ERROR);
        CHECK(tgl_test_integer(GL_MAX_TEXTURE_SIZE) > 0);
        CHECK_ERROR(GL_NO_ERROR);
    });
    /* Any reply tells of errors too. */
    glLineWidth(-1);
    tgl_test_pixel(0, 0);
    CHECK_ROUND_TRIPS(0, CHECK_ERROR(GL_INVALID_VALUE));
}

TGL_SCENARIO(no_wait, for_deferred_errors, .run_options = {"--errors", "deferred"}) {
    GLenum error = GL_NO_ERROR;
    CHECK_ROUND_TRIPS(0, {
        tgl_test_clear(GREEN);
        CHECK_ERROR(GL_NO_ERROR);
        glLineWidth(-1);
        for (glFlush(); error == GL_NO_ERROR; tgl_test_sleep_ms(1))
            error = glGetError();
    });
    CHECK_EQ(error, GL_INVALID_VALUE);
    CHECK_PIXEL(8, 8, GREEN);
}
