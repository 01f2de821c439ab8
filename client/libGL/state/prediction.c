#include "client/libGL/state/prediction.h"

#include "client/libGL/state/answers.h"
#include "client/libGL/state/functions.h"
#include "client/libGL/stream/counters.h"
#include "proto/gl_encoders.h"

enum {
    MAX_FORMS = 1 << 12,
    LOGGED_FORMS = 1 << 14,
    MAX_PREDICTED_ALLOCATION = 4 << 20,
    ALLOCATION_MARGIN = 4, /* Sizes count 4 bytes for a texel, which may have 16. */
    HABIT_FRAMES =
        2, /* From the first frame in which the driver accepted the call, to the one that makes it a habit. */
};

/* A span is the calls from one glGetError to the next. Each map but `first_frames` is a set of forms: it holds their
 * low halves under their high halves. */
struct tgl_predictions {
    struct tgl_id_map on_trial, habits_on_trial; /* New in this span. */
    struct tgl_id_map open;                      /* Predicted in it. */
    struct tgl_id_map first_frames;              /* Of calls that are becoming habits, counted from 1. */
    struct tgl_id_map blamed;                    /* By high halves alone, so that none can fail to be added. */
    uint64_t formed_call;                        /* The last call that needs no habit. */
    tgl_key last_trial;
    const char *first_unpredicted; /* The name of a function in this span, for the trace. */

    /* A ring of the forms that the latest spans relied on, to find those that a late error falls on. */
    struct logged_form {
        uint32_t span, high;
    } * log;
    uint64_t logged;
    uint32_t spans;
    struct tgl_byte_buffer untold; /* Late errors that no glGetError has returned yet, one GLenum each. */
};

struct tgl_predictions *tgl_predictions_new(void) {
    struct tgl_predictions *predictions = TGL_NEW(struct tgl_predictions);
    predictions->log = tgl_checked(calloc(LOGGED_FORMS, sizeof *predictions->log));
    return predictions;
}

static void clear_span(struct tgl_predictions *predictions) {
    tgl_id_map_clear(&predictions->on_trial, NULL);
    tgl_id_map_clear(&predictions->habits_on_trial, NULL);
    tgl_id_map_clear(&predictions->open, NULL);
    predictions->first_unpredicted = NULL;
}

void tgl_predictions_free(struct tgl_predictions *predictions) {
    if (!predictions)
        return;
    clear_span(predictions);
    tgl_id_map_clear(&predictions->first_frames, NULL);
    tgl_id_map_clear(&predictions->blamed, NULL);
    free(predictions->log);
    free(predictions->untold.bytes);
    free(predictions);
}

static uint32_t high_half(tgl_key form) {
    return (uint32_t)(form >> 32);
}

/* False if the set has no room for it. */
static bool add(struct tgl_id_map *set, tgl_key form) {
    const uint32_t low = (uint32_t)form, held = tgl_id_map_get_number(set, high_half(form));
    if (held || !low || set->count == MAX_FORMS)
        return held && held == low;
    tgl_id_map_put_number(set, high_half(form), low);
    return true;
}

static tgl_key form_at(const struct tgl_id_entry *entry) {
    return (tgl_key)entry->id << 32 | (uint32_t)(uintptr_t)entry->value;
}

/* Returns TGL_FORM_ACCEPTED if the call is predicted to be good. A new form goes on trial. */
static enum tgl_form_status predict(struct tgl_context *ctx, tgl_key form, struct tgl_id_map *trials) {
    struct tgl_predictions *predictions = ctx->predictions;
    if (tgl_id_map_get_number(&predictions->open, high_half(form)) == (uint32_t)form && (uint32_t)form)
        return TGL_FORM_ACCEPTED;
    if (tgl_id_map_get(&predictions->blamed, high_half(form)))
        return TGL_FORM_REFUSED;
    const enum tgl_form_status status = tgl_form_recall(ctx->answers, form);
    if (status == TGL_FORM_NEW)
        add(trials, form);
    return status == TGL_FORM_ACCEPTED && !add(&predictions->open, form) ? TGL_FORM_REFUSED : status;
}

/* A provisional key counts on an earlier call. Nothing is lost if that failed, since its error comes first. */
static tgl_key complete(const struct tgl_context *ctx, enum tgl_function function, tgl_key form) {
    return tgl_key_add_function(TGL_KEY_ADD(form & ~(tgl_key)TGL_KEY_PROVISIONAL, ctx->primitive != 0, ctx->list_mode),
                                function);
}

void tgl_predict(struct tgl_context *ctx, enum tgl_function function, tgl_key form) {
    struct tgl_predictions *predictions = ctx->predictions;
    predictions->last_trial = form = complete(ctx, function, form);
    const enum tgl_form_status status = form ? predict(ctx, form, &predictions->on_trial) : TGL_FORM_NEW;
    if (status == TGL_FORM_ACCEPTED)
        tgl_stream_clear_call(&ctx->stream);
    /* A private form may be new in every frame, such as that of a display list which the app builds anew each time. */
    if (form && (status != TGL_FORM_NEW || !(form & TGL_KEY_PRIVATE)))
        predictions->formed_call = ctx->stream.calls;
}

void tgl_predict_habit(struct tgl_context *ctx, enum tgl_function function, tgl_key form) {
    struct tgl_predictions *predictions = ctx->predictions;
    const bool may_be_habit =
        ctx->stream.refused_call != ctx->stream.calls && predictions->formed_call != ctx->stream.calls;
    form = complete(ctx, function, form) | TGL_KEY_PRIVATE;
    if (!may_be_habit || predict(ctx, form, &predictions->habits_on_trial) != TGL_FORM_ACCEPTED) {
        if (!predictions->first_unpredicted)
            predictions->first_unpredicted = tgl_function_infos[function].name;
        return;
    }
    tgl_stream_clear_call(&ctx->stream);
    /* The driver will not have answered for the call's own form. */
    if (predictions->last_trial)
        tgl_id_map_remove(&predictions->on_trial, high_half(predictions->last_trial));
}

void tgl_predict_allocation(struct tgl_context *ctx, double bytes) {
    if (bytes > 0)
        ctx->stream.memory_room -= TGL_MIN(bytes, INT64_MAX) * ALLOCATION_MARGIN;
    if (!ctx->predictions || bytes > MAX_PREDICTED_ALLOCATION || ctx->stream.memory_room < 0 ||
        predict(ctx, TGL_KEY(GL_OUT_OF_MEMORY), &ctx->predictions->on_trial) != TGL_FORM_ACCEPTED)
        tgl_stream_refuse_call(&ctx->stream);
}

bool tgl_predictions_are_open(const struct tgl_context *ctx) {
    return ctx->predictions && ctx->predictions->open.count;
}

void tgl_predictions_explain_wait(const struct tgl_context *ctx) {
    if (ctx->predictions && ctx->predictions->first_unpredicted)
        tgl_trace_detail("after %s", ctx->predictions->first_unpredicted);
}

void tgl_predictions_verify(struct tgl_context *ctx) {
    struct tgl_predictions *predictions = ctx->predictions;
    predictions->spans = predictions->spans % UINT32_MAX + 1; /* Never 0. */
    TGL_ID_MAP_EACH (entry, &predictions->open)
        predictions->log[predictions->logged++ % LOGGED_FORMS] = (struct logged_form){predictions->spans, entry->id};
    tgl_send_TglVerifySpan(&ctx->stream, predictions->spans);
}

static void blame(struct tgl_predictions *predictions, uint32_t span) {
    /* If the log no longer reaches back to the span, its forms are most likely among the later ones. */
    const uint32_t oldest = predictions->log[predictions->logged % LOGGED_FORMS].span;
    const bool is_overwritten = oldest && (int32_t)(span - oldest) <= 0;
    for (const struct logged_form *form = predictions->log; form < predictions->log + LOGGED_FORMS; form++)
        if (form->span && (form->span == span || is_overwritten))
            tgl_id_map_put_number(&predictions->blamed, form->high, 1);
}

static void take_late_errors(struct tgl_context *ctx) {
    struct tgl_predictions *predictions = ctx->predictions;
    const struct tgl_byte_buffer arrived = tgl_stream_take_late_errors(&ctx->stream);
    const struct tgl_late_error *late = (const struct tgl_late_error *)arrived.bytes;
    for (size_t i = 0; i < arrived.size / sizeof *late; i++) {
        tgl_session_stats()->late_errors++;
        blame(predictions, late[i].span);
        if (predictions->untold.size < TGL_MAX_LATE_ERRORS * sizeof(GLenum))
            tgl_byte_buffer_append(&predictions->untold, &late[i].error, sizeof(GLenum));
    }
    free(arrived.bytes);
}

static GLenum next_untold(struct tgl_byte_buffer *untold) {
    GLenum error = GL_NO_ERROR;
    if (untold->size) {
        memcpy(&error, untold->bytes, sizeof error);
        memmove(untold->bytes, untold->bytes + sizeof error, untold->size -= sizeof error);
    }
    return error;
}

/* A call on trial is not predicted, so it was either proved valid, or the driver has answered for it by now. */
static void learn(struct tgl_context *ctx) {
    struct tgl_predictions *predictions = ctx->predictions;
    TGL_ID_MAP_EACH (entry, &predictions->on_trial)
        tgl_form_remember(ctx->answers, form_at(entry), TGL_FORM_ACCEPTED);
    const uint32_t frame = (uint32_t)(tgl_frame_number() % UINT32_MAX) + 1;
    if (predictions->first_frames.count >= MAX_FORMS)
        tgl_id_map_clear(&predictions->first_frames, NULL);
    TGL_ID_MAP_EACH (entry, &predictions->habits_on_trial) {
        const uint32_t first = tgl_id_map_get_number(&predictions->first_frames, entry->id);
        if (!first)
            tgl_id_map_put_number(&predictions->first_frames, entry->id, frame);
        else if (frame - first >= HABIT_FRAMES)
            tgl_form_remember(ctx->answers, form_at(entry), TGL_FORM_ACCEPTED);
    }
}

GLenum tgl_predictions_close(struct tgl_context *ctx, GLenum error) {
    struct tgl_predictions *predictions = ctx->predictions;
    if (!predictions)
        return error;
    take_late_errors(ctx);
    if (!error && !tgl_context_is_lost(ctx))
        learn(ctx);
    clear_span(predictions);
    return error ? error : next_untold(&predictions->untold);
}
