/* The reply to a call that waits: its value in 64 bits, then each result as a 64-bit size and that many bytes. */
#pragma once

#include "server/render/calls/call.h"

void tgl_reply_restart(struct tgl_call *call);
void tgl_reply_put_value(struct tgl_call *call, uint64_t value);
void tgl_reply_send(struct tgl_call *call, uint32_t request);

/* Room for a query's results. It is filled with a pattern, so that only what the driver writes is sent. */
void *tgl_out_new(struct tgl_call *call, int64_t count, size_t element_size);
void tgl_out_give(struct tgl_call *call, const void *results, int64_t count, size_t element_size);
void tgl_out_mark_unwritten(void *results, size_t size);
bool tgl_out_is_written(const void *element, size_t size);

/* For bytes of any value. They are sent unless the call raised an error. */
void *tgl_out_data_new(struct tgl_call *call, int64_t size);
void tgl_out_data_give(struct tgl_call *call, const void *data, int64_t size, int64_t written);
