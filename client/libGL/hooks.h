/* All that the generated entry points call. proto/annotations/client/ says which function calls what. */
#pragma once

#include "client/libGL/gl/array_queries.h"
#include "client/libGL/gl/attributes.h"
#include "client/libGL/gl/buffer_data.h"
#include "client/libGL/gl/buffer_targets.h"
#include "client/libGL/gl/client_attributes.h"
#include "client/libGL/gl/completeness.h"
#include "client/libGL/gl/drawable.h"
#include "client/libGL/gl/draws.h"
#include "client/libGL/gl/finish.h"
#include "client/libGL/gl/forms.h"
#include "client/libGL/gl/framebuffer.h"
#include "client/libGL/gl/get.h"
#include "client/libGL/gl/get_string.h"
#include "client/libGL/gl/immediate.h"
#include "client/libGL/gl/program_binary.h"
#include "client/libGL/gl/program_queries.h"
#include "client/libGL/gl/proxy.h"
#include "client/libGL/gl/query.h"
#include "client/libGL/gl/raster_position.h"
#include "client/libGL/gl/read_ahead.h"
#include "client/libGL/gl/renderbuffer.h"
#include "client/libGL/gl/selection.h"
#include "client/libGL/gl/sync.h"
#include "client/libGL/gl/texture_calls.h"
#include "client/libGL/gl/transfers.h"
#include "client/libGL/state/answers.h"
#include "client/libGL/state/asked_state.h"
#include "client/libGL/state/audit.h"
#include "client/libGL/state/debug.h"
#include "client/libGL/state/errors.h"
#include "client/libGL/state/lighting.h"
#include "client/libGL/state/limits.h"
#include "client/libGL/state/matrices.h"
#include "client/libGL/state/pixel_store.h"
#include "client/libGL/state/prediction.h"
#include "client/libGL/state/unchecked.h"
#include "client/libGL/stream/counters.h"
#include "proto/gl_encoders.h"

/* What is left to do when a call has set `needs_epilogue`. */
static inline void tgl_call_epilogue(struct tgl_context *ctx) {
    tgl_slots_trim(&ctx->uploader.slots, &ctx->stream);
    ctx->stream.needs_epilogue = tgl_debug_catch_up(ctx);
}

/* For the hooks of a query whose answer is the same in every context of a driver. */
static inline tgl_key tgl_constant_key_if(TGL_UNUSED struct tgl_context *ctx, bool is_constant) {
    return is_constant ? TGL_EMPTY_KEY : 0;
}

struct tgl_entry_point {
    const char *name;
    void (*function)(void);
};

/* Sorted by name. */
extern const struct tgl_entry_point tgl_entry_points[];
extern const size_t tgl_entry_point_count;
