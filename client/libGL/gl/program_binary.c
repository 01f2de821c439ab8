#include "client/libGL/gl/program_binary.h"

#include "client/libGL/gl/program.h"
#include "client/libGL/state/answers.h"
#include "client/libGL/state/calls.h"
#include "client/libGL/state/patience.h"
#include "client/libGL/stream/readable.h"
#include "proto/gl_encoders.h"

static struct tgl_hash hash_of(GLenum format, const void *binary, GLsizei length) {
    return tgl_hash_extend(tgl_hash_bytes(binary, (size_t)length), &format, sizeof format);
}

static void take_as_witness(struct tgl_group *group, struct tgl_hash binary) {
    if (!group->has_witness)
        group->witness = binary;
    group->has_witness = true;
}

static struct tgl_hash history_of(const struct tgl_group *group, struct tgl_hash binary) {
    assert(group->has_witness);
    return tgl_hash_extend(binary, &group->witness, sizeof group->witness);
}

static tgl_key origin_key(struct tgl_hash binary) {
    return TGL_KEY(GL_PROGRAM_BINARY_FORMATS, (int64_t)binary.low, (int64_t)binary.high);
}

void tgl_program_load(struct tgl_context *ctx, GLuint name, GLenum format, const void *binary, GLsizei length) {
    TGL_LOCK_GROUP(ctx);
    struct tgl_group *group = ctx->group;
    struct tgl_program *program = tgl_program_find(ctx, name, GL_PROGRAM);
    /* A call that fails leaves an earlier link in place, whose reflection would then pass for the binary's. */
    if (!program || program->reflection.request.id || program->reflection.message || program->attached_count ||
        program->object.is_deleted || length <= 0 || !tgl_memory_is_readable(binary, (size_t)length)) {
        tgl_program_changed_opaquely(ctx, name);
        return;
    }
    const struct tgl_hash hash = hash_of(format, binary, length);
    tgl_program_reflect(ctx, program, group->has_witness ? history_of(group, hash) : hash, group->has_witness);
    /* Its history no longer says what a link would give. */
    program->is_opaque = true;
    if (!group->has_witness && tgl_server_is_distant())
        tgl_reflection_get(&program->reflection, "glProgramBinary");
    if (tgl_reflection_says_linked(&program->reflection)) {
        take_as_witness(group, hash);
        program->origin = tgl_key_recall(ctx->answers, origin_key(hash));
        tgl_call_is_valid(ctx);
    }
}

void tgl_program_retrieve(struct tgl_context *ctx, GLuint name, GLsizei capacity, GLsizei *length, GLenum *format,
                          void *binary) {
    if (!tgl_server_is_distant() || !format || !binary) {
        tgl_send_GetProgramBinary(ctx, name, capacity, length, format, binary);
        return;
    }
    /* The reflection is pushed ahead of the reply, so it needs no wait of its own. */
    struct tgl_reflection loaded = {0};
    tgl_send_TglReflectBinary(ctx, name, tgl_reflection_expect(&loaded, (struct tgl_hash){0}, false));
    GLsizei size = -1;
    tgl_send_GetProgramBinary(ctx, name, capacity, &size, format, binary);
    if (length && size >= 0)
        *length = size;
    TGL_LOCK_GROUP(ctx);
    if (size > 0 && size <= capacity && !ctx->stream.reply_error) {
        const struct tgl_hash hash = hash_of(*format, binary, size);
        take_as_witness(ctx->group, hash);
        tgl_key_remember(ctx->answers, origin_key(hash), tgl_program_link_key(ctx, name));
        loaded.outcome = tgl_program_outcome(ctx, history_of(ctx->group, hash));
        loaded.outcome_is_known = true;
        tgl_reflection_get(&loaded, NULL); /* That stores it. */
    }
    tgl_reflection_release(&loaded);
}
