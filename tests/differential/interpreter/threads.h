/* Two threads in lock step: only one runs at a time, so a program's order is defined. */
#pragma once

/* Runs `job` on the calling thread (0) or on the second one (1), and returns when it is done. */
void tgl_run_on_thread(int thread, void (*job)(void));
