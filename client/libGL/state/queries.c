#include "client/libGL/state/queries.h"

#include "client/libGL/context_state.h"

static void drop_letter(void *letter) {
    if (letter)
        tgl_letter_cancel(letter);
    free(letter);
}

void tgl_queries_release(struct tgl_queries *queries) {
    tgl_id_map_clear(&queries->active, NULL);
    tgl_id_map_clear(&queries->results, drop_letter);
}

static uint32_t key_of(GLenum target, GLuint index) {
    return (target & 0xFFFF) | (index & 0x7FFF) << 16 | 1U << 31;
}

/* The server reports the query as it really is, so a call that failed leaves no wrong result. */
static void watch(struct tgl_context *ctx, GLuint name) {
    drop_letter(tgl_id_map_remove(&ctx->queries.results, name));
    struct tgl_letter *letter = TGL_NEW(struct tgl_letter);
    tgl_letter_expect(letter, TGL_LETTER_QUERY);
    tgl_id_map_put(&ctx->queries.results, name, letter);
    tgl_send_TglWatchQuery(ctx, name, letter->id);
}

void tgl_query_begin(struct tgl_context *ctx, GLenum target, GLuint index, GLuint name) {
    if (!name || !tgl_list_executes(ctx, TGL_STATE_QUERIES))
        return;
    drop_letter(tgl_id_map_remove(&ctx->queries.results, name));
    if (!tgl_id_map_get(&ctx->queries.active, key_of(target, index)))
        tgl_id_map_put_number(&ctx->queries.active, key_of(target, index), name);
}

void tgl_query_end(struct tgl_context *ctx, GLenum target, GLuint index) {
    if (!tgl_list_executes(ctx, TGL_STATE_QUERIES))
        return;
    const GLuint name = (GLuint)(uintptr_t)tgl_id_map_remove(&ctx->queries.active, key_of(target, index));
    if (name)
        watch(ctx, name);
}

void tgl_query_stamp(struct tgl_context *ctx, GLenum target, GLuint name) {
    if (name && target == GL_TIMESTAMP && tgl_list_executes(ctx, TGL_STATE_QUERIES))
        watch(ctx, name);
}

void tgl_queries_delete(struct tgl_context *ctx, GLsizei count, const GLuint *names) {
    for (GLsizei i = 0; names && i < count; i++)
        if (names[i])
            drop_letter(tgl_id_map_remove(&ctx->queries.results, names[i]));
    tgl_names_delete(ctx, TGL_QUERY, count, names);
}

bool tgl_query_is_known(struct tgl_context *ctx, GLuint name, GLboolean *exists) {
    const struct tgl_letter *letter = name ? tgl_id_map_get(&ctx->queries.results, name) : NULL;
    *exists = letter && letter->arrived && letter->valid;
    return *exists;
}

static bool give(GLuint64 value, GLenum type, void *result) {
    if (type == GL_INT || type == GL_UNSIGNED_INT)
        *(GLuint *)result = (GLuint)TGL_MIN(value, type == GL_INT ? (GLuint)INT32_MAX : UINT32_MAX);
    else
        *(GLuint64 *)result = value;
    return true;
}

bool tgl_query_answer(struct tgl_context *ctx, GLuint name, GLenum pname, GLenum type, void *result) {
    if (tgl_buffer_bound(ctx, GL_QUERY_BUFFER)) {
        tgl_send_TglQueryToBuffer(ctx, name, pname, type, (uintptr_t)result);
        return true;
    }
    if (result && pname == GL_QUERY_RESULT_AVAILABLE && tgl_context_is_lost(ctx))
        return give(GL_TRUE, type, result);
    const struct tgl_letter *letter = name && result ? tgl_id_map_get(&ctx->queries.results, name) : NULL;
    const bool skips_wait = pname == GL_QUERY_RESULT_NO_WAIT && tgl_state_exists(ctx, GL_QUERY_BUFFER_BINDING);
    if (!letter)
        return false;
    if (letter->arrived && pname == GL_QUERY_RESULT_AVAILABLE)
        return letter->valid && give(GL_TRUE, type, result);
    if (letter->arrived)
        return letter->valid && (pname == GL_QUERY_RESULT || skips_wait) && give(letter->value, type, result);
    tgl_batch_submit(ctx);
    return skips_wait || (pname == GL_QUERY_RESULT_AVAILABLE && give(GL_FALSE, type, result));
}
