/* One context's calls on their way to the server. */
#pragma once

/* Sends the calls that this thread's context has gathered, if it has one. */
void tgl_stream_submit_current(void);
