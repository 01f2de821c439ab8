/* x264's header and OpenH264's cannot stand in one file. */
#pragma once

#include <stdint.h>

/* Encodes the next frame of the process's one stream, from 4:2:0 planes. Returns the size of what `bytes` gets. */
int tgl_x264_encode(uint8_t *const planes[3], int width, int height, int qp, const uint8_t **bytes);
