/* What a new context says about itself. */
#pragma once

#include "server/render/context.h"

/* The context must be bound. Fills in its version, profile, extensions and pnames too. */
void tgl_context_describe(struct tgl_render_context *context, const Tgl__ContextCreate *request,
                          Tgl__ContextInfo *info);
void tgl_context_info_release(Tgl__ContextInfo *info);
