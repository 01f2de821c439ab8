/* The audit. With TELEGL_AUDIT=1, whenever the client answers by itself it asks the server too, and reports each
 * difference with its call. The app keeps the client's answer, and sees none of the audit's own errors. */
#pragma once

#include "client/libGL/state/context_state.h"

/* NULL, and the context is not audited, without that variable. */
struct tgl_audit *tgl_audit_new(void);

/* Around the encoder of a query that the client has answered: its results are then compared with the app's memory.
 * False if this answer cannot be audited. `function` and what follows it describe the call. */
bool tgl_audit_begin(struct tgl_context *ctx, const char *call, ...) TGL_PRINTF(2);
void tgl_audit_end(struct tgl_context *ctx, int64_t own_result, int64_t servers_result);

/* For the hook that answers the call in hand. */
/* The answer is a matter of timing, such as whether a query has finished. */
void tgl_audit_skip(struct tgl_context *ctx);
/* Its values, which are GL_FLOAT or GL_DOUBLE, were computed, and may differ from the driver's by rounding. */
void tgl_audit_allow_rounding(struct tgl_context *ctx, GLenum type);
/* The answer is this error. */
void tgl_audit_expect_error(struct tgl_context *ctx, GLenum error);

/* For the checks that modules make themselves. */
void tgl_audit_report(const char *format, ...) TGL_PRINTF(1);
