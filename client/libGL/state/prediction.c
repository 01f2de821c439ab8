#include "client/libGL/state/prediction.h"

#include "client/libGL/state/answers.h"
#include "client/libGL/state/functions.h"

enum { MAX_FORMS = 1 << 12, MAX_PREDICTED_ALLOCATION = 4 << 20 };

/* Each map is a set of forms: it holds their low halves under their high halves. */
struct tgl_predictions {
    struct tgl_id_map on_trial;      /* New since the last glGetError. */
    struct tgl_id_map open;          /* Predicted since then. */
    struct tgl_id_map unconfirmed;   /* Predicted for an earlier glGetError, and covered by no reply yet. */
    uint64_t replies, pushed_errors; /* The stream's counts at the last glGetError. */
};

struct tgl_predictions *tgl_predictions_new(void) {
    return TGL_NEW(struct tgl_predictions);
}

void tgl_predictions_free(struct tgl_predictions *predictions) {
    if (!predictions)
        return;
    tgl_id_map_clear(&predictions->on_trial, NULL);
    tgl_id_map_clear(&predictions->open, NULL);
    tgl_id_map_clear(&predictions->unconfirmed, NULL);
    free(predictions);
}

/* False if the set has no room for it. */
static bool add(struct tgl_id_map *set, tgl_key form) {
    const uint32_t high = (uint32_t)(form >> 32), low = (uint32_t)form, held = tgl_id_map_get_number(set, high);
    if (held || !low || set->count == MAX_FORMS)
        return held && held == low;
    tgl_id_map_put_number(set, high, low);
    return true;
}

static tgl_key form_at(const struct tgl_id_entry *entry) {
    return (tgl_key)entry->id << 32 | (uint32_t)(uintptr_t)entry->value;
}

static bool predict(struct tgl_context *ctx, tgl_key form) {
    /* A provisional key counts on an earlier call. Nothing is lost if that failed, since its error comes first. */
    form &= ~(tgl_key)TGL_KEY_PROVISIONAL;
    if (!form)
        return false;
    struct tgl_predictions *predictions = ctx->predictions;
    const enum tgl_form_status status = tgl_form_recall(ctx->answers, form);
    if (status == TGL_FORM_NEW)
        add(&predictions->on_trial, form);
    return status == TGL_FORM_ACCEPTED && add(&predictions->open, form);
}

void tgl_predict(struct tgl_context *ctx, enum tgl_function function, tgl_key form) {
    form = tgl_key_add_text(TGL_KEY_ADD(form, ctx->primitive != 0, ctx->list_mode), tgl_function_infos[function].name);
    if (predict(ctx, form))
        tgl_stream_clear_call(&ctx->stream);
}

void tgl_predict_allocation(struct tgl_context *ctx, double bytes) {
    if (!ctx->predictions || bytes > MAX_PREDICTED_ALLOCATION || !predict(ctx, TGL_KEY(GL_OUT_OF_MEMORY)))
        tgl_stream_refuse_call(&ctx->stream);
}

bool tgl_predictions_are_open(const struct tgl_context *ctx) {
    return ctx->predictions && ctx->predictions->open.count;
}

static void remember_all(struct tgl_context *ctx, const struct tgl_id_map *set, enum tgl_form_status status) {
    TGL_ID_MAP_EACH (entry, set) {
        if (status == TGL_FORM_REFUSED || tgl_form_recall(ctx->answers, form_at(entry)) == TGL_FORM_NEW)
            tgl_form_remember(ctx->answers, form_at(entry), status);
    }
}

/* A glGetError that did not wait asks for the error to be pushed, so one that is pushed after it is late. */
static void check_earlier_answers(struct tgl_context *ctx) {
    struct tgl_predictions *predictions = ctx->predictions;
    if (predictions->unconfirmed.count && predictions->pushed_errors != ctx->stream.pushed_errors) {
        tgl_session_stats()->late_errors++;
        remember_all(ctx, &predictions->unconfirmed, TGL_FORM_REFUSED);
    }
    if (predictions->replies != ctx->stream.replies)
        tgl_id_map_clear(&predictions->unconfirmed, NULL);
    predictions->replies = ctx->stream.replies;
    predictions->pushed_errors = ctx->stream.pushed_errors;
}

void tgl_predictions_close(struct tgl_context *ctx, GLenum error) {
    struct tgl_predictions *predictions = ctx->predictions;
    if (!predictions)
        return;
    check_earlier_answers(ctx);
    /* A call on trial is not predicted, so it was either proved valid, or the driver has answered for it by now. */
    if (!error && !tgl_context_is_lost(ctx))
        remember_all(ctx, &predictions->on_trial, TGL_FORM_ACCEPTED);
    TGL_ID_MAP_EACH (entry, &predictions->open) {
        if (!tgl_stream_is_settled(&ctx->stream))
            add(&predictions->unconfirmed, form_at(entry));
    }
    tgl_id_map_clear(&predictions->on_trial, NULL);
    tgl_id_map_clear(&predictions->open, NULL);
}
