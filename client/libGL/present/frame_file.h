/* Saves frames as PNG files, in the directory that TELEGL_SAVE_FRAMES names. */
#pragma once

#include "common/frames/tiles.h"

#include <stdbool.h>

/* Presenter thread. Writes frame-PROCESS-SURFACE-SEQUENCE.png, which appears only once it is whole. Does nothing if
 * the variable is not set. After a failure it says why, and saves no more. */
void tgl_frame_file_save(const struct tgl_picture *picture, bool has_alpha, uint32_t surface, uint64_t sequence);
