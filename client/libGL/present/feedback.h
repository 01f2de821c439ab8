/* What the client tells the server about frames. Any thread. */
#pragma once

#include <stdbool.h>

/* Sends the quality that TELEGL_QUALITY asks for. Alpha, once asked for, stays on. */
void tgl_feedback_send_options(bool shows_alpha);

/* A part that wants a receipt has just arrived. */
void tgl_feedback_send_receipt(void);
