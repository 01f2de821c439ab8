/* glBindFragDataLocation and glBindFragDataLocationIndexed, seen in the attachments that the outputs reach. */
#include <string.h>

#include "tests/e2e/programs/shaders.h"

#define OUTPUTS(declarations)                                                                                          \
    "#version 330\n" declarations "\nvoid main() { red = vec4(1, 0, 0, 1); green = vec4(0, 1, 0, 1); }"
#define TWO_OUTPUTS OUTPUTS("out vec4 red, green;")

enum { ATTACHMENTS = 4 };

static GLuint program_of(const char *fragment) {
    tgl_test_framebuffer(ATTACHMENTS);
    return tgl_test_program(TGL_COVERING_VERTEX_SHADER, fragment);
}

static uint32_t drawn_to(int attachment) {
    tgl_test_clear(BLACK);
    tgl_test_draw();
    glReadBuffer(GL_COLOR_ATTACHMENT0 + attachment);
    return tgl_test_pixel(8, 8);
}

#define CHECK_OUTPUT(program, name, slot, colour)                                                                      \
    (CHECK_EQ(glGetFragDataLocation(program, name), slot), CHECK_EQ(glGetFragDataIndex(program, name), 0),             \
     CHECK_EQ(drawn_to(slot), colour))

static void bind_at_index_0(GLuint program, GLuint slot, const char *name) {
    glBindFragDataLocationIndexed(program, slot, 0, name);
}

/* A scenario whose body runs once with each of the two functions as `bind`. */
#define BINDING_SCENARIO(title)                                                                                        \
    static void title(PFNGLBINDFRAGDATALOCATIONPROC bind);                                                             \
    TGL_SCENARIO(frag_data, title) {                                                                                   \
        title(glBindFragDataLocation);                                                                                 \
        title(bind_at_index_0);                                                                                        \
    }                                                                                                                  \
    static void title(PFNGLBINDFRAGDATALOCATIONPROC bind)

BINDING_SCENARIO(binds_before_any_shader_is_attached_and_allows_unused_names) {
    tgl_test_framebuffer(ATTACHMENTS);
    const GLuint program = glCreateProgram();
    bind(program, 2, "red");
    bind(program, 1, "green");
    bind(program, 1, "undeclared");
    glAttachShader(program, tgl_test_shader(GL_VERTEX_SHADER, TGL_COVERING_VERTEX_SHADER));
    glAttachShader(program, tgl_test_shader(GL_FRAGMENT_SHADER, TWO_OUTPUTS));
    tgl_test_link_and_use(program);
    CHECK_OUTPUT(program, "red", 2, RED);
    CHECK_OUTPUT(program, "green", 1, GREEN);
    CHECK_EQ(glGetFragDataLocation(program, "undeclared"), -1);
    CHECK_EQ(glGetFragDataIndex(program, "undeclared"), -1);
    CHECK_EQ(glGetFragDataLocation(program, "gl_FragColor"), -1);
}

BINDING_SCENARIO(copies_the_name_at_the_call) {
    const GLuint program = program_of(TWO_OUTPUTS);
    char name[] = "green";
    bind(program, 3, name);
    memcpy(name, "red", sizeof "red");
    bind(program, 2, name);
    name[0] = '\0';
    tgl_test_link_and_use(program);
    CHECK_OUTPUT(program, "green", 3, GREEN);
    CHECK_OUTPUT(program, "red", 2, RED);
}

BINDING_SCENARIO(last_binding_of_a_name_wins) {
    const GLuint program = program_of(TWO_OUTPUTS);
    bind(program, 1, "red");
    glBindFragDataLocationIndexed(program, 0, 1, "red");
    bind(program, 3, "red");
    tgl_test_link_and_use(program);
    CHECK_OUTPUT(program, "red", 3, RED);
}

BINDING_SCENARIO(a_layout_qualifier_wins) {
    const GLuint program = program_of(OUTPUTS("layout(location = 3) out vec4 red; out vec4 green;"));
    bind(program, 1, "red");
    bind(program, 1, "green");
    tgl_test_link_and_use(program);
    CHECK_OUTPUT(program, "red", 3, RED);
    CHECK_OUTPUT(program, "green", 1, GREEN);
}

BINDING_SCENARIO(the_linker_gives_unbound_outputs_free_slots) {
    const GLuint program = program_of(TWO_OUTPUTS);
    bind(program, 0, "green");
    tgl_test_link_and_use(program);
    CHECK_OUTPUT(program, "green", 0, GREEN);
    CHECK_OUTPUT(program, "red", 1, RED);
}

BINDING_SCENARIO(nothing_changes_until_the_next_link) {
    const GLuint program = program_of(TWO_OUTPUTS);
    bind(program, 0, "red");
    bind(program, 1, "green");
    tgl_test_link_and_use(program);
    bind(program, 1, "red");
    bind(program, 0, "green");
    CHECK_OUTPUT(program, "red", 0, RED);
    glLinkProgram(program);
    CHECK_OUTPUT(program, "red", 1, RED);
    CHECK_OUTPUT(program, "green", 0, GREEN);
}

BINDING_SCENARIO(an_array_takes_consecutive_slots) {
    const GLuint program = program_of(GLSL(
        330, out vec4 pair[2]; void main() {
            pair[0] = vec4(1, 0, 0, 1);
            pair[1] = vec4(0, 0, 1, 1);
        }));
    bind(program, 2, "pair");
    tgl_test_link_and_use(program);
    CHECK_OUTPUT(program, "pair", 2, RED);
    CHECK_OUTPUT(program, "pair[0]", 2, RED);
    CHECK_OUTPUT(program, "pair[1]", 3, BLUE);
    CHECK_EQ(glGetFragDataLocation(program, "pair[2]"), -1);
}

/* On white, this gives the output at index 0 scaled by 0.2, plus the one at index 1. */
static uint32_t blended(void) {
    glEnable(GL_BLEND);
    glBlendColor(0.2F, 0.2F, 0.2F, 0.2F);
    glBlendFunc(GL_CONSTANT_COLOR, GL_SRC1_COLOR);
    tgl_test_clear(WHITE);
    tgl_test_draw();
    return tgl_test_pixel(8, 8);
}

TGL_SCENARIO(frag_data, index_1_feeds_dual_source_blending) {
    const GLuint program = tgl_test_program(TGL_COVERING_VERTEX_SHADER, TWO_OUTPUTS);
    glBindFragDataLocationIndexed(program, 0, 0, "red");
    glBindFragDataLocationIndexed(program, 0, 1, "green");
    tgl_test_link_and_use(program);
    CHECK_EQ(glGetFragDataLocation(program, "green"), 0);

    glBindFragDataLocationIndexed(program, 0, 1, "red");
    glBindFragDataLocationIndexed(program, 0, 0, "green");
    CHECK_EQ(glGetFragDataIndex(program, "red"), 0);
    CHECK_EQ(glGetFragDataIndex(program, "green"), 1);
    CHECK_EQ(blended(), 0x33ff00ff);

    glLinkProgram(program);
    CHECK_EQ(glGetFragDataIndex(program, "red"), 1);
    CHECK_EQ(glGetFragDataIndex(program, "green"), 0);
    CHECK_EQ(blended(), 0xff3300ff);
}

TGL_SCENARIO(frag_data, a_layout_index_wins) {
    const GLuint program = tgl_test_program(
        TGL_COVERING_VERTEX_SHADER,
        OUTPUTS("layout(location = 0, index = 0) out vec4 red; layout(location = 0, index = 1) out vec4 green;"));
    glBindFragDataLocationIndexed(program, 0, 1, "red");
    glBindFragDataLocationIndexed(program, 0, 0, "green");
    tgl_test_link_and_use(program);
    CHECK_EQ(glGetFragDataIndex(program, "green"), 1);
    CHECK_EQ(blended(), 0x33ff00ff);
}

BINDING_SCENARIO(bad_calls_raise_errors_and_bind_nothing) {
    const GLuint program = program_of(TWO_OUTPUTS), shader = glCreateShader(GL_FRAGMENT_SHADER);
    const GLuint limit = tgl_test_integer(GL_MAX_DRAW_BUFFERS);
    const GLuint dual_limit = tgl_test_integer(GL_MAX_DUAL_SOURCE_DRAW_BUFFERS);
    CHECK_RAISES(GL_NO_ERROR, glBindFragDataLocationIndexed(program, dual_limit - 1, 1, "red"));
    CHECK_RAISES(GL_NO_ERROR, bind(program, limit - 1, "red"));
    CHECK_RAISES(GL_NO_ERROR, bind(program, 2, "red"));
    CHECK_RAISES(GL_INVALID_VALUE, bind(program, limit, "red"));
    CHECK_RAISES(GL_INVALID_VALUE, glBindFragDataLocationIndexed(program, dual_limit, 1, "red"));
    CHECK_RAISES(GL_INVALID_VALUE, glBindFragDataLocationIndexed(program, 0, 2, "red"));
    CHECK_RAISES(GL_INVALID_OPERATION, bind(program, 0, "gl_FragColor"));
    CHECK_RAISES(GL_INVALID_OPERATION, bind(shader, 0, "red"));
    /* The old reference page says GL_INVALID_OPERATION. The driver's answer stands. */
    CHECK_RAISES(GL_INVALID_VALUE, bind(UNKNOWN_NAME, 0, "red"));
    tgl_test_link_and_use(program);
    CHECK_OUTPUT(program, "red", 2, RED);
}

TGL_SCENARIO(frag_data, lookups_need_a_linked_program) {
    const GLuint unlinked = program_of(TWO_OUTPUTS), shader = glCreateShader(GL_FRAGMENT_SHADER);
    CHECK_RAISES(GL_INVALID_OPERATION, CHECK_EQ(glGetFragDataLocation(unlinked, "red"), -1));
    CHECK_RAISES(GL_INVALID_OPERATION, CHECK_EQ(glGetFragDataIndex(unlinked, "red"), -1));
    CHECK_RAISES(GL_INVALID_OPERATION, CHECK_EQ(glGetFragDataLocation(shader, "red"), -1));
    CHECK_RAISES(GL_INVALID_VALUE, CHECK_EQ(glGetFragDataIndex(UNKNOWN_NAME, "red"), -1));
}
