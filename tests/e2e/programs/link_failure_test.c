/* Each cause of a failed link. The log must name that cause, so that no test passes for another reason. */
#include <string.h>

#include "tests/e2e/programs/shaders.h"

#define GEOMETRY_SHADER(layouts) "#version 330\n" layouts "\nvoid main() { gl_Position = vec4(0); EmitVertex(); }"
#define POINTS_IN "layout(points) in;"
#define POINTS_OUT "layout(points, max_vertices = 1) out;"

static void check_link_fails(GLuint program, const char *cause) {
    CHECK_RAISES(GL_NO_ERROR, glLinkProgram(program));
    CHECK_THAT(tgl_test_program_integer(program, GL_LINK_STATUS) == GL_FALSE, "it linked in spite of \"%s\"", cause);
    const char *log = tgl_test_program_log(program);
    CHECK_THAT(strcasestr(log, cause), "the log does not say \"%s\": %s", cause, log);
    OBSERVE("%s", log);
    CHECK_RAISES(GL_INVALID_OPERATION, glUseProgram(program));
    CHECK_RAISES(GL_INVALID_OPERATION, CHECK_EQ(glGetUniformLocation(program, "tint"), -1));
    CHECK_EQ(tgl_test_integer(GL_CURRENT_PROGRAM), 0);
}

/* `before`, a number and `after`, for each number below `count`. */
static const char *numbered(const char *before, const char *after, int count) {
    const char *text = "";
    for (int i = 0; i < count; i++)
        text = tgl_test_format("%s%s%d%s", text, before, i, after);
    return text;
}

static GLuint with_shader(GLuint program, GLenum stage, const char *source) {
    glAttachShader(program, tgl_test_shader(stage, source));
    return program;
}

static GLuint with_geometry(const char *source) {
    return with_shader(tgl_test_program(TGL_COVERING_VERTEX_SHADER, SHOW_RED), GL_GEOMETRY_SHADER, source);
}

static GLuint with_fragment(const char *source) {
    return tgl_test_program(TGL_COVERING_VERTEX_SHADER, source);
}

TGL_SCENARIO(link_failure, too_many_attributes) {
    const int count = tgl_test_integer(GL_MAX_VERTEX_ATTRIBS) + 1;
    const char *vertex = tgl_test_format(VERTEX_SHADER("%s", "vec4(0) %s"), numbered("in vec4 a", ";", count),
                                         numbered("+ a", " ", count));
    check_link_fails(tgl_test_program(vertex, SHOW_COLOUR), "vertex shader input");
}

TGL_SCENARIO(link_failure, too_many_uniforms) {
    const char *vertex = tgl_test_format(VERTEX_SHADER("uniform vec4 many[%d]; uniform int at;", "many[at]"),
                                         tgl_test_integer(GL_MAX_VERTEX_UNIFORM_COMPONENTS) / 4 + 1);
    check_link_fails(tgl_test_program(vertex, SHOW_COLOUR), "too many vertex shader default uniform");
}

TGL_SCENARIO(link_failure, too_many_outputs) {
    const int count = tgl_test_integer(GL_MAX_DRAW_BUFFERS) + 1;
    check_link_fails(
        with_fragment(tgl_test_format("#version 330\n%s void main() { %s }", numbered("out vec4 o", ";", count),
                                      numbered("o", " = vec4(1);", count))),
        "fragment shader output");
}

TGL_SCENARIO(link_failure, no_main) {
    check_link_fails(tgl_test_program(GLSL(330, void helper(){}), SHOW_RED), "vertex shader lacks `main'");
    check_link_fails(with_fragment(GLSL(330, void helper(){})), "fragment shader lacks `main'");
    check_link_fails(with_geometry("#version 330\n" POINTS_IN POINTS_OUT), "geometry shader lacks `main'");
}

TGL_SCENARIO(link_failure, an_unresolved_name) {
    check_link_fails(with_fragment(GLSL(
                         330, void elsewhere(); void main() { elsewhere(); })),
                     "unresolved reference to function `elsewhere'");
}

TGL_SCENARIO(link_failure, mismatched_varyings) {
    check_link_fails(tgl_test_program(VERTEX_SHADER("", "vec4(1)"),
                                      GLSL(
                                          330, in vec2 colour; out vec2 result; void main() { result = colour; })),
                     "`colour' declared as type");
    check_link_fails(tgl_test_program(VERTEX_SHADER("", "vec4(1)"), SHOW_FLAT_COLOUR), "interpolation qualifier");
}

TGL_SCENARIO(link_failure, mismatched_globals) {
    check_link_fails(tgl_test_program(VERTEX_SHADER("uniform float tint;", "vec4(tint)"), SHOW_UNIFORM),
                     "`tint' declared as type");
    check_link_fails(with_shader(with_fragment(GLSL(330, float level = 1; void main(){})), GL_FRAGMENT_SHADER,
                                 GLSL(330, float level = 2;)),
                     "differing values");
}

TGL_SCENARIO(link_failure, an_uncompiled_shader) {
    const GLuint program = tgl_test_program(TGL_COVERING_VERTEX_SHADER, NULL);
    const GLuint shader = glCreateShader(GL_FRAGMENT_SHADER);
    glAttachShader(program, shader);
    glShaderSource(shader, 1, TGL_LIST(SHOW_RED), NULL);
    check_link_fails(program, "uncompiled");
    glShaderSource(shader, 1, TGL_LIST("not GLSL"), NULL);
    glCompileShader(shader);
    check_link_fails(program, "uncompiled");
}

TGL_SCENARIO(link_failure, no_room_for_a_matrix) {
    const int limit = tgl_test_integer(GL_MAX_VERTEX_ATTRIBS), count = (limit + 2) / 3;
    const GLuint at_the_end = tgl_test_program(VERTEX_SHADER("in mat4 m;", "m * vec4(1)"), SHOW_COLOUR);
    glBindAttribLocation(at_the_end, limit - 2, "m");
    check_link_fails(at_the_end, "insufficient contiguous locations");

    const char *vertex = tgl_test_format(VERTEX_SHADER("in mat4 m; %s", "m * vec4(1) %s"),
                                         numbered("in vec4 a", ";", count), numbered("+ a", " ", count));
    const GLuint between_others = tgl_test_program(vertex, SHOW_COLOUR);
    for (int i = 0; i < count; i++)
        glBindAttribLocation(between_others, 3 * i, tgl_test_format("a%d", i));
    check_link_fails(between_others, "insufficient contiguous locations");
}

TGL_SCENARIO(link_failure, no_room_for_an_output_array) {
    const GLuint program = with_fragment(GLSL(
        330, out vec4 pair[2]; void main() { pair[0] = pair[1] = vec4(1); }));
    glBindFragDataLocation(program, tgl_test_integer(GL_MAX_DRAW_BUFFERS) - 1, "pair");
    check_link_fails(program, "insufficient contiguous locations");
}

TGL_SCENARIO(link_failure, two_outputs_on_one_slot) {
    const GLuint program = with_fragment(GLSL(
        330, out vec4 a, b; void main() { a = b = vec4(1); }));
    glBindFragDataLocation(program, 1, "a");
    glBindFragDataLocation(program, 1, "b");
    check_link_fails(program, "overlapping");
}

TGL_SCENARIO(link_failure, a_dual_source_location_past_its_limit) {
    check_link_fails(with_fragment(tgl_test_format("#version 330\nlayout(location = %d, index = 1) out vec4 second;"
                                                   "void main() { second = vec4(1); }",
                                                   tgl_test_integer(GL_MAX_DUAL_SOURCE_DRAW_BUFFERS))),
                     "GL_MAX_DUAL_SOURCE_DRAW_BUFFERS");
}

TGL_SCENARIO(link_failure, a_geometry_shader_with_no_vertex_shader) {
    check_link_fails(
        with_shader(tgl_test_program(NULL, SHOW_RED), GL_GEOMETRY_SHADER, GEOMETRY_SHADER(POINTS_IN POINTS_OUT)),
        "must be linked with vertex shader");
}

TGL_SCENARIO(link_failure, missing_geometry_layouts) {
    check_link_fails(with_geometry(GEOMETRY_SHADER(POINTS_OUT)), "primitive input type");
    check_link_fails(with_geometry(GEOMETRY_SHADER(POINTS_IN "layout(max_vertices = 1) out;")),
                     "primitive output type");
    check_link_fails(with_geometry(GEOMETRY_SHADER(POINTS_IN "layout(points) out;")), "max_vertices");
}

TGL_SCENARIO(link_failure, conflicting_geometry_layouts) {
    const char *const conflicts[][2] = {
        {GLSL(330, layout(lines) in;), "conflicting input types"},
        {GLSL(330, layout(line_strip) out;), "conflicting output types"},
        {GLSL(330, layout(max_vertices = 2) out;), "conflicting output vertex count"},
    };
    for (size_t i = 0; i < TGL_COUNT(conflicts); i++) {
        const GLuint program = with_geometry(GEOMETRY_SHADER(POINTS_IN POINTS_OUT));
        check_link_fails(with_shader(program, GL_GEOMETRY_SHADER, conflicts[i][0]), conflicts[i][1]);
    }
}

static GLuint capturing(const char *vertex, GLenum mode, GLsizei count, const char *const *varyings) {
    const GLuint program = tgl_test_program(vertex, SHOW_RED);
    glTransformFeedbackVaryings(program, count, varyings, mode);
    return program;
}

TGL_SCENARIO(link_failure, an_unknown_feedback_varying) {
    check_link_fails(capturing(VERTEX_SHADER("", "vec4(1)"), GL_INTERLEAVED_ATTRIBS, 1, TGL_LIST("absent")),
                     "absent undeclared");
}

TGL_SCENARIO(link_failure, a_repeated_feedback_varying) {
    check_link_fails(capturing(VERTEX_SHADER("", "vec4(1)"), GL_INTERLEAVED_ATTRIBS, 2, TGL_LIST("colour", "colour")),
                     "more than once");
}

static GLuint capturing_more_than(GLenum limit, GLenum mode) {
    const int size = tgl_test_integer(limit) / 4 + 1;
    const char *vertex = tgl_test_format("#version 330\nout vec4 wide[%d]; void main() { %s }", size,
                                         numbered("wide[", "] = vec4(1);", size));
    return capturing(vertex, mode, 1, TGL_LIST("wide"));
}

TGL_SCENARIO(link_failure, too_large_a_feedback_varying) {
    check_link_fails(capturing_more_than(GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_COMPONENTS, GL_SEPARATE_ATTRIBS),
                     "SEPARATE_COMPONENTS");
    check_link_fails(capturing_more_than(GL_MAX_TRANSFORM_FEEDBACK_INTERLEAVED_COMPONENTS, GL_INTERLEAVED_ATTRIBS),
                     "INTERLEAVED_COMPONENTS");
}

TGL_SCENARIO(link_failure, feedback_varyings_with_no_stage_to_come_from) {
    check_link_fails(capturing(NULL, GL_INTERLEAVED_ATTRIBS, 1, TGL_LIST("colour")), "no vertex");
}
