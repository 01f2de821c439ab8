/* What a new context says about itself: its strings, its limits, and the initial state that the client asks for.
 * What the worker itself learns of the context does not depend on what the client lists. */
#pragma once

#include "server/render/gl/context_state.h"

/* The context must be bound. Fills in its version, profile, extensions and pnames too. */
void tglr_context_describe(struct tglr_context *context, const Tgl__ContextCreate *request, Tgl__ContextInfo *info);
void tglr_context_info_release(Tgl__ContextInfo *info);
