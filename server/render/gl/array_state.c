#include "server/render/gl/array_state.h"

/* A mask of so many bits, from that one on. */
static uint64_t bits(unsigned first, GLint count) {
    return ((UINT64_C(1) << TGL_MAX(count, 0)) - 1) << first;
}

uint64_t tglr_arrays_of_context(const struct tglr_context *context) {
    const uint64_t generic =
        bits(0, TGL_MIN(tglr_driver_integer(&context->driver, GL_MAX_VERTEX_ATTRIBS), TGL_GENERIC_ARRAYS));
    if (context->driver.is_core || (context->driver.is_es && context->driver.version >= 20))
        return generic;
    const GLenum units =
        tglr_driver_has(&context->driver, GL_MAX_TEXTURE_COORDS) ? GL_MAX_TEXTURE_COORDS : GL_MAX_TEXTURE_UNITS;
    /* Vertex, normal and colour; then ES 1 has point sizes, and desktop GL secondary colour, fog, index and edge
     * flag. */
    return generic | bits(TGL_ARRAY_VERTEX, 3) |
           bits(TGL_ARRAY_TEXTURE, TGL_MIN(tglr_driver_integer(&context->driver, units), TGL_TEXTURE_ARRAYS)) |
           (context->driver.is_es ? bits(TGL_ARRAY_POINT_SIZE, 1) : bits(TGL_ARRAY_SECONDARY_COLOR, 4));
}

GLint tglr_array_select(struct tglr_context *context, unsigned array) {
    if (array < TGL_ARRAY_TEXTURE)
        return 0;
    const GLint before = tglr_driver_integer(&context->driver, GL_CLIENT_ACTIVE_TEXTURE);
    tglr_gl.ClientActiveTexture(GL_TEXTURE0 + array - TGL_ARRAY_TEXTURE);
    return before;
}

void tglr_array_unselect(GLint unit) {
    if (unit > 0)
        tglr_gl.ClientActiveTexture((GLenum)unit);
}

static GLint attribute_state(unsigned array, GLenum pname) {
    GLint value = 0;
    tglr_gl.GetVertexAttribiv(array, pname, &value);
    return value;
}

/* The constant stands for a property that this array does not have, such as the size of a normal. */
static GLint fixed_state(GLenum pname, GLint constant) {
    if (pname)
        tglr_gl.GetIntegerv(pname, &constant);
    return constant;
}

static bool lacks_buffer(unsigned array) {
    if (array < TGL_GENERIC_ARRAYS)
        return attribute_state(array, GL_VERTEX_ATTRIB_ARRAY_ENABLED) &&
               !attribute_state(array, GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING);
    const struct tgl_array_names *names = tgl_fixed_array_names(array);
    return tglr_gl.IsEnabled(names->capability) && !fixed_state(names->buffer, 0);
}

uint64_t tglr_arrays_without_buffer(struct tglr_context *context, uint64_t candidates) {
    uint64_t found = 0;
    for (; candidates; candidates &= candidates - 1) {
        const unsigned array = (unsigned)__builtin_ctzll(candidates);
        const GLint unit = tglr_array_select(context, array);
        found |= (uint64_t)lacks_buffer(array) << array;
        tglr_array_unselect(unit);
    }
    return found;
}

GLuint tglr_array_buffer(struct tglr_context *context, unsigned array) {
    GLint name;
    if (array >= TGL_GENERIC_ARRAYS) {
        const GLint unit = tglr_array_select(context, array);
        name = fixed_state(tgl_fixed_array_names(array)->buffer, 0);
        tglr_array_unselect(unit);
    } else {
        /* Where bindings cannot be asked about, each attribute has the one of its own number. */
        name = attribute_state(array, GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING);
        if (tglr_driver_has(&context->driver, GL_MAX_VERTEX_ATTRIB_BINDINGS))
            tglr_gl.GetIntegeri_v(GL_VERTEX_BINDING_BUFFER, array, &name);
    }
    return (GLuint)name;
}

static bool describe_attribute(struct tglr_context *context, unsigned array, struct tglr_array_format *format) {
    format->size = attribute_state(array, GL_VERTEX_ATTRIB_ARRAY_SIZE);
    format->type = attribute_state(array, GL_VERTEX_ATTRIB_ARRAY_TYPE);
    format->stride = attribute_state(array, GL_VERTEX_ATTRIB_ARRAY_STRIDE);
    format->normalized = attribute_state(array, GL_VERTEX_ATTRIB_ARRAY_NORMALIZED);
    /* Where one of these does not exist, asking fails and leaves 0. */
    format->is_integer = attribute_state(array, GL_VERTEX_ATTRIB_ARRAY_INTEGER);
    format->divisor = (uint32_t)attribute_state(array, GL_VERTEX_ATTRIB_ARRAY_DIVISOR);
    format->is_long = format->type == GL_DOUBLE && attribute_state(array, GL_VERTEX_ATTRIB_ARRAY_LONG);
    /* Setting a pointer would tie the attribute to the binding of its own number again. */
    return !tglr_driver_has(&context->driver, GL_MAX_VERTEX_ATTRIB_BINDINGS) ||
           attribute_state(array, GL_VERTEX_ATTRIB_BINDING) == (GLint)array;
}

bool tglr_array_describe(struct tglr_context *context, unsigned array, struct tglr_array_format *format) {
    *format = (struct tglr_array_format){0};
    if (array >= TGL_GENERIC_ARRAYS) {
        const struct tgl_array_names *names = tgl_fixed_array_names(array);
        format->size = fixed_state(names->size, array == TGL_ARRAY_NORMAL ? 3 : 1);
        format->type = fixed_state(names->type, GL_UNSIGNED_BYTE);
        format->stride = fixed_state(names->stride, 0);
    } else if (!describe_attribute(context, array, format)) {
        return false;
    }
    format->element_size = tgl_vertex_size(format->size, (GLenum)format->type);
    format->step = format->stride ? (uint32_t)format->stride : format->element_size;
    return format->element_size && format->stride >= 0;
}

const void *tglr_array_pointer(unsigned array) {
    void *pointer = NULL;
    if (array < TGL_GENERIC_ARRAYS)
        tglr_gl.GetVertexAttribPointerv(array, GL_VERTEX_ATTRIB_ARRAY_POINTER, &pointer);
    else
        tglr_gl.GetPointerv(tgl_fixed_array_names(array)->pointer, &pointer);
    return pointer;
}

void tglr_array_set_pointer(unsigned array, const struct tglr_array_format *format, const void *pointer) {
    const GLint size = format->size, stride = format->stride;
    const GLenum type = (GLenum)format->type;
    switch (array) {
    case TGL_ARRAY_VERTEX: tglr_gl.VertexPointer(size, type, stride, pointer); return;
    case TGL_ARRAY_NORMAL: tglr_gl.NormalPointer(type, stride, pointer); return;
    case TGL_ARRAY_COLOR: tglr_gl.ColorPointer(size, type, stride, pointer); return;
    case TGL_ARRAY_SECONDARY_COLOR: tglr_gl.SecondaryColorPointer(size, type, stride, pointer); return;
    case TGL_ARRAY_FOG: tglr_gl.FogCoordPointer(type, stride, pointer); return;
    case TGL_ARRAY_INDEX: tglr_gl.IndexPointer(type, stride, pointer); return;
    case TGL_ARRAY_EDGE_FLAG: tglr_gl.EdgeFlagPointer(stride, pointer); return;
    case TGL_ARRAY_POINT_SIZE: tglr_gl.PointSizePointerOES(type, stride, pointer); return;
    default: break;
    }
    if (array >= TGL_ARRAY_TEXTURE)
        tglr_gl.TexCoordPointer(size, type, stride, pointer);
    else if (format->is_integer || format->is_long)
        (format->is_long ? tglr_gl.VertexAttribLPointer : tglr_gl.VertexAttribIPointer)(array, size, type, stride,
                                                                                        pointer);
    else
        tglr_gl.VertexAttribPointer(array, size, type, (GLboolean)format->normalized, stride, pointer);
}

void tglr_array_switch(unsigned array, bool enabled) {
    if (array < TGL_GENERIC_ARRAYS)
        (enabled ? tglr_gl.EnableVertexAttribArray : tglr_gl.DisableVertexAttribArray)(array);
    else
        (enabled ? tglr_gl.EnableClientState : tglr_gl.DisableClientState)(tgl_fixed_array_names(array)->capability);
}
