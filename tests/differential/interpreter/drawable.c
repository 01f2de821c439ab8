#include "tests/differential/interpreter/drawable.h"

#include "common/util.h"
#include "tests/differential/interpreter/memory.h"
#include "tests/support/checks.h"

#include <string.h>

enum { GENERIC_ARRAYS = 16, TEXTURE_COORDINATE_SETS = 8, MAX_DELETIONS = 4096 };
/* Draws use at most five vertices, which then lie within the buffer. */
enum { MAX_STRIDE = 32, MIN_BUFFER_SIZE = 256 };

#define UNTYPED_ARRAY(name)                                                                                            \
    GL_##name##_ARRAY, GL_##name##_ARRAY_BUFFER_BINDING, GL_##name##_ARRAY_POINTER, GL_##name##_ARRAY_STRIDE
#define FIXED_ARRAY(name)                                                                                              \
    { UNTYPED_ARRAY(name), GL_##name##_ARRAY_TYPE }
static const struct fixed_array {
    GLenum enabled, binding, pointer, stride, type;
} texture_coordinates = FIXED_ARRAY(TEXTURE_COORD), fixed_arrays[] = {FIXED_ARRAY(VERTEX),
                                                                      FIXED_ARRAY(NORMAL),
                                                                      FIXED_ARRAY(COLOR),
                                                                      FIXED_ARRAY(INDEX),
                                                                      FIXED_ARRAY(FOG_COORD),
                                                                      FIXED_ARRAY(SECONDARY_COLOR),
                                                                      {UNTYPED_ARRAY(EDGE_FLAG), GL_NONE}};

static GLint integer(GLenum pname) {
    GLint value = 0;
    glGetIntegerv(pname, &value);
    return value;
}

/* Drawing from a mapped buffer is undefined, unless the mapping is persistent. */
static bool is_sound(GLuint buffer) {
    GLint access = 0, size = 0;
    glGetNamedBufferParameteriv(buffer, GL_BUFFER_SIZE, &size);
    glGetNamedBufferParameteriv(buffer, GL_BUFFER_ACCESS_FLAGS, &access);
    return size >= MIN_BUFFER_SIZE && (!access || access & GL_MAP_PERSISTENT_BIT);
}

/* A deleted buffer cannot be asked, so it counts as what it was at its deletion. */
static struct deletion {
    GLuint buffer;
    bool was_sound;
} deletions[MAX_DELETIONS];
static size_t deletion_count;

static bool was_unsound(GLuint buffer) {
    for (size_t i = deletion_count; i-- > 0;)
        if (deletions[i].buffer == buffer)
            return !deletions[i].was_sound;
    return false;
}

void tgl_buffers_note_deletion(GLsizei count, const GLuint *buffers) {
    const char *version = (const char *)glGetString(GL_VERSION);
    for (GLsizei i = 0; version && !strstr(version, "OpenGL ES") && i < count; i++) {
        CHECK(deletion_count < MAX_DELETIONS);
        if (glIsBuffer(buffers[i]))
            deletions[deletion_count++] = (struct deletion){buffers[i], is_sound(buffers[i])};
    }
}

/* A pointer must be into the pool exactly if there is no buffer. ES cannot ask a buffer by its name. */
static bool is_readable(enum tgl_test_api api, GLint buffer, const void *pointer, GLint stride) {
    if (stride < 0 || stride > MAX_STRIDE)
        return false;
    const bool is_in_pool = (uintptr_t)pointer - (uintptr_t)tgl_pool < TGL_POOL_SIZE;
    if (!buffer || is_in_pool)
        return !buffer && is_in_pool;
    if (api == TGL_ES1 || api == TGL_ES2)
        return true;
    return glIsBuffer((GLuint)buffer) ? is_sound((GLuint)buffer) : !was_unsound((GLuint)buffer);
}

/* When Mesa 22 compiles a draw, it takes this type for GL_DOUBLE, and so reads past the array. */
static bool is_misread(GLint type) {
    return type == GL_INT_2_10_10_10_REV && integer(GL_LIST_MODE);
}

static bool fixed_array_is_readable(enum tgl_test_api api, const struct fixed_array *array) {
    void *pointer = NULL;
    glGetPointerv(array->pointer, &pointer);
    return !glIsEnabled(array->enabled) || (!is_misread(integer(array->type)) &&
                                            is_readable(api, integer(array->binding), pointer, integer(array->stride)));
}

static bool fixed_arrays_are_readable(enum tgl_test_api api) {
    bool readable = true;
    for (size_t i = 0; i < TGL_COUNT(fixed_arrays); i++)
        readable &= fixed_array_is_readable(api, &fixed_arrays[i]);
    const GLenum active = (GLenum)integer(GL_CLIENT_ACTIVE_TEXTURE);
    for (GLenum set = 0; set < TEXTURE_COORDINATE_SETS; set++) {
        glClientActiveTexture(GL_TEXTURE0 + set);
        readable &= fixed_array_is_readable(api, &texture_coordinates);
    }
    glClientActiveTexture(active);
    return readable;
}

static bool generic_array_is_readable(enum tgl_test_api api, GLuint index) {
    GLint enabled = 0, buffer = 0, binding = 0, offset = 0, stride = 0, type = 0;
    GLint64 binding_offset = 0;
    void *pointer = NULL;
    glGetVertexAttribiv(index, GL_VERTEX_ATTRIB_ARRAY_ENABLED, &enabled);
    glGetVertexAttribiv(index, GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING, &buffer);
    glGetVertexAttribiv(index, GL_VERTEX_ATTRIB_BINDING, &binding);
    glGetVertexAttribiv(index, GL_VERTEX_ATTRIB_RELATIVE_OFFSET, &offset);
    glGetVertexAttribiv(index, GL_VERTEX_ATTRIB_ARRAY_STRIDE, &stride);
    glGetVertexAttribiv(index, GL_VERTEX_ATTRIB_ARRAY_TYPE, &type);
    glGetInteger64i_v(GL_VERTEX_BINDING_OFFSET, index, &binding_offset);
    glGetVertexAttribPointerv(index, GL_VERTEX_ATTRIB_ARRAY_POINTER, &pointer);
    /* An array in the app's memory is defined only as glVertexAttribPointer left it. */
    const bool is_untouched = binding == (GLint)index && !offset && binding_offset == (GLint64)(uintptr_t)pointer;
    return !enabled || ((buffer || is_untouched) && !is_misread(type) && is_readable(api, buffer, pointer, stride));
}

bool tgl_arrays_are_readable(enum tgl_test_api api) {
    /* Between glBegin and glEnd no query is answered. */
    if (!integer(GL_MAX_TEXTURE_SIZE))
        return false;
    for (GLuint index = 0; api != TGL_ES1 && index < GENERIC_ARRAYS; index++)
        if (!generic_array_is_readable(api, index))
            return false;
    return (api != TGL_COMPAT && api != TGL_ES1) || fixed_arrays_are_readable(api);
}
