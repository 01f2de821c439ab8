#include "client/libGL/gl/program_queries.h"

#include "client/libGL/gl/vertex_array.h"
#include "client/libGL/state/audit.h"
#include "client/libGL/state/errors.h"

static const Tgl__Reflection *reflection_of(struct tgl_program *program, bool may_wait) {
    const char *function = program && program->kind == GL_SHADER ? "glCompileShader" : "glLinkProgram";
    return program ? tgl_reflection_get(&program->reflection, may_wait ? function : NULL) : NULL;
}

static bool is_single_column(GLenum type) {
    return !(type >= GL_FLOAT_MAT2 && type <= GL_FLOAT_MAT4) && !(type >= GL_FLOAT_MAT2x3 && type <= GL_FLOAT_MAT4x3) &&
           !(type >= GL_DOUBLE_MAT2 && type <= GL_DOUBLE_MAT4x3);
}

struct tgl_attribute_use tgl_program_attribute_use(struct tgl_context *ctx) {
    const uint64_t position = UINT64_C(1) << TGL_ARRAY_VERTEX;
    struct tgl_attribute_use use = {UINT64_MAX, 0};
    const struct tgl_binding *current = &ctx->bindings->program;
    if (ctx->list_mode || current->is_unknown)
        return use;
    if (!current->object && !(ctx->arrays->bound->enabled & 1))
        use.certain = position;
    tgl_group_lock(ctx);
    struct tgl_program *program = current->object;
    const Tgl__Reflection *reflection = reflection_of(program, false);
    if (reflection && tgl_reflection_says_linked(&program->reflection) && reflection->n_attributes) {
        use.possible = UINT64_MAX << TGL_GENERIC_ARRAYS | 1; /* Array 0 may stand for the position. */
        for (size_t i = 0; i < reflection->n_attributes; i++) {
            const Tgl__Variable *attribute = reflection->attributes[i];
            for (size_t element = 0; element < attribute->n_locations; element++) {
                const uint32_t location = (uint32_t)attribute->locations[element];
                if (location < TGL_GENERIC_ARRAYS) {
                    use.possible |= (is_single_column(attribute->type) ? UINT64_C(1) : UINT64_C(15)) << location;
                    use.certain |= (uint64_t)(attribute->n_locations == 1) << location;
                }
            }
        }
    }
    tgl_group_unlock(ctx);
    return use;
}

static bool unlock_with(struct tgl_context *ctx, bool answered) {
    tgl_group_unlock(ctx);
    return answered;
}

static bool give_values(const Tgl__Parameter *parameter, GLint *values) {
    if (parameter && parameter->n_values)
        memcpy(values, parameter->values, parameter->n_values * sizeof *values);
    return parameter;
}

static void give_text(ProtobufCBinaryData bytes, GLsizei capacity, GLsizei *length, GLchar *text) {
    const size_t size = capacity > 0 ? TGL_MIN(bytes.len, (size_t)capacity - 1) : 0;
    if (text && size)
        memcpy(text, bytes.data, size);
    if (text && capacity > 0)
        text[size] = '\0';
    if (length)
        *length = (GLsizei)size;
}

static bool is_about_varyings(GLenum pname) {
    return pname == GL_TRANSFORM_FEEDBACK_VARYINGS || pname == GL_TRANSFORM_FEEDBACK_VARYING_MAX_LENGTH ||
           pname == GL_TRANSFORM_FEEDBACK_BUFFER_MODE;
}

bool tgl_reflected_parameter(struct tgl_context *ctx, GLuint name, GLenum kind, GLenum pname, GLint *values) {
    tgl_group_lock(ctx);
    struct tgl_program *program = tgl_program_find_live(ctx, name, kind);
    if (!program || !values || (program->varyings_changed && is_about_varyings(pname)))
        return unlock_with(ctx, false);
    if (pname == GL_SHADER_SOURCE_LENGTH || pname == GL_ATTACHED_SHADERS) {
        /* GLES refuses a second shader of one type. */
        const bool is_sure =
            !program->is_opaque &&
            (program->kind == GL_SHADER ? pname == GL_SHADER_SOURCE_LENGTH && program->source_length >= 0
                                        : pname == GL_ATTACHED_SHADERS && !ctx->is_es);
        if (is_sure)
            *values = program->kind == GL_SHADER ? program->source_length : (GLint)program->attached_count;
        return unlock_with(ctx, is_sure);
    }
    /* A program is complete once its reflection has come, whatever the driver's threads are still doing. */
    if (pname == GL_COMPLETION_STATUS_KHR)
        tgl_audit_skip(ctx);
    if (pname == GL_DELETE_STATUS || (pname == GL_COMPLETION_STATUS_KHR && program->reflection.request.id)) {
        *values = pname == GL_DELETE_STATUS
                      ? program->object.is_deleted
                      : (reflection_of(program, false) || !program->reflection.request.id || tgl_context_is_lost(ctx));
        return unlock_with(ctx, true);
    }
    const Tgl__Reflection *reflection = reflection_of(program, true);
    return unlock_with(ctx, reflection && give_values(tgl_reflection_parameter(reflection->parameters,
                                                                               reflection->n_parameters, pname),
                                                      values));
}

bool tgl_reflected_log(struct tgl_context *ctx, GLuint name, GLenum kind, GLsizei capacity, GLsizei *length,
                       GLchar *log) {
    tgl_group_lock(ctx);
    struct tgl_program *program = tgl_program_find_live(ctx, name, kind);
    const Tgl__Reflection *reflection = capacity >= 0 && program ? reflection_of(program, true) : NULL;
    if (reflection)
        give_text(reflection->log, capacity, length, log);
    return unlock_with(ctx, reflection);
}

/* Takes the group's lock, whatever it returns. */
static struct tgl_variables *lock_variables(struct tgl_context *ctx, GLuint name, GLenum interface) {
    tgl_group_lock(ctx);
    struct tgl_program *program = tgl_program_find_live(ctx, name, GL_PROGRAM);
    return reflection_of(program, true)
               ? tgl_reflection_variables(&program->reflection,
                                          interface == GL_LOCATION_INDEX ? GL_PROGRAM_OUTPUT : interface)
               : NULL;
}

bool tgl_reflected_location(struct tgl_context *ctx, GLuint name, GLenum interface, const GLchar *variable,
                            GLint *location) {
    struct tgl_variables *variables = lock_variables(ctx, name, interface);
    *location = -1;
    if (!variables) {
        struct tgl_program *program = tgl_program_find_live(ctx, name, GL_PROGRAM);
        const bool has_failed =
            reflection_of(program, false) && !tgl_reflection_says_linked(&program->reflection) && variable;
        if (has_failed)
            tgl_error_raise(ctx, GL_INVALID_OPERATION);
        return unlock_with(ctx, has_failed);
    }
    const struct tgl_variable_match match = tgl_variable_find(variables, variable);
    if (match.kind != TGL_MATCH_NONE && match.kind != TGL_MATCH_UNSURE) {
        const Tgl__Variable *found = variables->items[match.index];
        if (match.element < found->n_locations)
            *location = interface == GL_LOCATION_INDEX ? found->index : found->locations[match.element];
        else if (interface == GL_LOCATION_INDEX) /* Mesa does not check this bound, and others do. */
            return unlock_with(ctx, false);
    }
    return unlock_with(ctx, match.kind != TGL_MATCH_UNSURE);
}

bool tgl_reflected_indices(struct tgl_context *ctx, GLuint name, GLenum interface, GLsizei count,
                           const GLchar *const *names, GLuint *indices) {
    struct tgl_variables *variables = lock_variables(ctx, name, interface);
    bool is_sure = variables && count >= 0 && names && indices;
    for (GLsizei i = 0; is_sure && i < count; i++) {
        const struct tgl_variable_match match = tgl_variable_find(variables, names[i]);
        is_sure = match.kind <= (interface == GL_UNIFORM ? TGL_MATCH_ARRAY : TGL_MATCH_WHOLE);
        indices[i] = match.kind == TGL_MATCH_NONE ? GL_INVALID_INDEX : (GLuint)match.index;
    }
    return unlock_with(ctx, is_sure);
}

bool tgl_reflected_variable(struct tgl_context *ctx, GLuint name, GLenum interface, GLuint index, GLsizei capacity,
                            GLsizei *length, GLint *size, GLenum *type, GLchar *text) {
    struct tgl_variables *variables = lock_variables(ctx, name, interface);
    if (!variables || index >= variables->count || capacity < 0)
        return unlock_with(ctx, false);
    const Tgl__Variable *variable = variables->items[index];
    give_text(variable->name, capacity, length, text);
    if (size)
        *size = variable->size;
    if (type)
        *type = variable->type;
    return unlock_with(ctx, true);
}

bool tgl_reflected_properties(struct tgl_context *ctx, GLuint name, GLenum interface, GLsizei count,
                              const GLuint *indices, GLenum pname, GLint *values) {
    struct tgl_variables *variables = lock_variables(ctx, name, interface);
    bool is_sure =
        variables && count > 0 && indices && values && (interface == GL_UNIFORM_BLOCK || tgl_pname_count(pname) == 1);
    for (GLsizei i = 0; is_sure && i < count; i++)
        is_sure = indices[i] < variables->count;
    for (GLsizei i = 0; is_sure && i < count; i++) {
        const Tgl__Variable *variable = variables->items[indices[i]];
        is_sure =
            give_values(tgl_reflection_parameter(variable->parameters, variable->n_parameters, pname), values + i);
    }
    return unlock_with(ctx, is_sure);
}
