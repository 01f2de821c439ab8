/* The threads that present frames. They take none of the app's signals, and nobody waits for their end. */
#pragma once

/* Ends the process if it cannot. */
void tgl_thread_start(const char *name, void *(*run)(void *), void *argument);
