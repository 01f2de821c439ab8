/* What a context's bindings hold. Binding is among the hottest things that an app does, and display lists and
 * attribute stacks bind too, so no bind is followed. Instead the driver is asked, and only when an object of the
 * group has been deleted. The hooks here merely note how many texture units and indexed bindings are worth asking
 * about. */
#pragma once

#include "server/render/gl/session_state.h"

/* The context must be current, and in a probe. */
void tglr_bindings_survey(struct tglr_context *context);

/* What a binding without an index held at the last survey. NULL for none. */
static inline struct tglr_object *tglr_bindings_held(const struct tglr_context *context, GLenum pname) {
    return tgl_id_map_get(&context->bindings, pname);
}

static inline void tglr_bindings_note_units(struct tglr_call *call, GLuint first, GLsizei count) {
    call->context->units_used = TGL_MAX(call->context->units_used, first + (GLuint)count);
}

/* For indexed buffer bindings and for image units. */
static inline void tglr_bindings_note_indices(struct tglr_call *call, GLuint first, GLsizei count) {
    call->context->indices_used = TGL_MAX(call->context->indices_used, first + (GLuint)count);
}
