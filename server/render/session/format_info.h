/* What the driver offers for formats of renderbuffers and of shaders' numbers. Engines ask about a hundred of them, one
 * by one, when they start. Whatever the driver refuses to tell is left out, and the client then asks. */
#pragma once

#include "proto/telegl.pb-c.h"

/* For the current context, in a probe. */
void tglr_formats_describe(Tgl__ContextInfo *info);
void tglr_formats_release(Tgl__ContextInfo *info);
