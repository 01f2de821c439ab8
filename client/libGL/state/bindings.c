#include "client/libGL/state/bindings.h"

#include "client/libGL/context_state.h"

enum { MAX_UNITS = 1024 };

void tgl_bindings_init(struct tgl_context *ctx) {
    struct tgl_bindings *bindings = &ctx->bindings;
    const GLint units = tgl_state_integer(ctx, GL_MAX_TEXTURE_UNITS, 1);
    bindings->units =
        (GLuint)TGL_MIN(TGL_MAX(tgl_state_integer(ctx, GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS, units), 1), MAX_UNITS);
    bindings->textures = tgl_checked(calloc(bindings->units, sizeof *bindings->textures));
    for (int i = 0; i < TGL_BUFFER_TARGETS; i++)
        bindings->has_buffer_target[i] = tgl_state_exists(ctx, tgl_buffer_targets[i].binding);
}

void tgl_bindings_release(struct tgl_bindings *bindings) {
    free(bindings->textures);
}

static GLuint *buffer_binding(struct tgl_context *ctx, int index) {
    if (index < 0 || !ctx->bindings.has_buffer_target[index])
        return NULL;
    const bool in_array = tgl_buffer_targets[index].target == GL_ELEMENT_ARRAY_BUFFER;
    return in_array ? &ctx->arrays.bound->element_buffer : &ctx->bindings.buffers[index];
}

/* NULL if the active unit is not known. */
static GLuint *texture_binding(struct tgl_context *ctx, int index) {
    struct tgl_bindings *bindings = &ctx->bindings;
    GLint active;
    if (!tgl_state_peek(ctx, GL_ACTIVE_TEXTURE, &active) || (GLuint)active - GL_TEXTURE0 >= bindings->units)
        return NULL;
    const GLuint unit = (GLuint)active - GL_TEXTURE0;
    for (; bindings->units_used <= unit; bindings->units_used++)
        memset(bindings->textures[bindings->units_used], bindings->unused_units_unknown ? 0xFF : 0,
               sizeof *bindings->textures);
    return &bindings->textures[unit][index];
}

enum tgl_binding_answer tgl_binding_peek(struct tgl_context *ctx, GLenum pname, GLuint *name) {
    const int buffer = tgl_buffer_binding_index(pname), texture = tgl_texture_binding_index(pname);
    if (buffer < 0 && texture < 0)
        return TGL_NO_BINDING;
    const GLuint *binding = buffer >= 0 ? buffer_binding(ctx, buffer) : texture_binding(ctx, texture);
    *name = binding ? *binding : TGL_UNKNOWN_NAME;
    return *name == TGL_UNKNOWN_NAME ? TGL_BINDING_UNKNOWN : TGL_BINDING_KNOWN;
}

void tgl_binding_learn(struct tgl_context *ctx, GLenum pname, GLuint name) {
    const int texture = tgl_texture_binding_index(pname);
    GLuint *binding =
        texture >= 0 ? texture_binding(ctx, texture) : buffer_binding(ctx, tgl_buffer_binding_index(pname));
    if (binding)
        *binding = name;
}

GLuint tgl_buffer_bound(struct tgl_context *ctx, GLenum target) {
    const int index = tgl_buffer_target_index(target);
    GLuint *binding = buffer_binding(ctx, index);
    if (TGL_UNLIKELY(binding && *binding == TGL_UNKNOWN_NAME) && !ctx->in_primitive)
        tgl_send_GetIntegerv(ctx, tgl_buffer_targets[index].binding, (GLint *)binding);
    return binding ? *binding : 0;
}

void tgl_buffer_bind(struct tgl_context *ctx, GLenum target, GLuint buffer) {
    GLuint *binding = buffer_binding(ctx, tgl_buffer_target_index(target));
    if (!binding)
        return;
    *binding = !ctx->is_core || tgl_name_is_chosen(ctx, TGL_BUFFER, buffer) ? buffer : TGL_UNKNOWN_NAME;
    tgl_buffers_attach(ctx, target, 1, &buffer);
}

static bool is_valid_range(struct tgl_context *ctx, GLenum target, GLuint index, GLintptr offset, GLsizeiptr size) {
    GLenum count, alignment = GL_NONE;
    switch (target) {
    case GL_UNIFORM_BUFFER:
        count = GL_MAX_UNIFORM_BUFFER_BINDINGS;
        alignment = GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT;
        break;
    case GL_SHADER_STORAGE_BUFFER:
        count = GL_MAX_SHADER_STORAGE_BUFFER_BINDINGS;
        alignment = GL_SHADER_STORAGE_BUFFER_OFFSET_ALIGNMENT;
        break;
    case GL_ATOMIC_COUNTER_BUFFER: count = GL_MAX_ATOMIC_COUNTER_BUFFER_BINDINGS; break;
    case GL_TRANSFORM_FEEDBACK_BUFFER:
        if (ctx->active_feedbacks || size % 4)
            return false;
        count = GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS;
        break;
    default: return false;
    }
    return index < (GLuint)tgl_state_integer(ctx, count, 0) && offset >= 0 && size > 0 &&
           offset % TGL_MAX(tgl_state_integer(ctx, alignment, 4), 1) == 0;
}

void tgl_buffer_bind_indexed(struct tgl_context *ctx, GLenum target, GLuint index, GLuint buffer, GLintptr offset,
                             GLsizeiptr size) {
    tgl_buffer_bind(ctx, target, buffer);
    if (!is_valid_range(ctx, target, index, offset, size))
        tgl_binding_learn(ctx, tgl_buffer_targets[TGL_MAX(tgl_buffer_target_index(target), 0)].binding,
                          TGL_UNKNOWN_NAME);
}

void tgl_buffer_unbind_everywhere(struct tgl_context *ctx, GLuint buffer) {
    for (int i = 0; i < TGL_BUFFER_TARGETS; i++) {
        GLuint *binding = buffer_binding(ctx, i);
        if (binding && *binding == buffer)
            *binding = 0;
    }
    tgl_arrays_drop_buffer(ctx, buffer);
}

void tgl_textures_forget_bindings(struct tgl_context *ctx) {
    if (!tgl_list_executes(ctx, TGL_STATE_TEXTURES))
        return;
    ctx->mirror.touched |= TGL_STATE_TEXTURES;
    ctx->bindings.units_used = 0;
    ctx->bindings.unused_units_unknown = true;
}

void tgl_texture_bind(struct tgl_context *ctx, GLenum target, GLuint texture) {
    const int index = tgl_texture_target_index(target);
    const bool exists = index >= 0 && tgl_state_exists(ctx, tgl_texture_targets[index].binding);
    const bool executes = tgl_list_executes(ctx, TGL_STATE_TEXTURES);
    const bool fits = !texture || tgl_texture_adopt_target(ctx, texture, exists && executes ? index : -1);
    if (!exists || !executes)
        return;
    ctx->mirror.touched |= TGL_STATE_TEXTURES;
    GLuint *binding = texture_binding(ctx, index);
    if (binding)
        *binding = fits ? texture : TGL_UNKNOWN_NAME;
    else
        tgl_textures_forget_bindings(ctx);
}

void tgl_textures_created(struct tgl_context *ctx, GLsizei count, const GLuint *textures) {
    for (GLsizei i = 0; textures && i < count; i++)
        if (textures[i])
            tgl_texture_adopt_target(ctx, textures[i], -1);
}

void tgl_textures_delete(struct tgl_context *ctx, GLsizei count, const GLuint *textures) {
    for (GLsizei i = 0; textures && i < count; i++)
        for (GLuint unit = 0; unit < ctx->bindings.units_used; unit++)
            for (int target = 0; target < TGL_TEXTURE_TARGETS; target++)
                if (ctx->bindings.textures[unit][target] == textures[i])
                    ctx->bindings.textures[unit][target] = 0;
    tgl_names_delete(ctx, TGL_TEXTURE, count, textures);
}

static void bind_object(struct tgl_context *ctx, GLenum pname, enum tgl_class class, GLuint name) {
    if (tgl_name_is_chosen(ctx, class, name))
        tgl_state_store(ctx, pname, &(GLint){(GLint)name});
    else
        tgl_state_drop(ctx, pname);
}

static void unbind_deleted(struct tgl_context *ctx, GLenum pname, GLsizei count, const GLuint *names) {
    GLint bound;
    for (GLsizei i = 0; names && i < count; i++)
        if (tgl_state_peek(ctx, pname, &bound) && (GLuint)bound == names[i])
            tgl_state_store(ctx, pname, &(GLint){0});
}

void tgl_framebuffer_bind(struct tgl_context *ctx, GLenum target, GLuint framebuffer) {
    if (target == GL_FRAMEBUFFER ||
        (target == GL_DRAW_FRAMEBUFFER && tgl_state_exists(ctx, GL_READ_FRAMEBUFFER_BINDING)))
        bind_object(ctx, GL_DRAW_FRAMEBUFFER_BINDING, TGL_FRAMEBUFFER, framebuffer);
    if (target == GL_FRAMEBUFFER || target == GL_READ_FRAMEBUFFER)
        bind_object(ctx, GL_READ_FRAMEBUFFER_BINDING, TGL_FRAMEBUFFER, framebuffer);
}

void tgl_framebuffers_delete(struct tgl_context *ctx, GLsizei count, const GLuint *framebuffers) {
    unbind_deleted(ctx, GL_DRAW_FRAMEBUFFER_BINDING, count, framebuffers);
    unbind_deleted(ctx, GL_READ_FRAMEBUFFER_BINDING, count, framebuffers);
    tgl_names_delete(ctx, TGL_FRAMEBUFFER, count, framebuffers);
}

void tgl_renderbuffer_bind(struct tgl_context *ctx, GLenum target, GLuint renderbuffer) {
    if (target == GL_RENDERBUFFER)
        bind_object(ctx, GL_RENDERBUFFER_BINDING, TGL_RENDERBUFFER, renderbuffer);
}

void tgl_renderbuffers_delete(struct tgl_context *ctx, GLsizei count, const GLuint *renderbuffers) {
    unbind_deleted(ctx, GL_RENDERBUFFER_BINDING, count, renderbuffers);
    tgl_names_delete(ctx, TGL_RENDERBUFFER, count, renderbuffers);
}
