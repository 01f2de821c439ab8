#include "common/frames/encoder.h"

#include "common/frames/kernels.h"
#include "common/util.h"

#include <lz4.h>
#include <string.h>

enum { PART_TILES = 256 };

struct runs {
    uint32_t pairs[PART_TILES * 2];
    uint32_t count, next_tile;
};

struct tgl_frame_encoder {
    struct tgl_part_sink sink;
    struct runs fills, runs;
    uint32_t colors[PART_TILES], tiles;
    uint8_t sheet[PART_TILES * TGL_TILE_BYTES];
};

struct tgl_frame_encoder *tgl_frame_encoder_new(struct tgl_part_sink sink) {
    struct tgl_frame_encoder *encoder = TGL_NEW(struct tgl_frame_encoder);
    encoder->sink = sink;
    return encoder;
}

void tgl_frame_encoder_free(struct tgl_frame_encoder *encoder) {
    free(encoder);
}

static void add_to_runs(struct runs *runs, uint32_t tile, bool may_join) {
    if (!runs->count || tile != runs->next_tile || !may_join) {
        runs->pairs[runs->count * 2] = tile - runs->next_tile;
        runs->pairs[runs->count++ * 2 + 1] = 0;
    }
    runs->pairs[runs->count * 2 - 1]++;
    runs->next_tile = tile + 1;
}

static void emit_part(struct tgl_frame_encoder *encoder, const struct tgl_picture *picture, bool last) {
    Tgl__FramePart part = TGL__FRAME_PART__INIT;
    part.width = picture->width;
    part.height = picture->height;
    part.last = last;
    part.fill_runs = encoder->fills.pairs;
    part.n_fill_runs = (size_t)encoder->fills.count * 2;
    part.fill_colors = encoder->colors;
    part.n_fill_colors = encoder->fills.count;
    part.runs = encoder->runs.pairs;
    part.n_runs = (size_t)encoder->runs.count * 2;
    int size = (int)encoder->tiles * TGL_TILE_BYTES;
    if (size) {
        uint8_t *payload = encoder->sink.reserve(encoder->sink.user, (size_t)LZ4_compressBound(size));
        size = LZ4_compress_default((char *)encoder->sheet, (char *)payload, size, LZ4_compressBound(size));
        part.encoding = TGL__FRAME_PART__ENCODING__LZ4;
    }
    encoder->sink.emit(encoder->sink.user, &part, (size_t)size);
    encoder->tiles = encoder->runs.count = encoder->runs.next_tile = encoder->fills.count = encoder->fills.next_tile =
        0;
}

void tgl_frame_encode(struct tgl_frame_encoder *encoder, const struct tgl_picture *picture,
                      const struct tgl_picture *previous) {
    uint32_t columns = tgl_tiles_over(picture->width);
    uint8_t changed[TGL_MAX_TILES_ACROSS];
    memset(changed, 1, columns);
    for (uint32_t row = 0; row < tgl_tiles_over(picture->height); row++) {
        if (previous)
            tgl_tiles_compare(picture, previous, row, changed);
        for (uint32_t column = 0; column < columns; column++) {
            if (!changed[column])
                continue;
            if (encoder->tiles == PART_TILES || encoder->fills.count == PART_TILES)
                emit_part(encoder, picture, false);
            uint8_t *tile = encoder->sheet + (size_t)encoder->tiles * TGL_TILE_BYTES;
            tgl_tile_read(picture, column, row, tile, TGL_TILE_ROW_BYTES);
            if (tgl_kernels()->tile_is_solid(tile, TGL_TILE_ROW_BYTES)) {
                uint32_t color, fills = encoder->fills.count;
                memcpy(&color, tile, 4);
                add_to_runs(&encoder->fills, row * columns + column, fills && encoder->colors[fills - 1] == color);
                encoder->colors[encoder->fills.count - 1] = color;
            } else {
                add_to_runs(&encoder->runs, row * columns + column, true);
                encoder->tiles++;
            }
        }
    }
    emit_part(encoder, picture, true);
}
