/* The list of uniforms is what the driver says of each, for a number of questions that hardly grows with theirs. */
#include "server/render/gl/uniform_list.h"
#include "tests/support/process.h"
#include "tests/unit/render/rig.h"

TestSuite(uniform_list, .init = tgl_rig_open, .fini = tgl_rig_close);

static __typeof__(tglr_gl.GetActiveUniform) driver_function;
static unsigned questions;

static void count_question(GLuint program, GLuint index, GLsizei room, GLsizei *length, GLint *size, GLenum *type,
                           GLchar *name) {
    questions++;
    driver_function(program, index, room, length, size, type, name);
}

/* Returns how many uniforms the driver was asked about. */
static unsigned check(const char *members, GLint expected_count) {
    const char *source =
        tgl_test_format("#version 430\nstruct I { float x; mat2 y; }; struct O { vec3 v[2]; I i[12]; };"
                        "layout(std140) uniform B { %s float last; }; uniform I plain[3]; out vec4 c;"
                        "void main() { c = vec4(last + plain[int(last)].x); }",
                        members);
    const GLuint program = tglr_gl.CreateShaderProgramv(GL_FRAGMENT_SHADER, 1, &source);
    GLint count = 0;
    tglr_gl.GetProgramiv(program, GL_ACTIVE_UNIFORMS, &count);
    cr_assert_geq(count, expected_count);
    driver_function = tglr_gl.GetActiveUniform;
    tglr_gl.GetActiveUniform = count_question;
    questions = 0;
    struct tglr_uniform_list list = tglr_uniform_list_read(program, (GLuint)count);
    tglr_gl.GetActiveUniform = driver_function;
    for (GLuint i = 0; i < list.count; i++) {
        char name[64];
        tglr_gl.GetActiveUniformName(program, i, sizeof name, NULL, name);
        cr_assert_str_eq(list.items[i].name, name);
        for (size_t property = 0; property < TGLR_UNIFORM_PROPERTIES; property++) {
            GLint value;
            tglr_gl.GetActiveUniformsiv(program, 1, &i, tglr_uniform_pnames[property], &value);
            cr_assert_eq(list.items[i].values[property], value, "%s, property %zu", name, property);
        }
    }
    tglr_uniform_list_release(&list);
    return questions;
}

Test(uniform_list, has_what_the_driver_says_of_each) {
    for (int length = 1; length < 12; length++)
        check(tgl_test_format("I a[%d]; I b[%d]; O o[%d]; I d[2][%d];", length, 12 - length, length, length),
              29 * length);
}

Test(uniform_list, takes_few_more_questions_for_ten_times_the_members) {
    const unsigned few = check("I a[100];", 200), many = check("I a[1000];", 2000);
    cr_assert_lt(many, 2 * few);
}
