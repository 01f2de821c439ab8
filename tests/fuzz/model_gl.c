#include "tests/fuzz/model_driver.h"

#include <string.h>

#include "common/gl/pnames.h"
#include "common/gl/sizes.h"
#include "common/util.h"

enum { ATTRIBUTES = 4, MAPPING_SIZE = 64, MOST_WORK = 4096 };

static struct model {
    GLint values[UINT16_MAX + 1];
    struct attribute {
        GLint enabled, size, type, stride, buffer;
        const uint8_t *pointer;
    } attributes[ATTRIBUTES];
    GLuint last_name;
    uint8_t *mapping;
} model;

static volatile uint8_t sink;

void tgl_model_driver_reset(void) {
    free(model.mapping);
    memset(&model, 0, sizeof model);
    model.mapping = malloc(MAPPING_SIZE);
    model.values[GL_PACK_ALIGNMENT] = model.values[GL_UNPACK_ALIGNMENT] = 4;
    model.values[GL_MAX_VERTEX_ATTRIBS] = ATTRIBUTES;
    model.values[GL_MAX_ATTRIB_STACK_DEPTH] = 16;
    model.values[GL_MAX_RENDERBUFFER_SIZE] = 64;
    model.values[GL_BUFFER_MAP_LENGTH] = MAPPING_SIZE;
    model.values[GL_BUFFER_ACCESS_FLAGS] = GL_MAP_WRITE_BIT;
    model.values[GL_RENDER_MODE] = GL_RENDER;
}

static void read_ends(const void *start, uint64_t offset, uint64_t size) {
    if (start && size)
        sink = ((const uint8_t *)start)[offset] + ((const uint8_t *)start)[offset + size - 1];
}

static const GLubyte *get_string(GLenum name) {
    return (const GLubyte *)(name == GL_VERSION ? "4.5" : "GL_ARB_timer_query");
}

static void get_integer(GLenum pname, GLint *value) {
    *value = model.values[pname & UINT16_MAX];
}

static void get_buffer_integer(TGL_UNUSED GLenum target, GLenum pname, GLint *value) {
    get_integer(pname, value);
}

static void get_mapping(TGL_UNUSED GLenum target, TGL_UNUSED GLenum pname, void **pointer) {
    *pointer = model.mapping;
}

static GLboolean is_object(GLuint name) {
    return name % 2;
}

static void generate(GLsizei count, GLuint *names) {
    for (GLsizei i = 0; names && i < count; i++)
        names[i] = ++model.last_name;
}

static void pixel_store(GLenum pname, GLint value) {
    if (pname >= GL_UNPACK_ROW_LENGTH && pname <= GL_UNPACK_SKIP_PIXELS && value >= 0)
        model.values[pname] = value;
    if (pname >= GL_PACK_ROW_LENGTH && pname <= GL_PACK_SKIP_PIXELS && value >= 0)
        model.values[pname] = value;
}

static void bind_buffer(GLenum target, GLuint name) {
    const int index = tgl_buffer_target_index(target);
    if (index >= 0)
        model.values[tgl_buffer_targets[index].binding] = (GLint)(name % 4);
}

static void buffer_data(TGL_UNUSED GLenum target, GLsizeiptr size, const void *data, TGL_UNUSED GLenum usage) {
    read_ends(data, 0, tgl_bytes(size, 1));
}

static void uniform_vectors(TGL_UNUSED GLint location, GLsizei count, const GLfloat *values) {
    read_ends(values, 0, tgl_bytes(count, 16));
}

static void shader_source(TGL_UNUSED GLuint shader, GLsizei count, const GLchar *const *texts, const GLint *lengths) {
    for (GLsizei i = 0; texts && i < count; i++)
        read_ends(texts[i], 0, (uint64_t)lengths[i] + 1);
}

static void get_log(TGL_UNUSED GLuint object, GLsizei capacity, GLsizei *length, GLchar *log) {
    if (log && capacity > 0)
        log[capacity - 1] = '\0';
    if (length)
        *length = capacity;
}

/* The three modes are in a row, from the row length on. */
static uint64_t last_pixel(GLenum row_length, GLsizei width, GLsizei height) {
    const GLint *modes = &model.values[row_length];
    return 4 * ((uint64_t)(modes[0] ? modes[0] : width) * ((uint64_t)modes[1] + (uint64_t)height - 1) +
                (uint64_t)modes[2] + (uint64_t)width - 1);
}

static void draw_pixels(GLsizei width, GLsizei height, GLenum format, GLenum type, const void *pixels) {
    if (width > 0 && height > 0 && format == GL_RGBA && type == GL_UNSIGNED_BYTE &&
        !model.values[GL_PIXEL_UNPACK_BUFFER_BINDING])
        read_ends(pixels, last_pixel(GL_UNPACK_ROW_LENGTH, width, height), 4);
}

static void read_pixels(TGL_UNUSED GLint x, TGL_UNUSED GLint y, GLsizei width, GLsizei height, GLenum format,
                        GLenum type, void *pixels) {
    if (width > 0 && height > 0 && format == GL_RGBA && type == GL_UNSIGNED_BYTE &&
        !model.values[GL_PIXEL_PACK_BUFFER_BINDING])
        memset((uint8_t *)pixels + last_pixel(GL_PACK_ROW_LENGTH, width, height), 1, 4);
}

static void enable_attribute(GLuint index) {
    if (index < ATTRIBUTES)
        model.attributes[index].enabled = true;
}

static void disable_attribute(GLuint index) {
    if (index < ATTRIBUTES)
        model.attributes[index].enabled = false;
}

static void point_attribute(GLuint index, GLint size, GLenum type, TGL_UNUSED GLboolean normalized, GLsizei stride,
                            const void *pointer) {
    if (index < ATTRIBUTES && tgl_vertex_size(size, type) && stride >= 0)
        model.attributes[index] = (struct attribute){model.attributes[index].enabled,       size,   (GLint)type, stride,
                                                     model.values[GL_ARRAY_BUFFER_BINDING], pointer};
}

static void delete_buffers(GLsizei count, const GLuint *names) {
    for (GLsizei i = 0; names && i < TGL_MIN(count, MOST_WORK); i++)
        for (int index = 0; index < ATTRIBUTES; index++)
            if ((GLuint)model.attributes[index].buffer == names[i])
                model.attributes[index].buffer = 0;
}

static void get_attribute(GLuint index, GLenum pname, GLint *value) {
    const struct attribute *attribute = &model.attributes[index % ATTRIBUTES];
    switch (pname) {
    case GL_VERTEX_ATTRIB_ARRAY_ENABLED: *value = attribute->enabled; break;
    case GL_VERTEX_ATTRIB_ARRAY_SIZE: *value = attribute->size; break;
    case GL_VERTEX_ATTRIB_ARRAY_TYPE: *value = attribute->type; break;
    case GL_VERTEX_ATTRIB_ARRAY_STRIDE: *value = attribute->stride; break;
    case GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING: *value = attribute->buffer; break;
    case GL_VERTEX_ATTRIB_BINDING: *value = (GLint)index; break;
    default: *value = 0;
    }
}

static void fetch_vertex(GLuint vertex) {
    for (int index = 0; index < ATTRIBUTES; index++) {
        const struct attribute *attribute = &model.attributes[index];
        const uint64_t size = tgl_vertex_size(attribute->size, (GLenum)attribute->type);
        const uintptr_t place =
            (uintptr_t)attribute->pointer + vertex * (attribute->stride ? (uint64_t)attribute->stride : size);
        if (attribute->enabled && !attribute->buffer)
            sink = *(const uint8_t *)place + *(const uint8_t *)(place + size - 1);
    }
}

static void draw_arrays(TGL_UNUSED GLenum mode, GLint first, GLsizei count) {
    if (first < 0 || count <= 0)
        return;
    fetch_vertex((GLuint)first);
    fetch_vertex((GLuint)first + (GLuint)count - 1);
}

static void draw_elements(TGL_UNUSED GLenum mode, GLsizei count, GLenum type, const void *indices) {
    const size_t size = model.values[GL_ELEMENT_ARRAY_BUFFER_BINDING] ? 0 : tgl_index_size(type);
    for (GLsizei i = 0; size && i < TGL_MIN(count, MOST_WORK); i++) {
        GLuint index = 0;
        memcpy(&index, (const uint8_t *)indices + (size_t)i * size, size);
        fetch_vertex(index);
    }
}

static void get_buffer_data(TGL_UNUSED GLenum target, TGL_UNUSED GLintptr offset, GLsizeiptr size, void *data) {
    memset(data, 0, tgl_bytes(size, 1));
}

void (*tgl_model_function(const char *name))(void) {
    static const struct {
        const char *name;
        void *function;
    } functions[] = {
        {"glArrayElement", fetch_vertex},
        {"glBindBuffer", bind_buffer},
        {"glBufferData", buffer_data},
        {"glDeleteBuffers", delete_buffers},
        {"glDisableVertexAttribArray", disable_attribute},
        {"glDrawArrays", draw_arrays},
        {"glDrawElements", draw_elements},
        {"glDrawPixels", draw_pixels},
        {"glEnableVertexAttribArray", enable_attribute},
        {"glGenBuffers", generate},
        {"glGenTextures", generate},
        {"glGetBufferParameteriv", get_buffer_integer},
        {"glGetBufferPointerv", get_mapping},
        {"glGetBufferSubData", get_buffer_data},
        {"glGetIntegerv", get_integer},
        {"glGetShaderInfoLog", get_log},
        {"glGetString", get_string},
        {"glGetVertexAttribiv", get_attribute},
        {"glIsBuffer", is_object},
        {"glIsProgram", is_object},
        {"glPixelStorei", pixel_store},
        {"glReadPixels", read_pixels},
        {"glShaderSource", shader_source},
        {"glUniform4fv", uniform_vectors},
        {"glVertexAttribPointer", point_attribute},
    };
    for (size_t i = 0; i < TGL_COUNT(functions); i++)
        if (!strcmp(name, functions[i].name))
            return (void (*)(void))functions[i].function;
    return NULL;
}
