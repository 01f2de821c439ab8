/* glBindAttribLocation. Slots hold known colours, so a pixel shows which slot an attribute really reads. */
#include <string.h>

#include "tests/e2e/programs/shaders.h"

#define SHOW_ATTRIBUTE VERTEX_SHADER("in vec4 shade;", "shade")

enum { RED_SLOT = 3, GREEN_SLOT = 5, BLUE_SLOT = 7 };

static void fill_slots(void) {
    glVertexAttrib4f(RED_SLOT, 1, 0, 0, 1);
    glVertexAttrib4f(GREEN_SLOT, 0, 1, 0, 1);
    glVertexAttrib4f(BLUE_SLOT, 0, 0, 1, 1);
}

static GLuint program_of(const char *vertex) {
    fill_slots();
    return tgl_test_program(vertex, SHOW_COLOUR);
}

#define CHECK_SHADE(program, slot, colour) (CHECK_EQ(glGetAttribLocation(program, "shade"), slot), CHECK_DRAWS(colour))

TGL_SCENARIO(attrib_location, binds_before_any_shader_is_attached) {
    fill_slots();
    const GLuint program = glCreateProgram();
    glBindAttribLocation(program, GREEN_SLOT, "shade");
    glAttachShader(program, tgl_test_shader(GL_VERTEX_SHADER, SHOW_ATTRIBUTE));
    glAttachShader(program, tgl_test_shader(GL_FRAGMENT_SHADER, SHOW_COLOUR));
    tgl_test_link_and_use(program);
    CHECK_SHADE(program, GREEN_SLOT, GREEN);
}

TGL_SCENARIO(attrib_location, allows_unused_names) {
    const GLuint program = program_of(VERTEX_SHADER("in vec4 shade; in vec4 idle;", "shade"));
    glBindAttribLocation(program, GREEN_SLOT, "shade");
    glBindAttribLocation(program, RED_SLOT, "idle");
    glBindAttribLocation(program, GREEN_SLOT, "undeclared");
    tgl_test_link_and_use(program);
    CHECK_EQ(glGetAttribLocation(program, "idle"), -1);
    CHECK_EQ(glGetAttribLocation(program, "undeclared"), -1);
    CHECK_SHADE(program, GREEN_SLOT, GREEN);
}

TGL_SCENARIO(attrib_location, copies_the_name_at_the_call) {
    const GLuint program = program_of(SHOW_ATTRIBUTE);
    char name[] = "shade";
    glBindAttribLocation(program, BLUE_SLOT, name);
    memcpy(name, "other", sizeof name);
    glBindAttribLocation(program, RED_SLOT, name);
    tgl_test_link_and_use(program);
    CHECK_SHADE(program, BLUE_SLOT, BLUE);
}

TGL_SCENARIO(attrib_location, last_binding_of_a_name_wins) {
    const GLuint program = program_of(SHOW_ATTRIBUTE);
    glBindAttribLocation(program, RED_SLOT, "shade");
    glBindAttribLocation(program, BLUE_SLOT, "shade");
    glBindAttribLocation(program, GREEN_SLOT, "shade");
    tgl_test_link_and_use(program);
    CHECK_SHADE(program, GREEN_SLOT, GREEN);
}

TGL_SCENARIO(attrib_location, two_names_may_alias_one_slot) {
    const GLuint program =
        program_of(VERTEX_SHADER("in vec4 shade; in vec4 twin; uniform bool pick;", "pick ? twin.bgra : shade"));
    glBindAttribLocation(program, RED_SLOT, "shade");
    glBindAttribLocation(program, RED_SLOT, "twin");
    tgl_test_link_and_use(program);
    CHECK_EQ(glGetAttribLocation(program, "twin"), RED_SLOT);
    CHECK_SHADE(program, RED_SLOT, RED);
    glUniform1i(glGetUniformLocation(program, "pick"), 1);
    CHECK_DRAWS(BLUE);
}

TGL_SCENARIO(attrib_location, a_matrix_takes_consecutive_slots) {
    const GLuint program = program_of(
        VERTEX_SHADER("in mat4 columns; in vec4 extra; uniform int column;", "columns[column] + extra.xxxx"));
    glBindAttribLocation(program, 0, "columns");
    tgl_test_link_and_use(program);
    CHECK_EQ(glGetAttribLocation(program, "extra"), 4);

    glBindAttribLocation(program, RED_SLOT, "columns");
    tgl_test_link_and_use(program);
    CHECK_EQ(glGetAttribLocation(program, "columns"), RED_SLOT);
    CHECK_DRAWS(RED);
    glUniform1i(glGetUniformLocation(program, "column"), GREEN_SLOT - RED_SLOT);
    CHECK_DRAWS(GREEN);
}

TGL_SCENARIO(attrib_location, a_layout_qualifier_wins) {
    const GLuint program = program_of(VERTEX_SHADER("layout(location = 7) in vec4 shade;", "shade"));
    glBindAttribLocation(program, RED_SLOT, "shade");
    tgl_test_link_and_use(program);
    CHECK_SHADE(program, BLUE_SLOT, BLUE);
}

TGL_SCENARIO(attrib_location, the_linker_gives_unbound_attributes_free_slots) {
    const GLuint program =
        tgl_test_program(VERTEX_SHADER("in float r; in float g; in float b;", "vec4(r, g, b, 1)"), SHOW_COLOUR);
    glBindAttribLocation(program, 0, "b");
    tgl_test_link_and_use(program);
    const GLint r = glGetAttribLocation(program, "r"), g = glGetAttribLocation(program, "g");
    OBSERVE("r at %d, g at %d", r, g);
    CHECK(r > 0 && g > 0 && r != g);
    glVertexAttrib1f(r, 0.2F);
    glVertexAttrib1f(g, 0.4F);
    glVertexAttrib1f(0, 0.6F);
    CHECK_DRAWS(0x336699ff);
}

TGL_SCENARIO(attrib_location, nothing_changes_until_the_next_link) {
    const GLuint program = program_of(SHOW_ATTRIBUTE);
    glBindAttribLocation(program, RED_SLOT, "shade");
    tgl_test_link_and_use(program);
    glBindAttribLocation(program, GREEN_SLOT, "shade");
    CHECK_SHADE(program, RED_SLOT, RED);
    glLinkProgram(program);
    CHECK_SHADE(program, GREEN_SLOT, GREEN);
    glLinkProgram(program);
    CHECK_SHADE(program, GREEN_SLOT, GREEN);
}

TGL_SCENARIO(attrib_location, bindings_belong_to_one_program) {
    const GLuint first = program_of(SHOW_ATTRIBUTE), second = program_of(SHOW_ATTRIBUTE);
    glBindAttribLocation(first, RED_SLOT, "shade");
    glBindAttribLocation(second, BLUE_SLOT, "shade");
    tgl_test_link_and_use(first);
    CHECK_SHADE(first, RED_SLOT, RED);
    tgl_test_link_and_use(second);
    CHECK_SHADE(second, BLUE_SLOT, BLUE);
}

TGL_SCENARIO(attrib_location, generic_values_outlive_a_change_of_program) {
    const GLuint first = program_of(SHOW_ATTRIBUTE), second = program_of(VERTEX_SHADER("in vec4 hue;", "hue"));
    glBindAttribLocation(first, RED_SLOT, "shade");
    glBindAttribLocation(second, RED_SLOT, "hue");
    tgl_test_link_and_use(first);
    glVertexAttrib4f(RED_SLOT, 1, 1, 0, 1);
    CHECK_DRAWS(YELLOW);
    tgl_test_link_and_use(second);
    CHECK_DRAWS(YELLOW);
    GLfloat value[4];
    glGetVertexAttribfv(RED_SLOT, GL_CURRENT_VERTEX_ATTRIB, value);
    CHECK_BYTES(value, ((GLfloat[]){1, 1, 0, 1}), sizeof value);
}

TGL_SCENARIO(attrib_location, bad_calls_raise_errors_and_bind_nothing) {
    const GLuint program = program_of(SHOW_ATTRIBUTE), shader = glCreateShader(GL_VERTEX_SHADER);
    const GLuint limit = tgl_test_integer(GL_MAX_VERTEX_ATTRIBS);
    CHECK_RAISES(GL_NO_ERROR, glBindAttribLocation(program, limit - 1, "shade"));
    CHECK_RAISES(GL_NO_ERROR, glBindAttribLocation(program, GREEN_SLOT, "shade"));
    CHECK_RAISES(GL_INVALID_VALUE, glBindAttribLocation(program, limit, "shade"));
    CHECK_RAISES(GL_INVALID_OPERATION, glBindAttribLocation(program, 1, "gl_Vertex"));
    CHECK_RAISES(GL_INVALID_VALUE, glBindAttribLocation(UNKNOWN_NAME, 1, "shade"));
    CHECK_RAISES(GL_INVALID_OPERATION, glBindAttribLocation(shader, 1, "shade"));
    CHECK_RAISES(GL_INVALID_OPERATION, CHECK_EQ(glGetAttribLocation(program, "shade"), -1));
    CHECK_RAISES(GL_INVALID_OPERATION, CHECK_EQ(glGetAttribLocation(shader, "shade"), -1));
    CHECK_RAISES(GL_INVALID_VALUE, CHECK_EQ(glGetAttribLocation(UNKNOWN_NAME, "shade"), -1));
    tgl_test_link_and_use(program);
    CHECK_SHADE(program, GREEN_SLOT, GREEN);
}

TGL_SCENARIO(attrib_location, binds_client_arrays_in_es2, .api = TGL_ES2) {
    const GLuint program =
        tgl_test_program(GLSL(
                             100, attribute vec4 place, shade; varying vec4 colour; void main() {
                                 gl_Position = place;
                                 colour = shade;
                             }),
                         GLSL(
                             100, varying mediump vec4 colour; void main() { gl_FragColor = colour; }));
    glBindAttribLocation(program, 6, "place");
    glBindAttribLocation(program, 2, "shade");
    tgl_test_link_and_use(program);
    const GLbyte places[] = {-1, -1, 3, -1, -1, 3};
    const GLubyte shades[] = {255, 255, 0, 255, 255, 0, 255, 255, 0};
    glVertexAttribPointer(6, 2, GL_BYTE, GL_FALSE, 0, places);
    glVertexAttribPointer(2, 3, GL_UNSIGNED_BYTE, GL_TRUE, 0, shades);
    glEnableVertexAttribArray(6);
    glEnableVertexAttribArray(2);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    CHECK_PIXEL(8, 8, YELLOW);
}
