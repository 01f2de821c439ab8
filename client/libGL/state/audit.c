#include "client/libGL/state/audit.h"

#include <math.h>
#include <stdarg.h>

enum { TEXT_SIZE = 512, SHOWN_BYTES = 16 };
/* Of the largest element. Errors add up over a chain of matrix operations. */
#define ROUNDING_TOLERANCE 1e-4

struct tgl_audit {
    /* What the hook said of its answer. It holds only for the call of this number. */
    struct remarks {
        uint64_t call;
        bool is_skipped;
        GLenum rounded_type, error;
    } remarks;
    GLenum apps_error;
    char call[TEXT_SIZE];
};

struct tgl_audit *tgl_audit_new(void) {
    const char *setting = getenv("TELEGL_AUDIT");
    return setting && !strcmp(setting, "1") ? TGL_NEW(struct tgl_audit) : NULL;
}

static struct remarks *remarks_of(struct tgl_context *ctx) {
    if (ctx->audit->remarks.call != ctx->stream.calls)
        ctx->audit->remarks = (struct remarks){.call = ctx->stream.calls};
    return &ctx->audit->remarks;
}

void tgl_audit_skip(struct tgl_context *ctx) {
    if (ctx->audit)
        remarks_of(ctx)->is_skipped = true;
}

void tgl_audit_allow_rounding(struct tgl_context *ctx, GLenum type) {
    if (ctx->audit)
        remarks_of(ctx)->rounded_type = type;
}

void tgl_audit_expect_error(struct tgl_context *ctx, GLenum error) {
    if (ctx->audit)
        remarks_of(ctx)->error = error;
}

void tgl_audit_report(const char *format, ...) {
    char text[2 * TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    tgl_session_stats()->audit_differences++;
    tgl_say("audit: %s", text);
}

static double element(const void *values, GLenum type, size_t index) {
    GLfloat single;
    GLdouble wide;
    if (type == GL_FLOAT)
        return memcpy(&single, (const uint8_t *)values + index * sizeof single, sizeof single), single;
    return memcpy(&wide, (const uint8_t *)values + index * sizeof wide, sizeof wide), wide;
}

static bool differs_by_rounding(const void *own, const void *servers, size_t size, GLenum type) {
    double largest = 0, difference = 0;
    for (size_t i = 0; i < size / (type == GL_FLOAT ? sizeof(GLfloat) : sizeof(GLdouble)); i++) {
        largest = fmax(largest, fabs(element(servers, type, i)));
        difference = fmax(difference, fabs(element(own, type, i) - element(servers, type, i)));
    }
    return difference <= ROUNDING_TOLERANCE * largest;
}

static const char *in_hex(char text[2 * SHOWN_BYTES + 1], const uint8_t *bytes, size_t size) {
    for (size_t i = 0; i < TGL_MIN(size, SHOWN_BYTES); i++)
        snprintf(text + 2 * i, 3, "%02x", bytes[i]);
    return text;
}

static void compare_result(struct tgl_stream *stream, const void *own, const void *servers, size_t size) {
    struct tgl_context *ctx = (struct tgl_context *)stream;
    const GLenum rounded_type = remarks_of(ctx)->rounded_type;
    size_t start = 0;
    if (!tgl_next_difference(own, servers, size, 0, 1, &start) ||
        (rounded_type && differs_by_rounding(own, servers, size, rounded_type)))
        return;
    start -= start % sizeof(GLint);
    char own_text[2 * SHOWN_BYTES + 1], servers_text[sizeof own_text];
    tgl_audit_report("%s: from byte %zu on, the client gave %s, and the driver %s", ctx->audit->call, start,
                     in_hex(own_text, (const uint8_t *)own + start, size - start),
                     in_hex(servers_text, (const uint8_t *)servers + start, size - start));
}

bool tgl_audit_begin(struct tgl_context *ctx, const char *call, ...) {
    struct tgl_stream *stream = &ctx->stream;
    if (remarks_of(ctx)->is_skipped || !tgl_context_can_ask(ctx))
        return false;
    va_list arguments;
    va_start(arguments, call);
    vsnprintf(ctx->audit->call, sizeof ctx->audit->call, call, arguments);
    va_end(arguments);
    /* The app's errors so far are taken first, so that the next one is the query's own. */
    stream->waiting_for = "the audit";
    if (!tgl_stream_is_settled(stream))
        tgl_stream_sync(stream, stream->waiting_for);
    ctx->audit->apps_error = stream->error;
    stream->compare_result = compare_result;
    return true;
}

void tgl_audit_end(struct tgl_context *ctx, int64_t own_result, int64_t servers_result) {
    struct tgl_stream *stream = &ctx->stream;
    stream->compare_result = NULL;
    stream->waiting_for = NULL;
    stream->error = ctx->audit->apps_error;
    if (tgl_context_is_lost(ctx))
        return;
    if (stream->reply_error != remarks_of(ctx)->error)
        tgl_audit_report("%s: the client raised error 0x%x, and the driver 0x%x", ctx->audit->call,
                         remarks_of(ctx)->error, stream->reply_error);
    else if (own_result != servers_result && !stream->reply_error)
        tgl_audit_report("%s: the client returned %lld, and the driver %lld", ctx->audit->call, (long long)own_result,
                         (long long)servers_result);
}
