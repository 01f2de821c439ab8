#include "server/render/session/batch.h"

#include "server/render/calls/pixel_store.h"
#include "server/render/calls/results.h"
#include "server/render/gl/activation.h"
#include "server/render/gl/client_arrays.h"
#include "server/render/gl/flip.h"
#include "server/render/gl/lifetime.h"
#include "server/render/gl/mapping.h"
#include "server/render/session/context.h"

/* Undoes what was changed for the call's own duration. */
static void finish(struct tglr_call *call) {
    tglr_draw_finish(call->context);
    tglr_pixel_store_restore(call);
    tglr_slots_free_used(call);
    tglr_call_finish(call);
}

static void run_calls(struct tglr_call *call) {
    const char *failure = call->worker->failure;
    while (call->at != call->end && !*failure) {
        uint32_t opcode = 0;
        if (call->end - call->at >= (ptrdiff_t)sizeof opcode)
            memcpy(&opcode, call->at, sizeof opcode);
        if (TGL_UNLIKELY(opcode >= tglr_opcode_count || !tglr_opcodes[opcode].decode)) {
            tglr_worker_fail(call->worker, "the client sent a call that is cut short or has the unknown opcode %u",
                             opcode);
            return;
        }
        call->at += sizeof opcode;
        call->opcode = &tglr_opcodes[opcode];
        if (TGL_UNLIKELY(call->has_untouched_surface) && !(call->opcode->traits & TGLR_PASSIVE)) {
            tglr_flip_touch_current(call);
            if (*failure)
                return;
        }
        /* The XOR turns "is neutral" into "is not", so that one OR gathers both kinds of flag. */
        call->seen |= call->opcode->traits ^ TGLR_NEUTRAL;
        call->opcode->decode(call);
        if (call->needs_finish)
            finish(call);
    }
}

bool tglr_batch_run(struct tglr_session *session, const Tgl__Batch *batch, const uint8_t *bytes, size_t size) {
    struct tglr_call *call = &session->call;
    struct tglr_context *context = tglr_context_find(session, batch->context);
    if (!context || !tglr_context_activate(context))
        return false;
    call->context = context;
    call->driver = &context->driver;
    call->slots = &context->slots;
    call->opcode = NULL;
    call->seen = TGLR_NEUTRAL; /* Another context may have changed anything since this one's last batch. */
    call->at = bytes;
    call->end = size ? bytes + size : bytes;
    tglr_lifetimes_begin_batch(context);
    run_calls(call);
    tglr_lifetimes_end_batch(context);
    tglr_mappings_note_writes(call);
    if (session->worker.current == &context->driver)
        tglr_driver_check_reset(&context->driver, false);
    const bool is_sound = !*session->worker.failure;
    if (batch->request && is_sound) {
        if (call->opcode && !(call->opcode->traits & TGLR_PLAIN_STATE))
            tglr_mappings_push_changes(session);
        tglr_reply_send(call, batch->request);
    }
    call->context = NULL;
    return is_sound;
}
