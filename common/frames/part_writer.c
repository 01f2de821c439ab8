#include "common/frames/part_writer.h"

#include "common/frames/jpeg_writer.h"
#include "common/frames/kernels.h"
#include "common/frames/tile_pixels.h"
#include "common/util.h"
#include "common/zstd_stream.h"

#include <lz4.h>
#include <string.h>

enum {
    PART_TILES = 384, /* They stay in a core's own cache, and the client paints them while the next are made. */
    JPEG_COLUMNS = 8, /* libjpeg is slow on narrow pictures. */
    LZ4_ACCELERATION = 4,
    SAMPLE_TILES = 16,
    LEAST_HISTORY_LOG = 18,
};

struct runs {
    uint32_t pairs[PART_TILES * 2];
    uint32_t count, next_tile;
};

struct tgl_part_writer {
    struct tgl_part_sink sink;
    struct tgl_jpeg_writer *jpeg;
    ZSTD_CCtx *zstd;
    struct runs fills, runs;
    uint32_t colors[PART_TILES];
    _Alignas(TGL_TILE_ROW_BYTES) uint8_t sheet[PART_TILES * TGL_TILE_BYTES];
};

struct tgl_part_writer *tgl_part_writer_new(struct tgl_part_sink sink) {
    struct tgl_part_writer *writer = tgl_checked(aligned_alloc(_Alignof(struct tgl_part_writer), sizeof *writer));
    writer->sink = sink;
    writer->jpeg = tgl_jpeg_writer_new();
    writer->zstd = tgl_checked(ZSTD_createCCtx());
    return writer;
}

void tgl_part_writer_free(struct tgl_part_writer *writer) {
    tgl_jpeg_writer_free(writer->jpeg);
    ZSTD_freeCCtx(writer->zstd);
    free(writer);
}

/* Runs are pairs: how many tiles to pass over, then how many to take. Tiles must come in ascending order. */
static void add_to_runs(struct runs *runs, uint32_t tile, bool may_join) {
    if (!runs->count || tile != runs->next_tile || !may_join) {
        runs->pairs[(size_t)runs->count * 2] = tile - runs->next_tile;
        runs->pairs[runs->count++ * 2 + 1] = 0;
    }
    runs->pairs[runs->count * 2 - 1]++;
    runs->next_tile = tile + 1;
}

static void add_fill(struct tgl_part_writer *writer, uint32_t tile, const uint8_t *pixel) {
    uint32_t color, fills = writer->fills.count;
    memcpy(&color, pixel, sizeof color);
    add_to_runs(&writer->fills, tile, fills && writer->colors[fills - 1] == color);
    writer->colors[writer->fills.count - 1] = color;
}

/* The sheet is the picture that is compressed: the part's tiles, packed row by row. */
static uint8_t *place_on(const struct tgl_picture *sheet, uint32_t index) {
    uint32_t columns = sheet->width / TGL_TILE;
    return tgl_picture_at(sheet, index % columns * TGL_TILE, index / columns * TGL_TILE);
}

static size_t pack_jpeg(struct tgl_part_writer *writer, struct tgl_picture sheet, uint32_t tiles,
                        struct tgl_coding coding, uint64_t *error) {
    static const uint8_t black[TGL_TILE_ROW_BYTES];
    sheet.width = TGL_MIN(sheet.width, tiles * TGL_TILE);
    /* A JPEG is a rectangle, so the last row is filled up. A stride of 0 repeats the one black line. */
    for (; tiles % (sheet.width / TGL_TILE); tiles++)
        tgl_kernels()->copy_tile(place_on(&sheet, tiles), sheet.stride, black, 0);
    sheet.height = tiles / (sheet.width / TGL_TILE) * TGL_TILE;
    uint8_t *payload = writer->sink.reserve(writer->sink.user, tgl_jpeg_bound(tiles));
    size_t size = tgl_jpeg_write(writer->jpeg, &sheet, coding.quality, payload);
    if (coding.measures_error)
        *error += tgl_jpeg_measure_error(writer->jpeg, &sheet, payload, size);
    return size;
}

/* Room for a whole frame and some more, so that the next frame can refer to any tile of it. */
static int history_log(const struct tgl_tiled_picture *picture) {
    const size_t size = (size_t)tgl_tiles_over(picture->width) * tgl_tiles_over(picture->height) * TGL_TILE_BYTES;
    int log = LEAST_HISTORY_LOG;
    while (log < TGL_MAX_HISTORY_LOG && ((size_t)1 << log) < size + size / 4)
        log++;
    return log;
}

static size_t compress_lz4(uint8_t *to, const uint8_t *tiles, size_t size) {
    return (size_t)LZ4_compress_fast((const char *)tiles, (char *)to, (int)size, LZ4_compressBound((int)size),
                                     LZ4_ACCELERATION);
}

static size_t compress_zstd(struct tgl_part_writer *writer, uint8_t *to, const uint8_t *tiles, size_t size) {
    size = ZSTD_compressCCtx(writer->zstd, to, ZSTD_compressBound(size), tiles, size, 1);
    tgl_checked(ZSTD_isError(size) ? NULL : to);
    return size;
}

static size_t pack(struct tgl_part_writer *writer, const struct tgl_tiled_picture *picture, struct tgl_picture sheet,
                   uint32_t tiles, struct tgl_coding coding, uint64_t *error) {
    const struct tgl_part_sink sink = writer->sink;
    const size_t size = (size_t)tiles * TGL_TILE_BYTES;
    switch (coding.encoding) {
    case TGL__FRAME_PART__ENCODING__LZ4:
        return compress_lz4(sink.reserve(sink.user, (size_t)LZ4_compressBound((int)size)), sheet.top, size);
    case TGL__FRAME_PART__ENCODING__ZSTD:
        tgl_tiles_to_residuals(sheet.top, tiles);
        return compress_zstd(writer, sink.reserve(sink.user, ZSTD_compressBound(size)), sheet.top, size);
    case TGL__FRAME_PART__ENCODING__HISTORY:
        return tgl_zstd_stream_write(coding.history, history_log(picture),
                                     sink.reserve(sink.user, ZSTD_compressBound(size)), sheet.top, size);
    case TGL__FRAME_PART__ENCODING__JPEG: return pack_jpeg(writer, sheet, tiles, coding, error);
    default: return size;
    }
}

static void emit(struct tgl_part_writer *writer, Tgl__FramePart *part, size_t payload_size) {
    part->fill_runs = writer->fills.pairs;
    part->n_fill_runs = (size_t)writer->fills.count * 2;
    part->fill_colors = writer->colors;
    part->n_fill_colors = writer->fills.count;
    part->runs = writer->runs.pairs;
    part->n_runs = (size_t)writer->runs.count * 2;
    writer->sink.emit(writer->sink.user, part, payload_size);
}

struct tgl_coding_result tgl_part_writer_write(struct tgl_part_writer *writer, const struct tgl_tiled_picture *picture,
                                               struct tgl_tile_list *list, struct tgl_coding coding, bool last) {
    bool is_jpeg = coding.encoding == TGL__FRAME_PART__ENCODING__JPEG;
    uint32_t width = is_jpeg ? JPEG_COLUMNS * TGL_TILE : TGL_TILE, next = 0;
    struct tgl_picture sheet = {writer->sheet, (ptrdiff_t)width * 4, width, 0};
    struct tgl_coding_result result = {0};
    do {
        writer->runs.count = writer->runs.next_tile = writer->fills.count = writer->fills.next_tile = 0;
        /* Raw tiles are gathered straight in the payload. */
        if (coding.encoding == TGL__FRAME_PART__ENCODING__RAW && list->count)
            sheet.top = writer->sink.reserve(
                writer->sink.user, (size_t)TGL_MIN(list->count - next, (uint32_t)PART_TILES) * TGL_TILE_BYTES);
        uint32_t tiles = 0;
        while (next < list->count && tiles < PART_TILES && writer->fills.count < PART_TILES) {
            uint32_t tile = list->tiles[next++];
            const uint8_t *pixels = tgl_tile_at(picture, tile);
            if (tgl_kernels()->tile_is_solid(pixels, TGL_TILE_ROW_BYTES)) {
                add_fill(writer, tile, pixels);
            } else {
                tgl_kernels()->copy_tile(place_on(&sheet, tiles), sheet.stride, pixels, TGL_TILE_ROW_BYTES);
                add_to_runs(&writer->runs, tile, true);
                list->tiles[result.tiles + tiles++] = tile;
            }
        }
        Tgl__FramePart part = TGL__FRAME_PART__INIT;
        part.width = picture->width;
        part.height = picture->height;
        part.last = last && next == list->count;
        part.encoding = coding.encoding;
        part.quality = is_jpeg ? coding.quality : 0;
        part.starts_history = coding.encoding == TGL__FRAME_PART__ENCODING__HISTORY && !*coding.history;
        size_t size = tiles ? pack(writer, picture, sheet, tiles, coding, &result.error) : 0;
        emit(writer, &part, size);
        result.bytes += size;
        result.tiles += tiles;
    } while (next < list->count);
    list->count = result.tiles;
    return result;
}

static size_t pack_sample(struct tgl_part_writer *writer, uint32_t tiles, struct tgl_coding coding) {
    const size_t size = (size_t)tiles * TGL_TILE_BYTES;
    uint8_t *sample = writer->sheet, *rest = sample + size;
    switch (coding.encoding) {
    case TGL__FRAME_PART__ENCODING__LZ4: return compress_lz4(rest, sample, size);
    case TGL__FRAME_PART__ENCODING__ZSTD:
        tgl_tiles_to_residuals(sample, tiles);
        return compress_zstd(writer, rest, sample, size);
    case TGL__FRAME_PART__ENCODING__HISTORY: return compress_zstd(writer, rest, sample, size);
    case TGL__FRAME_PART__ENCODING__JPEG: {
        const struct tgl_picture column = {sample, TGL_TILE_ROW_BYTES, TGL_TILE, tiles * TGL_TILE};
        return tgl_jpeg_write(writer->jpeg, &column, coding.quality, rest);
    }
    default: return size;
    }
}

size_t tgl_part_writer_guess(struct tgl_part_writer *writer, const struct tgl_tiled_picture *picture,
                             const struct tgl_tile_list *list, struct tgl_coding coding) {
    uint32_t tiles = TGL_MIN(list->count, (uint32_t)SAMPLE_TILES);
    if (!tiles)
        return 0;
    /* The sample is the middle tile of each of so many equal stretches of the list. */
    for (size_t i = 0; i < tiles; i++)
        memcpy(writer->sheet + i * TGL_TILE_BYTES,
               tgl_tile_at(picture, list->tiles[(i * 2 + 1) * list->count / tiles / 2]), TGL_TILE_BYTES);
    return pack_sample(writer, tiles, coding) * list->count / tiles;
}
