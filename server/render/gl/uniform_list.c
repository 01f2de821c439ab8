#include "server/render/gl/uniform_list.h"

#include "common/util.h"

#include <string.h>

const GLenum tglr_uniform_pnames[TGLR_UNIFORM_PROPERTIES] = {
    GL_UNIFORM_TYPE,   GL_UNIFORM_SIZE,         GL_UNIFORM_NAME_LENGTH,   GL_UNIFORM_BLOCK_INDEX,
    GL_UNIFORM_OFFSET, GL_UNIFORM_ARRAY_STRIDE, GL_UNIFORM_MATRIX_STRIDE, GL_UNIFORM_IS_ROW_MAJOR};

/* The same for glGetProgramResourceiv, which gives them all for one search. */
static const GLenum resource_properties[TGLR_UNIFORM_PROPERTIES] = {GL_TYPE,          GL_ARRAY_SIZE,  GL_NAME_LENGTH,
                                                                    GL_BLOCK_INDEX,   GL_OFFSET,      GL_ARRAY_STRIDE,
                                                                    GL_MATRIX_STRIDE, GL_IS_ROW_MAJOR};

static struct tglr_uniform ask(GLuint program, GLuint index) {
    struct tglr_uniform uniform = {0};
    char name[TGLR_MAX_VARIABLE_NAME] = "";
    GLsizei given = 0;
    tglr_gl.GetProgramResourceiv(program, GL_UNIFORM, index, TGLR_UNIFORM_PROPERTIES, resource_properties,
                                 TGLR_UNIFORM_PROPERTIES, &given, uniform.values);
    tglr_gl.GetError();
    for (size_t i = 0; given != TGLR_UNIFORM_PROPERTIES && i < TGLR_UNIFORM_PROPERTIES; i++)
        tglr_gl.GetActiveUniformsiv(program, 1, &index, tglr_uniform_pnames[i], &uniform.values[i]);
    /* A function that the driver lacks raises no error, but it gives no type either. */
    uniform.has_properties = !tglr_gl.GetError() && uniform.values[TGLR_UNIFORM_TYPE];
    tglr_gl.GetActiveUniform(program, index, sizeof name, NULL, &uniform.values[TGLR_UNIFORM_SIZE],
                             (GLenum *)&uniform.values[TGLR_UNIFORM_TYPE], name);
    uniform.name = tgl_checked(strndup(name, sizeof name - 1));
    return uniform;
}

/* What seems to be an array of structures, from its element 0. */
struct array {
    GLuint program;
    const struct tglr_uniform *first;
    GLuint start, members; /* The index of the first, and how many uniforms each element has. */
    int subscript_at;      /* Where the 0 stands in their names. */
    GLint stride;
};

/* The uniform so many places after the array's first. */
static struct tglr_uniform predict(const struct array *array, GLuint place) {
    const GLuint element = place / array->members;
    struct tglr_uniform uniform = array->first[place % array->members];
    char name[TGLR_MAX_VARIABLE_NAME + 16];
    uniform.values[TGLR_UNIFORM_NAME_LENGTH] +=
        snprintf(name, sizeof name, "%.*s%u%s", array->subscript_at, uniform.name, element,
                 uniform.name + array->subscript_at + 1) -
        (GLint)strlen(uniform.name);
    uniform.values[TGLR_UNIFORM_OFFSET] += (GLint)(element * (GLuint)array->stride);
    uniform.name = tgl_checked(strdup(name));
    return uniform;
}

static bool is_as_predicted(const struct array *array, GLuint place) {
    const struct tglr_uniform predicted = predict(array, place), real = ask(array->program, array->start + place);
    const bool is_same =
        !strcmp(predicted.name, real.name) && !memcmp(predicted.values, real.values, sizeof real.values);
    free(predicted.name);
    free(real.name);
    return is_same;
}

static bool has_element(const struct array *array, GLuint element, GLuint count) {
    const GLuint end = (element + 1) * array->members;
    return end <= count - array->start && is_as_predicted(array, end - array->members) &&
           (array->members == 1 || is_as_predicted(array, end - 1));
}

/* Doubles until an element is missing, and then halves the distance. */
static GLuint count_elements(const struct array *array, GLuint count) {
    GLuint last = 0, missing = 1;
    for (; has_element(array, missing, count); missing *= 2)
        last = missing;
    while (missing - last > 1) {
        const GLuint middle = last + (missing - last) / 2;
        *(has_element(array, middle, count) ? &last : &missing) = middle;
    }
    return last + 1;
}

/* Whether the uniform at this index begins an element 1 that follows straight on an element 0. */
static bool find_array(const struct tglr_uniform *items, GLuint index, struct array *array) {
    if (!index || !tglr_uniform_is_in_block(&items[index]))
        return false;
    const char *name = items[index].name, *before = items[index - 1].name;
    size_t same = 0;
    while (name[same] && name[same] == before[same])
        same++;
    if (!same || strncmp(name + same - 1, "[1]", 3) != 0 || strncmp(before + same, "0]", 2) != 0)
        return false;
    GLuint start = index - 1;
    while (start && !strncmp(items[start - 1].name, before, same + 2))
        start--;
    array->first = &items[start];
    array->start = start;
    array->members = index - start;
    array->subscript_at = (int)same;
    array->stride = items[index].values[TGLR_UNIFORM_OFFSET] - items[start].values[TGLR_UNIFORM_OFFSET];
    return true;
}

struct tglr_uniform_list tglr_uniform_list_read(GLuint program, GLuint count) {
    struct tglr_uniform *items = tgl_checked(calloc(count + 1, sizeof *items));
    for (GLuint index = 0; index < count; index++) {
        items[index] = ask(program, index);
        struct array array = {.program = program};
        if (!find_array(items, index, &array))
            continue;
        for (const GLuint end = array.start + array.members * count_elements(&array, count); index + 1 < end; index++)
            items[index + 1] = predict(&array, index + 1 - array.start);
    }
    return (struct tglr_uniform_list){items, count};
}

void tglr_uniform_list_release(struct tglr_uniform_list *list) {
    for (GLuint i = 0; i < list->count; i++)
        free(list->items[i].name);
    free(list->items);
}
