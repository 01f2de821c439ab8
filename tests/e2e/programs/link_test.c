/* What glLinkProgram does to a program, and to the one that is drawing. */
#include <string.h>

#include "tests/e2e/programs/shaders.h"

#define NO_MAIN GLSL(330, void helper(){})

static void recompile(GLuint shader, const char *source) {
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
}

/* A current program that draws with the fragment shader given back. */
static GLuint use_program_with(const char *source, GLuint *fragment) {
    const GLuint program = tgl_test_program(TGL_COVERING_VERTEX_SHADER, NULL);
    *fragment = tgl_test_shader(GL_FRAGMENT_SHADER, source);
    glAttachShader(program, *fragment);
    return tgl_test_link_and_use(program);
}

TGL_SCENARIO(program_link, status_and_log_follow_the_last_link) {
    CHECK_EQ(tgl_test_program_integer(glCreateProgram(), GL_LINK_STATUS), GL_FALSE);
    GLuint fragment;
    const GLuint program = use_program_with(SHOW_RED, &fragment);
    CHECK_EQ(tgl_test_program_integer(program, GL_INFO_LOG_LENGTH), 0);

    recompile(fragment, NO_MAIN);
    glLinkProgram(program);
    CHECK_EQ(tgl_test_program_integer(program, GL_LINK_STATUS), GL_FALSE);
    const char *log = tgl_test_program_log(program);
    CHECK(strstr(log, "main"));
    CHECK_EQ(tgl_test_program_integer(program, GL_INFO_LOG_LENGTH), strlen(log) + 1);

    char cut[] = "########";
    GLsizei length = -1;
    glGetProgramInfoLog(program, 0, &length, cut);
    CHECK_EQ(length, 0);
    CHECK_TEXT(cut, "########");
    glGetProgramInfoLog(program, 4, &length, cut);
    CHECK_EQ(length, 3);
    CHECK_BYTES(cut, log, 3);
    CHECK_BYTES(cut + 3, "\0####", 5);
    CHECK_RAISES(GL_INVALID_VALUE, glGetProgramInfoLog(program, -1, NULL, cut));

    recompile(fragment, SHOW_GREEN);
    glLinkProgram(program);
    CHECK_EQ(tgl_test_program_integer(program, GL_LINK_STATUS), GL_TRUE);
    CHECK_TEXT(tgl_test_program_log(program), "");
}

TGL_SCENARIO(program_link, needs_a_program) {
    CHECK_RAISES(GL_INVALID_VALUE, glLinkProgram(UNKNOWN_NAME));
    CHECK_RAISES(GL_INVALID_VALUE, glLinkProgram(0));
    CHECK_RAISES(GL_INVALID_OPERATION, glLinkProgram(glCreateShader(GL_VERTEX_SHADER)));
}

TGL_SCENARIO(program_link, resets_uniforms) {
    GLuint fragment;
    const GLuint program = use_program_with(
        GLSL(
            330, uniform float red, blue = 1; out vec4 result; void main() { result = vec4(red, 0, blue, 1); }),
        &fragment);
    glUniform1f(glGetUniformLocation(program, "red"), 1);
    glUniform1f(glGetUniformLocation(program, "blue"), 0);
    CHECK_DRAWS(RED);
    glLinkProgram(program);
    CHECK_DRAWS(BLUE);
    GLfloat red = -1;
    glGetUniformfv(program, glGetUniformLocation(program, "red"), &red);
    CHECK_NEAR(red, 0);
}

TGL_SCENARIO(program_link, joins_vertex_geometry_and_fragment_stages) {
    const GLuint program =
        tgl_test_program("#version 330\nout vec4 early; void main() { gl_Position = " TGL_COVERING_POSITION ";"
                         "early = vec4(1, 0, 0, 1); }",
                         SHOW_COLOUR);
    const char *geometry = "#version 330\n"
                           "layout(triangles) in; layout(triangle_strip, max_vertices = 3) out;"
                           "in vec4 early[]; out vec4 colour;"
                           "void main() { for (int i = 0; i < 3; i++) {"
                           "  gl_Position = gl_in[i].gl_Position; colour = early[i].bgra; EmitVertex(); } }";
    glAttachShader(program, tgl_test_shader(GL_GEOMETRY_SHADER, geometry));
    tgl_test_link_and_use(program);
    CHECK_EQ(tgl_test_program_integer(program, GL_ATTACHED_SHADERS), 3);
    CHECK_EQ(tgl_test_program_integer(program, GL_GEOMETRY_VERTICES_OUT), 3);
    CHECK_EQ(tgl_test_program_integer(program, GL_GEOMETRY_INPUT_TYPE), GL_TRIANGLES);
    CHECK_EQ(tgl_test_program_integer(program, GL_GEOMETRY_OUTPUT_TYPE), GL_TRIANGLE_STRIP);
    CHECK_DRAWS(BLUE);
}

TGL_SCENARIO(program_link, joins_several_shaders_of_one_stage) {
    const GLuint program = tgl_test_program(TGL_COVERING_VERTEX_SHADER,
                                            GLSL(
                                                330, vec4 pick(); out vec4 result; void main() { result = pick(); }));
    glAttachShader(program, tgl_test_shader(GL_FRAGMENT_SHADER, GLSL(
                                                                    330, vec4 pick() { return vec4(1, 1, 0, 1); })));
    tgl_test_link_and_use(program);
    CHECK_DRAWS(YELLOW);
}

/* The old reference page lists this among the causes of failure. The driver's answer stands. */
TGL_SCENARIO(program_link, accepts_a_fragment_shader_alone) {
    CHECK_EQ(glGetFragDataLocation(tgl_test_link_and_use(tgl_test_program(NULL, SHOW_RED)), "result"), 0);
}

TGL_SCENARIO(program_link, a_good_relink_takes_effect_at_once) {
    GLuint fragment;
    const GLuint program = use_program_with(SHOW_RED, &fragment);
    CHECK_DRAWS(RED);
    CHECK_EQ(glGetUniformLocation(program, "tint"), -1);
    recompile(fragment, SHOW_UNIFORM);
    glLinkProgram(program);
    glUniform4f(glGetUniformLocation(program, "tint"), 0, 1, 0, 1);
    CHECK_DRAWS(GREEN);
}

TGL_SCENARIO(program_link, a_failed_relink_leaves_the_old_executable_drawing) {
    GLuint fragment, other_fragment;
    const GLuint other = use_program_with(SHOW_GREEN, &other_fragment), program = use_program_with(SHOW_RED, &fragment);
    CHECK_DRAWS(RED);
    recompile(fragment, NO_MAIN);
    CHECK_RAISES(GL_NO_ERROR, glLinkProgram(program));
    CHECK_EQ(tgl_test_program_integer(program, GL_LINK_STATUS), GL_FALSE);
    CHECK_EQ(tgl_test_integer(GL_CURRENT_PROGRAM), program);
    CHECK_DRAWS(RED);

    glUseProgram(other);
    CHECK_RAISES(GL_INVALID_OPERATION, glUseProgram(program));
    CHECK_EQ(tgl_test_integer(GL_CURRENT_PROGRAM), other);
    CHECK_DRAWS(GREEN);
}

TGL_SCENARIO(program_link, later_changes_to_shaders_change_nothing) {
    GLuint fragment;
    const GLuint program = use_program_with(SHOW_UNIFORM, &fragment);
    recompile(fragment, SHOW_RED);
    glUniform4f(glGetUniformLocation(program, "tint"), 0, 0, 1, 1);
    CHECK_DRAWS(BLUE);
    recompile(fragment, "not GLSL");
    CHECK_DRAWS(BLUE);

    glDeleteShader(fragment);
    GLint flagged = GL_FALSE;
    glGetShaderiv(fragment, GL_DELETE_STATUS, &flagged);
    CHECK(flagged && glIsShader(fragment));
    CHECK_DRAWS(BLUE);

    glDetachShader(program, fragment);
    CHECK(!glIsShader(fragment));
    CHECK_EQ(tgl_test_program_integer(program, GL_ATTACHED_SHADERS), 1);
    CHECK_EQ(tgl_test_program_integer(program, GL_LINK_STATUS), GL_TRUE);
    glUseProgram(0);
    glUseProgram(program);
    CHECK_DRAWS(BLUE);
}

TGL_SCENARIO(program_link, uses_what_was_compiled_and_not_a_newer_source) {
    GLuint fragment;
    const GLuint program = use_program_with(SHOW_RED, &fragment);
    glShaderSource(fragment, 1, TGL_LIST(SHOW_GREEN), NULL);
    glLinkProgram(program);
    CHECK_DRAWS(RED);
    glCompileShader(fragment);
    glLinkProgram(program);
    CHECK_DRAWS(GREEN);
}

TGL_SCENARIO(program_link, a_deleted_program_draws_while_it_is_current) {
    GLuint fragment;
    const GLuint program = use_program_with(SHOW_UNIFORM, &fragment);
    CHECK_EQ(tgl_test_program_integer(program, GL_DELETE_STATUS), GL_FALSE);
    glDeleteProgram(program);
    CHECK_EQ(tgl_test_program_integer(program, GL_DELETE_STATUS), GL_TRUE);
    glUniform4f(glGetUniformLocation(program, "tint"), 0, 1, 0, 1);
    CHECK_DRAWS(GREEN);
    glUseProgram(0);
    CHECK(!glIsProgram(program));
    CHECK_RAISES(GL_INVALID_VALUE, CHECK_EQ(glGetUniformLocation(program, "tint"), -1));
}

TGL_SCENARIO(program_link, is_an_error_during_transform_feedback) {
    const GLuint program = tgl_test_program(VERTEX_SHADER("in vec4 shade;", "shade"), SHOW_COLOUR);
    glTransformFeedbackVaryings(program, 1, TGL_LIST("colour"), GL_INTERLEAVED_ATTRIBS);
    glBindAttribLocation(program, 1, "shade");
    tgl_test_link_and_use(program);
    glVertexAttrib4f(1, 0, 1, 0, 1);
    GLfloat captured[12];
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0,
                     tgl_test_buffer(GL_TRANSFORM_FEEDBACK_BUFFER, sizeof captured, NULL));
    glBeginTransformFeedback(GL_TRIANGLES);
    glBindAttribLocation(program, 2, "shade");
    CHECK_RAISES(GL_INVALID_OPERATION, glLinkProgram(program));
    CHECK_EQ(tgl_test_program_integer(program, GL_LINK_STATUS), GL_TRUE);
    CHECK_EQ(glGetAttribLocation(program, "shade"), 1);
    CHECK_DRAWS(GREEN);
    glEndTransformFeedback();
    glGetBufferSubData(GL_TRANSFORM_FEEDBACK_BUFFER, 0, sizeof captured, captured);
    CHECK_BYTES(captured + 8, ((GLfloat[]){0, 1, 0, 1}), 4 * sizeof(GLfloat));

    CHECK_RAISES(GL_NO_ERROR, glLinkProgram(program));
    CHECK_EQ(glGetAttribLocation(program, "shade"), 2);
}
