/* The client answers lookups from the one message that a link brings. Its answers must be the driver's. */
#include <string.h>

#include "tests/e2e/programs/shaders.h"

static GLuint rich_program(void) {
    return tgl_test_program(
        VERTEX_SHADER("in vec4 shade; in mat2 turn; in float weights[2];"
                      "struct Light { vec3 place; float powers[2]; }; uniform Light lights[2];"
                      "uniform mat4 view; uniform float steps[4]; uniform int at; uniform float unused;"
                      "layout(std140) uniform Block { vec4 member; mat3 rest; };",
                      "view * shade * turn[1].y * weights[at] * steps[at] * lights[at].powers[at] * lights[at].place.x"
                      " + member"),
        GLSL(
            330, in vec4 colour; uniform sampler2D image; out vec4 first, others[2];
            void main() { first = others[0] = others[1] = texture(image, colour.xy); }));
}

#define USUAL_NAMES                                                                                                    \
    TGL_LIST("shade", "turn", "weights", "weights[1]", "weights[2]", "gl_VertexID", "gl_FragColor", "view", "steps",   \
             "steps[0]", "steps[3]", "steps[4]", "step", "lights", "lights[1]", "lights[1].place", "lights[1].powers", \
             "lights[1].powers[1]", "lights[2].place", "lights.place", "unused", "member", "Block", "image", "first",  \
             "others", "others[1]", "colour", "")
/* Drivers disagree on these, so the client asks. */
#define MARGINAL_NAMES                                                                                                 \
    TGL_LIST("shade[0]", "turn[1]", "view[0]", "first[0]", "others[2]", "steps[-1]", "steps[01]", "steps[ 1]",         \
             "steps[]", "steps[1", "steps[1]x", "steps[4294967297]")

static void observe_lookups(GLuint program, const char *const *names) {
    for (size_t i = 0; names[i]; i++) {
        OBSERVE("\"%s\": attribute %d, uniform %d, output %d, index %d", names[i],
                glGetAttribLocation(program, names[i]), glGetUniformLocation(program, names[i]),
                glGetFragDataLocation(program, names[i]), glGetFragDataIndex(program, names[i]));
    }
}

static void observe_active(GLuint program, GLenum count_name, GLenum length_name, PFNGLGETACTIVEATTRIBPROC get) {
    const GLint count = tgl_test_program_integer(program, count_name);
    CHECK(count > 0);
    OBSERVE("%d active, longest %d", count, tgl_test_program_integer(program, length_name));
    for (GLint i = 0; i < count; i++) {
        char name[64] = "", cut[] = "######";
        GLint length = -1, size = -1;
        GLenum type = 0;
        get(program, i, sizeof name, &length, &size, &type, name);
        CHECK_EQ(length, strlen(name));
        get(program, i, 3, NULL, &size, &type, cut);
        OBSERVE("%s (%s, %s): %d of 0x%x", name, cut, cut + 3, size, type);
    }
}

static void observe_reflection(GLuint program) {
    CHECK_EQ(tgl_test_program_integer(program, GL_LINK_STATUS), GL_TRUE);
    OBSERVE("%d: %s", tgl_test_program_integer(program, GL_INFO_LOG_LENGTH), tgl_test_program_log(program));
    observe_lookups(program, USUAL_NAMES);
    observe_active(program, GL_ACTIVE_ATTRIBUTES, GL_ACTIVE_ATTRIBUTE_MAX_LENGTH, glGetActiveAttrib);
    observe_active(program, GL_ACTIVE_UNIFORMS, GL_ACTIVE_UNIFORM_MAX_LENGTH, glGetActiveUniform);
}

TGL_SCENARIO(reflection, gives_the_drivers_answers) {
    const GLuint program = tgl_test_link_and_use(rich_program());
    observe_reflection(program);
    observe_lookups(program, MARGINAL_NAMES);
    CHECK_EQ(glGetUniformLocation(program, "steps[3]"), glGetUniformLocation(program, "steps") + 3);
    CHECK_EQ(glGetUniformLocation(program, "member"), -1);
    CHECK_EQ(glGetUniformBlockIndex(program, "Block"), 0);
    CHECK_EQ(glGetUniformBlockIndex(program, "Absent"), GL_INVALID_INDEX);
    GLuint indices[2];
    glGetUniformIndices(program, 2, TGL_LIST("member", "rest"), indices);
    GLint offsets[2], size;
    glGetActiveUniformsiv(program, 2, indices, GL_UNIFORM_OFFSET, offsets);
    CHECK(offsets[0] == 0 && offsets[1] == 16);
    glGetActiveUniformBlockiv(program, 0, GL_UNIFORM_BLOCK_DATA_SIZE, &size);
    CHECK_EQ(size, 64);
    CHECK_RAISES(GL_INVALID_VALUE, glGetActiveUniform(program, 1000, 0, NULL, &size, indices, NULL));
    CHECK_RAISES(GL_INVALID_VALUE, glGetActiveAttrib(program, 1000, 0, NULL, &size, indices, NULL));
    CHECK_RAISES(GL_INVALID_ENUM, tgl_test_program_integer(program, GL_TEXTURE_2D));
    CHECK_RAISES(GL_INVALID_OPERATION, tgl_test_program_integer(program, GL_GEOMETRY_VERTICES_OUT));
}

/* Across a slow link the reflection cannot have come before the first question. */
TGL_SCENARIO(reflection, costs_one_round_trip_per_link, .round_trip_ms = 20) {
    const GLuint program = rich_program();
    for (GLuint slot = 8; slot < 11; slot++) {
        const uint64_t before = tgl_scenario_round_trips();
        glBindAttribLocation(program, slot, "shade");
        glLinkProgram(program);
        observe_reflection(program);
        glUseProgram(program);
        CHECK_EQ(glGetAttribLocation(program, "shade"), slot);
        CHECK_AT_MOST(tgl_scenario_round_trips() - before, 1);
    }
}

TGL_SCENARIO(reflection, of_a_failed_link_costs_one_round_trip, .round_trip_ms = 20) {
    const GLuint program = tgl_test_program(VERTEX_SHADER("", "vec4(1)"), SHOW_FLAT_COLOUR);
    const uint64_t before = tgl_scenario_round_trips();
    glLinkProgram(program);
    CHECK_EQ(tgl_test_program_integer(program, GL_LINK_STATUS), GL_FALSE);
    CHECK(tgl_test_program_integer(program, GL_INFO_LOG_LENGTH) > 1);
    CHECK(strstr(tgl_test_program_log(program), "colour"));
    CHECK_AT_MOST(tgl_scenario_round_trips() - before, 1);
}

TGL_SCENARIO(reflection, building_a_program_does_not_wait) {
    CHECK_ROUND_TRIPS(0, {
        const GLuint program = glCreateProgram(), shader = glCreateShader(GL_VERTEX_SHADER);
        glShaderSource(shader, 1, TGL_LIST(VERTEX_SHADER("in vec4 shade;", "shade")), NULL);
        glCompileShader(shader);
        glAttachShader(program, shader);
        glBindAttribLocation(program, 1, "shade");
        glBindFragDataLocationIndexed(program, 0, 1, "result");
        glLinkProgram(program);
        glUseProgram(program);
    });
}
