/* Notes when each frame is in a window, as the X server has it. A frame bears its number as the colour of a square in
 * its top left and its bottom right corner. */
#pragma once

#include <stdint.h>
#include <stdio.h>

enum { TGL_MARK_SIDE = 16 };

struct tgl_watcher {
    int width, height;
};

/* A file to write in PROBE_DIRECTORY. */
FILE *tgl_probe_open(const char *name);

/* Writes "seen": for each change to the window, the time and the number of its frame. */
struct tgl_watcher *tgl_watcher_start(uint32_t window, uint32_t grab_every);
void tgl_watcher_await(struct tgl_watcher *watcher, uint32_t frame);

/* Writes the pictures that it grabbed as NUMBER.bgra, and the window's present one as final.bgra. */
void tgl_watcher_finish(struct tgl_watcher *base);
