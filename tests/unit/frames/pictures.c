#include "tests/unit/frames/pictures.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

static uint8_t *reserve(void *user, size_t capacity) {
    struct tgl_test_pipe *pipe = user;
    cr_assert(!pipe->payload && capacity <= 1 << 20);
    pipe->capacity = capacity;
    return pipe->payload = malloc(capacity);
}

static void emit(void *user, Tgl__FramePart *part, size_t payload_size) {
    struct tgl_test_pipe *pipe = user;
    cr_assert_leq(payload_size, pipe->capacity);
    pipe->bytes += payload_size + tgl__frame_part__get_packed_size(part);
    pipe->frames += part->last;
    if (pipe->tamper)
        pipe->tamper(pipe, part, &payload_size);
    pipe->error = tgl_frame_decode(pipe->decoder, part, pipe->payload, payload_size, &pipe->canvas, &pipe->damage);
    cr_assert(pipe->tamper || !pipe->error, "%s", pipe->error);
    free(pipe->payload);
    pipe->payload = NULL;
    pipe->capacity = 0;
}

struct tgl_test_pipe *tgl_test_pipe_new(uint32_t width, uint32_t height, unsigned seed) {
    struct tgl_test_pipe *pipe = TGL_NEW(struct tgl_test_pipe);
    ptrdiff_t stride = (ptrdiff_t)width * 4;
    uint8_t *pixels = calloc(height, (size_t)stride);
    for (size_t i = 0; i < (size_t)width * height; i++)
        pixels[i * 4 + 3] = 255;
    pipe->source = (struct tgl_picture){pixels + stride * (height - 1), -stride, width, height};
    stride = (ptrdiff_t)tgl_tiles_over(width) * TGL_TILE_ROW_BYTES;
    pipe->canvas =
        (struct tgl_picture){calloc((size_t)tgl_tiles_over(height) * TGL_TILE, (size_t)stride), stride, width, height};
    pipe->writer = tgl_part_writer_new((struct tgl_part_sink){reserve, emit, pipe});
    pipe->encoder = tgl_frame_encoder_new(pipe->writer, width, height);
    pipe->decoder = tgl_frame_decoder_new();
    pipe->random = tgl_random_seeded(seed);
    return pipe;
}

void tgl_test_pipe_free(struct tgl_test_pipe *pipe) {
    tgl_frame_encoder_free(pipe->encoder);
    tgl_part_writer_free(pipe->writer);
    tgl_frame_decoder_free(pipe->decoder);
    free(tgl_picture_at(&pipe->source, 0, pipe->source.height - 1));
    free(pipe->canvas.top);
    free(pipe);
}

struct tgl_coding_result tgl_test_pipe_send(struct tgl_test_pipe *pipe, struct tgl_coding coding, uint64_t now_ns) {
    size_t frames = pipe->frames;
    pipe->bytes = 0;
    for (uint32_t y = 0, rows; y < pipe->source.height; y += rows) {
        rows = TGL_MIN(pipe->source.height - y, TGL_TILE * (1 + (y / TGL_TILE + (uint32_t)frames) % 3));
        const struct tgl_picture strip = {tgl_picture_at(&pipe->source, 0, y), pipe->source.stride, pipe->source.width,
                                          rows};
        tgl_frame_encoder_take(pipe->encoder, &strip, pipe->ignores_alpha);
    }
    struct tgl_coding_result result = tgl_frame_encoder_write(pipe->encoder, coding, now_ns);
    cr_assert_eq(pipe->frames, frames + 1);
    return result;
}

double tgl_test_pipe_psnr(const struct tgl_test_pipe *pipe) {
    uint64_t error = 0;
    for (uint32_t y = 0; y < pipe->source.height; y++) {
        const uint8_t *a = tgl_picture_at(&pipe->source, 0, y), *b = tgl_picture_at(&pipe->canvas, 0, y);
        for (uint32_t i = 0; i < pipe->source.width * 4; i++)
            error += i % 4 == 3 ? 0 : (uint64_t)((a[i] - b[i]) * (a[i] - b[i]));
    }
    return 10 * log10(255.0 * 255 * 3 * pipe->source.width * pipe->source.height / (double)error);
}

bool tgl_test_pipe_is_exact(const struct tgl_test_pipe *pipe) {
    for (uint32_t y = 0; y < pipe->source.height; y++)
        if (memcmp(tgl_picture_at(&pipe->source, 0, y), tgl_picture_at(&pipe->canvas, 0, y),
                   (size_t)pipe->source.width * 4) != 0)
            return false;
    return true;
}

void tgl_test_pipe_scribble(struct tgl_test_pipe *pipe, bool opaque) {
    struct tgl_random *random = &pipe->random;
    int width = (int)pipe->source.width, height = (int)pipe->source.height;
    int left = tgl_random_below(random, width), right = left + tgl_random_below(random, width - left);
    int top = tgl_random_below(random, height), bottom = top + tgl_random_below(random, height - top);
    int kind = tgl_random_below(random, 3);
    uint8_t color[4];
    tgl_random_fill(random, color, sizeof color);
    for (int y = top; y <= bottom; y++) {
        for (int x = left; x <= right; x++) {
            uint8_t *pixel = tgl_picture_at(&pipe->source, (uint32_t)x, (uint32_t)y);
            memcpy(pixel, color, sizeof color);
            if (kind == 1)
                pixel[1] = (uint8_t)(x + y);
            if (kind == 2)
                tgl_random_fill(random, pixel, sizeof color);
            if (opaque)
                pixel[3] = 255;
        }
    }
}

void tgl_test_pipe_draw_waves(struct tgl_test_pipe *pipe, uint32_t shift) {
    uint8_t wave[256];
    for (size_t i = 0; i < sizeof wave; i++)
        wave[i] = (uint8_t)(128 + 80 * sin((double)i * M_PI / 32) + 40 * sin((double)i * M_PI * 23 / 128));
    for (uint32_t y = 0; y < pipe->source.height; y++) {
        for (uint32_t x = 0; x < pipe->source.width; x++) {
            uint32_t u = x + shift;
            uint8_t pixel[] = {wave[(u + y * y / 64) % 256], wave[(u * u / 512 + y) % 256], wave[(u - y) % 256], 255};
            memcpy(tgl_picture_at(&pipe->source, x, y), pixel, sizeof pixel);
        }
    }
}
