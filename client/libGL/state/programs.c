#include "client/libGL/state/programs.h"

#include "client/libGL/context_state.h"
#include "client/libGL/state/reflection.h"

static void let_go(void *record) {
    struct tgl_program *program = record;
    if (--program->holds)
        return;
    for (size_t i = 0; i < program->attached_count; i++)
        let_go(program->attached[i]);
    free(program->attached);
    tgl_reflection_drop(program);
    free(program);
}

void tgl_programs_release(struct tgl_id_map *programs) {
    tgl_id_map_clear(programs, let_go);
}

struct tgl_program *tgl_program_find(struct tgl_context *ctx, GLuint name, GLenum kind) {
    struct tgl_program *program = name ? tgl_id_map_get(&ctx->group->programs, name) : NULL;
    return program && (!kind || program->kind == kind) ? program : NULL;
}

static struct tgl_program *lock_and_find(struct tgl_context *ctx, GLuint name, GLenum kind) {
    tgl_group_lock(ctx);
    return tgl_program_find(ctx, name, kind);
}

static void add_to_history(struct tgl_program *program, int64_t a, int64_t b, int64_t c) {
    const int64_t numbers[] = {a, b, c};
    program->history = tgl_hash_extend(program->history, numbers, sizeof numbers);
}

bool tgl_shader_type_is_known(struct tgl_context *ctx, GLenum type) {
    if (ctx->in_primitive)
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
    struct tgl_program *program = TGL_NEW(struct tgl_program);
    *program = (struct tgl_program){.name = name, .kind = kind, .holds = 1};
    add_to_history(program, kind, type, 0);
    program->outcome = program->history;
    program->outcome_is_known = true;
    tgl_group_lock(ctx);
    struct tgl_program *old = tgl_id_map_remove(&ctx->group->programs, name);
    if (old)
        let_go(old);
    tgl_id_map_put(&ctx->group->programs, name, program);
    tgl_group_unlock(ctx);
}

void tgl_shader_created(struct tgl_context *ctx, GLuint name, GLenum type) {
    create(ctx, name, GL_SHADER, type);
}

void tgl_program_created(struct tgl_context *ctx, GLuint name) {
    create(ctx, name, GL_PROGRAM, 0);
}

/* A deleted shader can be changed by its name for as long as it is attached. */
static void forget_if_gone(struct tgl_context *ctx, struct tgl_program *program) {
    if (program->is_deleted && program->holds == 1 && tgl_program_find(ctx, program->name, GL_NONE) == program)
        let_go(tgl_id_map_remove(&ctx->group->programs, program->name));
}

static void detach(struct tgl_context *ctx, struct tgl_program *program, size_t index) {
    struct tgl_program *shader = program->attached[index];
    memmove(program->attached + index, program->attached + index + 1,
            (--program->attached_count - index) * sizeof(void *));
    if (shader->holds == 1) {
        let_go(shader);
        return;
    }
    shader->holds--;
    forget_if_gone(ctx, shader);
}

void tgl_program_deleted(struct tgl_context *ctx, GLuint name, GLenum kind) {
    struct tgl_program *program = lock_and_find(ctx, name, kind);
    if (program) {
        program->is_deleted = true;
        while (program->attached_count)
            detach(ctx, program, program->attached_count - 1);
        forget_if_gone(ctx, program);
    }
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
    }
    tgl_group_unlock(ctx);
}

/* Sent at once, so that the server works on it while the app goes on. */
static void reflect(struct tgl_context *ctx, struct tgl_program *program, struct tgl_hash outcome, bool is_known) {
    program->outcome = tgl_hash_extend(outcome, &ctx->identity, sizeof ctx->identity);
    program->outcome_is_known = is_known && !program->is_opaque;
    tgl_reflection_drop(program);
    tgl_letter_expect(&program->letter, TGL_LETTER_REFLECTION);
    tgl_send_TglReflect(ctx, program->name, program->letter.id);
    tgl_batch_submit(ctx);
}

void tgl_shader_compiled(struct tgl_context *ctx, GLuint name) {
    struct tgl_program *shader = lock_and_find(ctx, name, GL_SHADER);
    if (shader)
        reflect(ctx, shader, shader->history, !ctx->group->has_named_strings);
    tgl_group_unlock(ctx);
}

void tgl_program_changed_opaquely(struct tgl_context *ctx, GLuint name) {
    struct tgl_program *program = lock_and_find(ctx, name, GL_NONE);
    if (program) {
        program->is_opaque = true;
        reflect(ctx, program, program->history, false);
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
            shader->holds++;
        } else if (!attach && index < program->attached_count) {
            detach(ctx, program, index);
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
        program->varyings_changed |= what == GL_TRANSFORM_FEEDBACK_VARYING;
        program->is_opaque |= ctx->list.mode != 0;
    }
    tgl_group_unlock(ctx);
}

void tgl_program_linked(struct tgl_context *ctx, GLuint name) {
    struct tgl_program *program = lock_and_find(ctx, name, GL_PROGRAM);
    if (program) {
        /* During transform feedback the link may be refused. */
        bool is_known = !ctx->active_feedbacks;
        struct tgl_hash outcome = program->history;
        for (size_t i = 0; i < program->attached_count; i++) {
            outcome = tgl_hash_extend(outcome, &program->attached[i]->outcome, sizeof outcome);
            is_known &= program->attached[i]->outcome_is_known;
        }
        program->varyings_changed = false;
        reflect(ctx, program, outcome, is_known);
    }
    tgl_group_unlock(ctx);
}

void tgl_program_validated(struct tgl_context *ctx, GLuint name) {
    struct tgl_program *program = lock_and_find(ctx, name, GL_PROGRAM);
    if (program)
        reflect(ctx, program, program->history, false);
    tgl_group_unlock(ctx);
}

void tgl_program_use(struct tgl_context *ctx, GLuint name) {
    struct tgl_program *program = lock_and_find(ctx, name, GL_PROGRAM);
    if (!ctx->active_feedbacks && (!name || (program && tgl_reflection_says_linked(program))))
        tgl_state_set(ctx, GL_CURRENT_PROGRAM, &(GLint){(GLint)name});
    else
        tgl_state_forget(ctx, GL_CURRENT_PROGRAM);
    tgl_group_unlock(ctx);
}

void tgl_feedback_note(struct tgl_context *ctx, int change) {
    if (change > 0 || (ctx->active_feedbacks && ctx->list.mode != GL_COMPILE))
        ctx->active_feedbacks += (unsigned)change;
}

void tgl_named_string_defined(struct tgl_context *ctx) {
    ctx->group->has_named_strings = true;
}
