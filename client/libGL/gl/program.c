#include "client/libGL/gl/program.h"

#include "client/libGL/state/calls.h"
#include "proto/gl_encoders.h"

static void release_program(struct tgl_object *object) {
    struct tgl_program *program = (struct tgl_program *)object;
    for (size_t i = 0; i < program->attached_count; i++)
        tgl_object_release(program->attached[i]);
    free(program->attached);
    tgl_reflection_release(&program->reflection);
}

const struct tgl_class_info tgl_program_class = {sizeof(struct tgl_program), release_program, TGL_EXISTS, true};

struct tgl_program *tgl_program_find(struct tgl_context *ctx, GLuint name, GLenum kind) {
    struct tgl_program *program = tgl_object_find(ctx, TGL_PROGRAM, name);
    return program && program->kind && (!kind || program->kind == kind) ? program : NULL;
}

struct tgl_program *tgl_program_find_live(struct tgl_context *ctx, GLuint name, GLenum kind) {
    struct tgl_program *program = tgl_program_find(ctx, name, kind);
    const struct tgl_binding *current = &ctx->bindings->program;
    return program && (!program->object.is_deleted || (current->object == program && !current->is_unknown)) ? program
                                                                                                            : NULL;
}

static struct tgl_program *lock_and_find(struct tgl_context *ctx, GLuint name, GLenum kind) {
    tgl_group_lock(ctx);
    return tgl_program_find(ctx, name, kind);
}

/* The object that the call in hand changes. The call is valid if that is there and nothing else is wrong. */
static struct tgl_program *lock_and_change(struct tgl_context *ctx, GLuint name, GLenum kind, bool is_otherwise_valid) {
    struct tgl_program *program = lock_and_find(ctx, name, kind);
    if (program && !program->object.is_deleted && is_otherwise_valid)
        tgl_call_is_valid(ctx);
    return program;
}

static void add_to_history(struct tgl_program *program, int64_t a, int64_t b, int64_t c) {
    const int64_t numbers[] = {a, b, c};
    program->history = tgl_hash_extend(program->history, numbers, sizeof numbers);
}

bool tgl_shader_type_is_known(struct tgl_context *ctx, GLenum type) {
    if (ctx->primitive)
        return false;
    switch (type) {
    case GL_VERTEX_SHADER:
    case GL_FRAGMENT_SHADER: return ctx->version >= 20;
    case GL_GEOMETRY_SHADER: return ctx->version >= 32;
    case GL_TESS_CONTROL_SHADER:
    case GL_TESS_EVALUATION_SHADER: return ctx->version >= (ctx->is_es ? 32 : 40);
    case GL_COMPUTE_SHADER: return ctx->version >= (ctx->is_es ? 31 : 43);
    default: return false;
    }
}

static void create(struct tgl_context *ctx, GLuint name, GLenum kind, GLenum type) {
    if (!name)
        return;
    TGL_LOCK_GROUP(ctx);
    struct tgl_program *program = tgl_object_claim(ctx, TGL_PROGRAM, name);
    /* Only a server that makes names up can give one that is in use. */
    if (program->kind)
        return;
    program->kind = kind;
    program->object.existence = TGL_EXISTS;
    add_to_history(program, kind, type, 0);
    program->reflection.outcome = program->history;
    program->reflection.outcome_is_known = true;
}

void tgl_shader_created(struct tgl_context *ctx, GLuint name, GLenum type) {
    create(ctx, name, GL_SHADER, type);
    tgl_call_is_valid(ctx);
}

void tgl_program_created(struct tgl_context *ctx, GLuint name) {
    create(ctx, name, GL_PROGRAM, 0);
    tgl_call_is_valid(ctx);
}

static void detach(struct tgl_program *program, size_t index) {
    struct tgl_program *shader = program->attached[index];
    memmove(program->attached + index, program->attached + index + 1,
            (--program->attached_count - index) * sizeof(void *));
    tgl_object_release(shader);
}

void tgl_program_deleted(struct tgl_context *ctx, GLuint name, GLenum kind) {
    if (lock_and_change(ctx, name, kind, true))
        tgl_objects_delete(ctx, TGL_PROGRAM, 1, &name, NULL);
    else if (!name)
        tgl_call_is_valid(ctx);
    tgl_group_unlock(ctx);
}

static void add_texts(struct tgl_program *program, GLsizei count, const GLchar *const *texts, const GLint *lengths) {
    program->is_opaque |= count < 0 || count > TGL_MAX_NAMES || (count && !texts);
    for (GLsizei i = 0; i < count && !program->is_opaque; i++) {
        program->is_opaque = !texts[i];
        if (texts[i])
            program->history = tgl_hash_extend(program->history, texts[i], tgl_source_length(texts, lengths, i));
    }
}

/* Drivers differ about a source that is empty or holds a zero. */
static GLint source_length(GLsizei count, const GLchar *const *texts, const GLint *lengths) {
    uint64_t total = 0;
    for (GLsizei i = 0; i < count; i++) {
        const size_t length = tgl_source_length(texts, lengths, i);
        if (memchr(texts[i], 0, length))
            return -1;
        total += length;
    }
    return total && total < INT32_MAX ? (GLint)total + 1 : -1;
}

void tgl_shader_source(struct tgl_context *ctx, GLuint name, GLsizei count, const GLchar *const *texts,
                       const GLint *lengths) {
    struct tgl_program *shader = lock_and_find(ctx, name, GL_SHADER);
    if (shader) {
        add_to_history(shader, GL_SHADER_SOURCE_LENGTH, count, 0);
        add_texts(shader, count, texts, lengths);
        shader->source_length = shader->is_opaque ? -1 : source_length(count, texts, lengths);
        if (shader->source_length > 0 && !shader->object.is_deleted)
            tgl_call_is_valid(ctx);
    }
    tgl_group_unlock(ctx);
}

struct tgl_hash tgl_program_outcome(const struct tgl_context *ctx, struct tgl_hash history) {
    return tgl_hash_extend(history, &ctx->identity, sizeof ctx->identity);
}

/* Sent at once, so that the server works on it while the app goes on. */
void tgl_program_reflect(struct tgl_context *ctx, struct tgl_program *program, struct tgl_hash history, bool is_known) {
    const struct tgl_hash outcome = tgl_program_outcome(ctx, history);
    is_known &= !program->is_opaque;
    const uint32_t request = tgl_reflection_expect(&program->reflection, outcome, is_known);
    program->origin = 0;
    program->link = is_known ? TGL_KEY((int64_t)outcome.low, (int64_t)outcome.high) : tgl_key_unique();
    tgl_send_TglReflect(ctx, program->object.name, request);
    tgl_stream_submit(&ctx->stream);
}

void tgl_shader_compiled(struct tgl_context *ctx, GLuint name) {
    struct tgl_program *shader = lock_and_find(ctx, name, GL_SHADER);
    if (shader && !shader->is_opaque && !shader->object.is_deleted)
        tgl_call_is_valid(ctx);
    if (shader)
        tgl_program_reflect(ctx, shader, shader->history, !ctx->group->has_named_strings);
    tgl_group_unlock(ctx);
}

void tgl_program_created_from_source(struct tgl_context *ctx, GLuint name, GLenum type, GLsizei count,
                                     const GLchar *const *texts) {
    create(ctx, name, GL_PROGRAM, type);
    struct tgl_program *program = lock_and_change(ctx, name, GL_PROGRAM, count > 0 && texts);
    if (program) {
        add_texts(program, count, texts, NULL);
        tgl_program_reflect(ctx, program, program->history, !ctx->group->has_named_strings);
        /* Its shader is gone, so its history no longer says what another link would give. */
        program->is_opaque = true;
    }
    tgl_group_unlock(ctx);
}

void tgl_program_changed_opaquely(struct tgl_context *ctx, GLuint name) {
    struct tgl_program *program = lock_and_find(ctx, name, GL_NONE);
    if (program) {
        program->is_opaque = true;
        tgl_program_reflect(ctx, program, program->history, false);
    }
    tgl_group_unlock(ctx);
}

void tgl_shaders_replaced(struct tgl_context *ctx, GLsizei count, const GLuint *names) {
    for (GLsizei i = 0; names && i < count; i++)
        tgl_program_changed_opaquely(ctx, names[i]);
}

void tgl_program_attach(struct tgl_context *ctx, GLuint name, GLuint shader_name, bool attach) {
    struct tgl_program *program = lock_and_find(ctx, name, GL_PROGRAM),
                       *shader = tgl_program_find(ctx, shader_name, GL_SHADER);
    if (program && shader) {
        size_t index = 0;
        while (index < program->attached_count && program->attached[index] != shader)
            index++;
        add_to_history(program, GL_ATTACHED_SHADERS, attach, (int64_t)index);
        program->history = tgl_hash_extend(program->history, &shader->history, sizeof shader->history);
        if (attach && index == program->attached_count) {
            program->attached = tgl_checked(realloc(program->attached, ++program->attached_count * sizeof(void *)));
            program->attached[index] = shader;
            tgl_object_retain(shader);
            /* GLES refuses a second shader of one type, which only the history covers. */
            if (!program->object.is_deleted && !shader->object.is_deleted && !ctx->is_es)
                tgl_call_is_valid(ctx);
        } else if (!attach && index < program->attached_count) {
            if (!program->object.is_deleted && !program->is_opaque && !ctx->is_es)
                tgl_call_is_valid(ctx);
            detach(program, index);
        }
    } else if (program) {
        program->is_opaque = true;
    }
    tgl_group_unlock(ctx);
}

void tgl_program_note(struct tgl_context *ctx, GLuint name, GLenum what, int64_t first, int64_t second, GLsizei count,
                      const GLchar *const *texts) {
    struct tgl_program *program = lock_and_find(ctx, name, GL_PROGRAM);
    if (program) {
        add_to_history(program, what, first, second);
        add_texts(program, count, texts, NULL);
        program->link = tgl_key_unique();
        program->varyings_changed |= what == GL_TRANSFORM_FEEDBACK_VARYING;
        program->is_opaque |= ctx->list_mode != 0;
    }
    tgl_group_unlock(ctx);
}

void tgl_program_linked(struct tgl_context *ctx, GLuint name) {
    /* During transform feedback the link may be refused. */
    bool is_known = !ctx->feedback_may_run && !ctx->feedback_may_be_paused;
    struct tgl_program *program = lock_and_change(ctx, name, GL_PROGRAM, is_known);
    if (program) {
        struct tgl_hash outcome = program->history;
        for (size_t i = 0; i < program->attached_count; i++) {
            outcome = tgl_hash_extend(outcome, &program->attached[i]->reflection.outcome, sizeof outcome);
            is_known &= program->attached[i]->reflection.outcome_is_known;
        }
        program->varyings_changed = false;
        tgl_program_reflect(ctx, program, outcome, is_known);
    }
    tgl_group_unlock(ctx);
}

void tgl_program_validated(struct tgl_context *ctx, GLuint name) {
    struct tgl_program *program = lock_and_change(ctx, name, GL_PROGRAM, true);
    if (program) {
        const tgl_key link = program->link, origin = program->origin;
        tgl_program_reflect(ctx, program, program->history, false);
        program->link = link;
        program->origin = origin;
    }
    tgl_group_unlock(ctx);
}

void tgl_program_adjusted(struct tgl_context *ctx, GLuint name, tgl_key form) {
    TGL_LOCK_GROUP(ctx);
    struct tgl_program *program = tgl_program_find(ctx, name, GL_PROGRAM);
    /* Whether the call fails follows from the link too. */
    if (program)
        program->link = ctx->is_uncertain ? tgl_key_unique() : tgl_key_join(program->link, form);
}

tgl_key tgl_program_link_key(struct tgl_context *ctx, GLuint name) {
    TGL_LOCK_GROUP(ctx);
    const struct tgl_program *program = tgl_program_find_live(ctx, name, GL_PROGRAM);
    return program ? program->link : 0;
}

bool tgl_program_is(struct tgl_context *ctx, GLuint name, GLenum kind, GLboolean *result) {
    TGL_LOCK_GROUP(ctx);
    /* One that has no record any more may live on in a pipeline. */
    const struct tgl_program *program = tgl_program_find_live(ctx, name, GL_NONE);
    *result = program && program->kind == kind;
    return program || !name;
}

void tgl_program_use(struct tgl_context *ctx, GLuint name) {
    TGL_LOCK_GROUP(ctx);
    struct tgl_program *program = tgl_program_find_live(ctx, name, GL_PROGRAM);
    if (ctx->feedback_may_run || (name && !(program && tgl_reflection_says_linked(&program->reflection)))) {
        tgl_program_forget_current(ctx);
        return;
    }
    tgl_binding_set(ctx, &ctx->bindings->program, program);
    tgl_call_is_valid(ctx);
}

void tgl_program_forget_current(struct tgl_context *ctx) {
    ctx->bindings->program.is_unknown = true;
}

void tgl_feedback_run(struct tgl_context *ctx) {
    ctx->feedback_may_run = true;
}

/* Either call succeeds if feedback is running, so afterwards it is not. */
void tgl_feedback_stop(struct tgl_context *ctx, bool is_pause) {
    ctx->feedback_may_be_paused |= is_pause;
    ctx->feedback_may_run &= ctx->is_uncertain;
}

void tgl_named_string_defined(struct tgl_context *ctx) {
    ctx->group->has_named_strings = true;
}
