/* Makes the JPEG of a part. One thread at a time. */
#pragma once

#include "common/frames/tiles.h"

struct tgl_jpeg_writer;

struct tgl_jpeg_writer *tgl_jpeg_writer_new(void);
void tgl_jpeg_writer_free(struct tgl_jpeg_writer *writer);

/* The step to which a quality from 1 to 100 rounds every frequency, and the way back. */
double tgl_jpeg_step(double quality);
double tgl_jpeg_quality(double step);

/* The most bytes that a sheet of so many tiles can take. */
size_t tgl_jpeg_bound(uint32_t tiles);

/* The sheet holds whole tiles, and `to` has room for their bound. Returns the size. */
size_t tgl_jpeg_write(struct tgl_jpeg_writer *writer, const struct tgl_picture *sheet, uint32_t quality, uint8_t *to);

/* Decodes what was written from that sheet, and returns the sum of its tiles' distances from the sheet. */
uint64_t tgl_jpeg_measure_error(struct tgl_jpeg_writer *writer, const struct tgl_picture *sheet, const uint8_t *jpeg,
                                size_t size);
