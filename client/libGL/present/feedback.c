#include "client/libGL/present/feedback.h"

#include "client/libGL/stream/session.h"
#include "common/clock.h"

#include <string.h>

static void send_frames(Tgl__FrameMessage *frames) {
    Tgl__Message message = TGL__MESSAGE__INIT;
    message.body_case = TGL__MESSAGE__BODY_FRAMES;
    message.frames = frames;
    tgl_session_send(&message, NULL);
}

static void read_quality(Tgl__FrameOptions *options) {
    static atomic_bool complained;
    const char *text = getenv("TELEGL_QUALITY");
    options->mode = TGL__FRAME_OPTIONS__MODE__AUTO;
    if (!text || !*text || strcmp(text, "auto") == 0)
        return;
    char *end;
    long quality = strtol(text, &end, 10);
    if (strcmp(text, "lossless") == 0) {
        options->mode = TGL__FRAME_OPTIONS__MODE__LOSSLESS;
    } else if (!*end && quality >= 1 && quality <= 100) {
        options->mode = TGL__FRAME_OPTIONS__MODE__FIXED;
        options->quality = (uint32_t)quality;
    } else if (!atomic_exchange(&complained, true)) {
        tgl_say("TELEGL_QUALITY must be auto, lossless or a number from 1 to 100, not \"%s\"; using auto", text);
    }
}

void tgl_feedback_send_options(bool shows_alpha) {
    /* The options hold for the whole session, so one window with alpha decides for all. */
    static atomic_bool any_alpha;
    if (shows_alpha)
        any_alpha = true;
    Tgl__FrameOptions options = TGL__FRAME_OPTIONS__INIT;
    options.alpha = any_alpha;
    options.keeps_history = true;
    read_quality(&options);
    Tgl__FrameMessage frames = TGL__FRAME_MESSAGE__INIT;
    frames.body_case = TGL__FRAME_MESSAGE__BODY_OPTIONS;
    frames.options = &options;
    send_frames(&frames);
}

void tgl_feedback_send_receipt(void) {
    Tgl__FrameReceipt receipt = TGL__FRAME_RECEIPT__INIT;
    receipt.arrival_us = tgl_now_ns() / 1000;
    Tgl__FrameMessage frames = TGL__FRAME_MESSAGE__INIT;
    frames.body_case = TGL__FRAME_MESSAGE__BODY_RECEIPT;
    frames.receipt = &receipt;
    send_frames(&frames);
}
