/* The reply to a call that waits: its value in 64 bits, then each result as a 64-bit size and that many bytes.
 *
 * What the driver does not write must stay as the app had it, and GL does not say how much a query writes. So the
 * worker finds out: it fills the room with a pattern and looks how far that was overwritten. Any value can be a true
 * result, though. If the end still looks unwritten, it gets another pattern and the query runs again, and no value
 * equals both. For a function that cannot run twice, a hook gives the count instead. */
#pragma once

#include "server/render/calls/call.h"

/* Each call with results starts the reply anew, so a batch's reply is that of its last such call. */
void tglr_reply_restart(struct tglr_call *call);
void tglr_reply_put_value(struct tglr_call *call, uint64_t value);
void tglr_reply_send(struct tglr_call *call, uint32_t request);

/* The most values that this client takes for the pname. It ends the session if it gets more. */
unsigned tglr_pname_count(const struct tglr_call *call, GLenum pname);

/* Room for one of a query's results. */
void *tglr_out_new(struct tglr_call *call, int64_t count, size_t element_size);

/* After the driver's call. If the first returns true, the call is made again, and then the second is due. */
bool tglr_outs_need_second_run(struct tglr_call *call);
void tglr_outs_end_second_run(struct tglr_call *call);

/* After those: how many elements the driver wrote. `results` came from tglr_out_new(), or is NULL. */
size_t tglr_out_written(struct tglr_call *call, const void *results);
void tglr_out_set_written(struct tglr_call *call, const void *results, int64_t count);
void tglr_out_give(struct tglr_call *call, const void *results);

/* For bytes of any value. They are sent unless the call raised an error. */
void *tglr_out_data_new(struct tglr_call *call, int64_t size);
void tglr_out_data_give(struct tglr_call *call, const void *data, int64_t size, int64_t written);
