#include "client/libGL/state/reflection.h"

#include "client/libGL/context_state.h"
#include "client/libGL/state/program_cache.h"
#include "client/libGL/state/variable_names.h"
#include "client/libGL/stream/counters.h"

static void replace_reflection(struct tgl_program *program, const void *packed, size_t size) {
    if (program->reflection)
        tgl__reflection__free_unpacked(program->reflection, NULL);
    program->reflection = packed ? tgl__reflection__unpack(NULL, size, packed) : NULL;
}

void tgl_reflection_drop(struct tgl_program *program) {
    tgl_letter_cancel(&program->letter);
    replace_reflection(program, NULL, 0);
    program->reflection_is_cached = false;
}

static bool is_same_as_cached(const struct tgl_program *program, const struct tgl_byte_buffer *packed) {
    if (!program->reflection || tgl__reflection__get_packed_size(program->reflection) != packed->size)
        return false;
    uint8_t *cached = tgl_checked(malloc(packed->size + 1));
    const bool same = !memcmp(cached, packed->bytes, tgl__reflection__pack(program->reflection, cached));
    free(cached);
    return same;
}

static void read_cache(struct tgl_program *program) {
    if (program->reflection_is_cached || !program->outcome_is_known)
        return;
    size_t size = 0;
    void *packed = tgl_program_cache_get(program->outcome, &size);
    replace_reflection(program, packed, size);
    program->reflection_is_cached = true;
    free(packed);
}

/* The server's word replaces the cache's as soon as it is here. */
static void open_letter(struct tgl_program *program) {
    const struct tgl_byte_buffer *packed = &program->letter.bytes;
    if (!is_same_as_cached(program, packed)) {
        replace_reflection(program, packed->bytes, packed->size);
        if (program->outcome_is_known && program->reflection && program->reflection->valid)
            tgl_program_cache_put(program->outcome, packed->bytes, packed->size);
    }
    tgl_letter_cancel(&program->letter);
}

static const Tgl__Reflection *reflection_of(struct tgl_program *program, bool may_wait) {
    if (program && program->letter.id) {
        read_cache(program);
        if (!program->reflection && !program->letter.arrived && may_wait) {
            tgl_count_round_trip(program->kind == GL_SHADER ? "glCompileShader" : "glLinkProgram");
            tgl_letter_wait(&program->letter, TGL_FOREVER);
        }
        if (program->letter.arrived)
            open_letter(program);
    }
    return program && program->reflection && program->reflection->valid ? program->reflection : NULL;
}

static const Tgl__Parameter *find_parameter(Tgl__Parameter *const *parameters, size_t count, GLenum pname) {
    for (size_t i = 0; i < count; i++)
        if (parameters[i]->pname == pname)
            return parameters[i]->n_values <= tgl_pname_count(pname) ? parameters[i] : NULL;
    return NULL;
}

static bool is_linked(const Tgl__Reflection *reflection) {
    const Tgl__Parameter *status =
        reflection ? find_parameter(reflection->parameters, reflection->n_parameters, GL_LINK_STATUS) : NULL;
    return status && status->n_values && status->values[0];
}

bool tgl_reflection_says_linked(struct tgl_program *program) {
    return is_linked(reflection_of(program, false));
}

static bool is_single_column(GLenum type) {
    return !(type >= GL_FLOAT_MAT2 && type <= GL_FLOAT_MAT4) && !(type >= GL_FLOAT_MAT2x3 && type <= GL_FLOAT_MAT4x3) &&
           !(type >= GL_DOUBLE_MAT2 && type <= GL_DOUBLE_MAT4x3);
}

struct tgl_attribute_use tgl_program_attribute_use(struct tgl_context *ctx) {
    const uint64_t position = UINT64_C(1) << TGL_ARRAY_VERTEX;
    struct tgl_attribute_use use = {UINT64_MAX, 0};
    GLint current = 0;
    if (ctx->list.mode || (!tgl_state_peek(ctx, GL_CURRENT_PROGRAM, &current) && ctx->version >= 20))
        return use;
    if (!current && !(ctx->arrays.bound->enabled & 1))
        use.certain = position;
    tgl_group_lock(ctx);
    const Tgl__Reflection *reflection = reflection_of(tgl_program_find(ctx, (GLuint)current, GL_PROGRAM), false);
    if (is_linked(reflection) && reflection->n_attributes) {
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
    struct tgl_program *program = tgl_program_find(ctx, name, kind);
    if (!program || !values || program->is_deleted || (program->varyings_changed && is_about_varyings(pname)))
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
    if (pname == GL_DELETE_STATUS || (pname == GL_COMPLETION_STATUS_KHR && program->letter.id)) {
        *values = pname == GL_COMPLETION_STATUS_KHR &&
                  (reflection_of(program, false) || !program->letter.id || tgl_context_is_lost(ctx));
        return unlock_with(ctx, true);
    }
    const Tgl__Reflection *reflection = reflection_of(program, true);
    return unlock_with(
        ctx,
        reflection && give_values(find_parameter(reflection->parameters, reflection->n_parameters, pname), values));
}

bool tgl_reflected_log(struct tgl_context *ctx, GLuint name, GLenum kind, GLsizei capacity, GLsizei *length,
                       GLchar *log) {
    tgl_group_lock(ctx);
    struct tgl_program *program = tgl_program_find(ctx, name, kind);
    const Tgl__Reflection *reflection =
        capacity >= 0 && program && !program->is_deleted ? reflection_of(program, true) : NULL;
    if (reflection)
        give_text(reflection->log, capacity, length, log);
    return unlock_with(ctx, reflection);
}

/* Takes the group's lock, whatever it returns. */
static bool lock_variables(struct tgl_context *ctx, GLuint name, GLenum interface, struct tgl_variables *variables) {
    tgl_group_lock(ctx);
    const Tgl__Reflection *all = reflection_of(tgl_program_find(ctx, name, GL_PROGRAM), true);
    if (!is_linked(all))
        return false;
    switch (interface) {
    case GL_PROGRAM_INPUT: *variables = (struct tgl_variables){all->attributes, all->n_attributes}; return true;
    case GL_UNIFORM: *variables = (struct tgl_variables){all->uniforms, all->n_uniforms}; return true;
    case GL_UNIFORM_BLOCK: *variables = (struct tgl_variables){all->uniform_blocks, all->n_uniform_blocks}; return true;
    case GL_TRANSFORM_FEEDBACK_VARYING:
        *variables = (struct tgl_variables){all->feedback_varyings, all->n_feedback_varyings};
        return true;
    default: *variables = (struct tgl_variables){all->outputs, all->n_outputs}; return all->outputs_listed;
    }
}

bool tgl_reflected_location(struct tgl_context *ctx, GLuint name, GLenum interface, const GLchar *variable,
                            GLint *location) {
    struct tgl_variables variables;
    *location = -1;
    if (!lock_variables(ctx, name, interface, &variables)) {
        const Tgl__Reflection *reflection = reflection_of(tgl_program_find(ctx, name, GL_PROGRAM), false);
        const bool has_failed = reflection && !is_linked(reflection) && variable;
        if (has_failed)
            tgl_error_raise(ctx, GL_INVALID_OPERATION);
        return unlock_with(ctx, has_failed);
    }
    const struct tgl_variable_match match = tgl_variable_find(variables, variable);
    if (match.kind != TGL_MATCH_NONE && match.kind != TGL_MATCH_UNSURE) {
        const Tgl__Variable *found = variables.items[match.index];
        if (match.element < found->n_locations)
            *location = interface == GL_LOCATION_INDEX ? found->index : found->locations[match.element];
        else if (interface == GL_LOCATION_INDEX) /* Mesa does not check this bound, and others do. */
            return unlock_with(ctx, false);
    }
    return unlock_with(ctx, match.kind != TGL_MATCH_UNSURE);
}

bool tgl_reflected_indices(struct tgl_context *ctx, GLuint name, GLenum interface, GLsizei count,
                           const GLchar *const *names, GLuint *indices) {
    struct tgl_variables variables;
    bool is_sure = lock_variables(ctx, name, interface, &variables) && count >= 0 && names && indices;
    for (GLsizei i = 0; is_sure && i < count; i++) {
        const struct tgl_variable_match match = tgl_variable_find(variables, names[i]);
        is_sure = match.kind <= (interface == GL_UNIFORM ? TGL_MATCH_ARRAY : TGL_MATCH_WHOLE);
        indices[i] = match.kind == TGL_MATCH_NONE ? GL_INVALID_INDEX : (GLuint)match.index;
    }
    return unlock_with(ctx, is_sure);
}

bool tgl_reflected_variable(struct tgl_context *ctx, GLuint name, GLenum interface, GLuint index, GLsizei capacity,
                            GLsizei *length, GLint *size, GLenum *type, GLchar *text) {
    struct tgl_variables variables;
    if (!lock_variables(ctx, name, interface, &variables) || index >= variables.count || capacity < 0)
        return unlock_with(ctx, false);
    const Tgl__Variable *variable = variables.items[index];
    give_text(variable->name, capacity, length, text);
    if (size)
        *size = variable->size;
    if (type)
        *type = variable->type;
    return unlock_with(ctx, true);
}

bool tgl_reflected_properties(struct tgl_context *ctx, GLuint name, GLenum interface, GLsizei count,
                              const GLuint *indices, GLenum pname, GLint *values) {
    struct tgl_variables variables;
    bool is_sure = lock_variables(ctx, name, interface, &variables) && count > 0 && indices && values &&
                   (interface == GL_UNIFORM_BLOCK || tgl_pname_count(pname) == 1);
    for (GLsizei i = 0; is_sure && i < count; i++)
        is_sure = indices[i] < variables.count;
    for (GLsizei i = 0; is_sure && i < count; i++) {
        const Tgl__Variable *variable = variables.items[indices[i]];
        is_sure = give_values(find_parameter(variable->parameters, variable->n_parameters, pname), values + i);
    }
    return unlock_with(ctx, is_sure);
}
