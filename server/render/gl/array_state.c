#include "server/render/gl/array_state.h"

#include "server/render/session.h"

static uint64_t bits(unsigned first, GLint count) {
    return ((UINT64_C(1) << TGL_MAX(count, 0)) - 1) << first;
}

uint64_t tgl_arrays_of_context(const struct tgl_render_context *context) {
    const uint64_t generic = bits(0, TGL_MIN(tgl_context_integer(context, GL_MAX_VERTEX_ATTRIBS), TGL_GENERIC_ARRAYS));
    if (context->is_core || (context->is_es && context->version >= 20))
        return generic;
    const GLenum units = tgl_context_has(context, GL_MAX_TEXTURE_COORDS) ? GL_MAX_TEXTURE_COORDS : GL_MAX_TEXTURE_UNITS;
    return generic | bits(TGL_ARRAY_VERTEX, 3) |
           bits(TGL_ARRAY_TEXTURE, TGL_MIN(tgl_context_integer(context, units), TGL_TEXTURE_ARRAYS)) |
           (context->is_es ? bits(TGL_ARRAY_POINT_SIZE, 1) : bits(TGL_ARRAY_SECONDARY_COLOR, 4));
}

GLint tgl_array_select(struct tgl_render_context *context, unsigned array) {
    if (array < TGL_ARRAY_TEXTURE)
        return 0;
    const GLint before = tgl_context_integer(context, GL_CLIENT_ACTIVE_TEXTURE);
    tgl_gl.ClientActiveTexture(GL_TEXTURE0 + array - TGL_ARRAY_TEXTURE);
    return before;
}

void tgl_array_unselect(GLint unit) {
    if (unit > 0)
        tgl_gl.ClientActiveTexture((GLenum)unit);
}

static GLint attribute_state(unsigned array, GLenum pname) {
    GLint value = 0;
    tgl_gl.GetVertexAttribiv(array, pname, &value);
    return value;
}

static GLint fixed_state(GLenum pname, GLint constant) {
    if (pname)
        tgl_gl.GetIntegerv(pname, &constant);
    return constant;
}

static bool lacks_buffer(unsigned array) {
    if (array < TGL_GENERIC_ARRAYS)
        return attribute_state(array, GL_VERTEX_ATTRIB_ARRAY_ENABLED) &&
               !attribute_state(array, GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING);
    const struct tgl_array_names *names = tgl_fixed_array_names(array);
    return tgl_gl.IsEnabled(names->capability) && !fixed_state(names->buffer, 0);
}

uint64_t tgl_arrays_without_buffer(struct tgl_render_context *context, uint64_t candidates) {
    uint64_t found = 0;
    for (; candidates; candidates &= candidates - 1) {
        const unsigned array = (unsigned)__builtin_ctzll(candidates);
        const GLint unit = tgl_array_select(context, array);
        found |= (uint64_t)lacks_buffer(array) << array;
        tgl_array_unselect(unit);
    }
    return found;
}

static bool describe_attribute(struct tgl_render_context *context, unsigned array, struct tgl_array_format *format) {
    format->size = attribute_state(array, GL_VERTEX_ATTRIB_ARRAY_SIZE);
    format->type = attribute_state(array, GL_VERTEX_ATTRIB_ARRAY_TYPE);
    format->stride = attribute_state(array, GL_VERTEX_ATTRIB_ARRAY_STRIDE);
    format->normalized = attribute_state(array, GL_VERTEX_ATTRIB_ARRAY_NORMALIZED);
    /* Where one of these does not exist, asking fails and leaves 0. */
    format->is_integer = attribute_state(array, GL_VERTEX_ATTRIB_ARRAY_INTEGER);
    format->divisor = (uint32_t)attribute_state(array, GL_VERTEX_ATTRIB_ARRAY_DIVISOR);
    format->is_long = format->type == GL_DOUBLE && attribute_state(array, GL_VERTEX_ATTRIB_ARRAY_LONG);
    return !tgl_context_has(context, GL_MAX_VERTEX_ATTRIB_BINDINGS) ||
           attribute_state(array, GL_VERTEX_ATTRIB_BINDING) == (GLint)array;
}

bool tgl_array_describe(struct tgl_render_context *context, unsigned array, struct tgl_array_format *format) {
    *format = (struct tgl_array_format){0};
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

void tgl_array_set_pointer(unsigned array, const struct tgl_array_format *format, const void *pointer) {
    const GLint size = format->size, stride = format->stride;
    const GLenum type = (GLenum)format->type;
    switch (array) {
    case TGL_ARRAY_VERTEX: tgl_gl.VertexPointer(size, type, stride, pointer); return;
    case TGL_ARRAY_NORMAL: tgl_gl.NormalPointer(type, stride, pointer); return;
    case TGL_ARRAY_COLOR: tgl_gl.ColorPointer(size, type, stride, pointer); return;
    case TGL_ARRAY_SECONDARY_COLOR: tgl_gl.SecondaryColorPointer(size, type, stride, pointer); return;
    case TGL_ARRAY_FOG: tgl_gl.FogCoordPointer(type, stride, pointer); return;
    case TGL_ARRAY_INDEX: tgl_gl.IndexPointer(type, stride, pointer); return;
    case TGL_ARRAY_EDGE_FLAG: tgl_gl.EdgeFlagPointer(stride, pointer); return;
    case TGL_ARRAY_POINT_SIZE: tgl_gl.PointSizePointerOES(type, stride, pointer); return;
    default: break;
    }
    if (array >= TGL_ARRAY_TEXTURE)
        tgl_gl.TexCoordPointer(size, type, stride, pointer);
    else if (format->is_integer || format->is_long)
        (format->is_long ? tgl_gl.VertexAttribLPointer : tgl_gl.VertexAttribIPointer)(array, size, type, stride,
                                                                                      pointer);
    else
        tgl_gl.VertexAttribPointer(array, size, type, (GLboolean)format->normalized, stride, pointer);
}

void tgl_array_switch(unsigned array, bool enabled) {
    if (array < TGL_GENERIC_ARRAYS)
        (enabled ? tgl_gl.EnableVertexAttribArray : tgl_gl.DisableVertexAttribArray)(array);
    else
        (enabled ? tgl_gl.EnableClientState : tgl_gl.DisableClientState)(tgl_fixed_array_names(array)->capability);
}
