/* An EGL and a GL for the call fuzzer, since a real driver's own crashes and hangs would hide ours. It takes every
 * call. For a few of each kind it keeps the state, and touches all the memory that a real driver would. */
#pragma once

void tgl_model_driver_reset(void);
void (*tgl_model_function(const char *name))(void);
