/* The thread that decodes frames and shows them, and the views that it does so for. */
#pragma once

#include "client/libGL/present/output.h"

#include <pthread.h>

/* One surface's frames on their way to its output. Any thread. */
struct tgl_view;

/* Takes over the output. */
struct tgl_view *tgl_view_open(uint32_t surface, struct tgl_output *output);

/* Never waits: frames that are on their way are still shown, and the output is closed after them. */
void tgl_view_close(struct tgl_view *view);

/* Announces a frame of at most that size, and returns its sequence number. */
uint64_t tgl_view_expect(struct tgl_view *view, uint32_t width, uint32_t height, bool is_swap);

/* Waits while too many frames are on their way, and then until a period has passed since the last such call. */
void tgl_view_pace(struct tgl_view *view, uint64_t period_ns);

void tgl_view_wait_shown(struct tgl_view *view);

/* Takes the HUD out of a picture that was read from the output. */
void tgl_view_erase_hud(struct tgl_view *view, const struct tgl_picture *picture);

/* Makes the presenter look for exposed outputs. */
void tgl_presenter_wake(void);

/* Starts a thread that takes none of the app's signals. */
pthread_t tgl_thread_start(const char *name, void *(*run)(void *), void *argument);
