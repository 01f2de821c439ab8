#include "tests/unit/frames/pictures.h"

#include <criterion/criterion.h>
#include <string.h>

static void expect_refusal(Tgl__FramePart part, size_t payload_size, const char *cause) {
    static const uint8_t payload[TGL_TILE_BYTES];
    struct tgl_test_pipe *pipe = tgl_test_pipe_new(2048, 1024, 0);
    part.width = part.width ? part.width : 2048;
    part.height = 1024;
    const char *error = tgl_frame_decode(pipe->decoder, &part, payload, payload_size, &pipe->canvas, &pipe->damage);
    cr_assert(error && strstr(error, cause), "expected \"%s\", and got \"%s\"", cause, error ? error : "no error");
    tgl_test_pipe_free(pipe);
}

#define RUNS(field, ...)                                                                                               \
    .field = (uint32_t[]){__VA_ARGS__}, .n_##field = sizeof(uint32_t[]){__VA_ARGS__} / sizeof(uint32_t)

Test(frame_decoder, names_what_is_wrong) {
    expect_refusal((Tgl__FramePart){.width = 2049}, 0, "size is not");
    expect_refusal((Tgl__FramePart){RUNS(runs, 8192, 1)}, TGL_TILE_BYTES, "outside");
    expect_refusal((Tgl__FramePart){RUNS(runs, UINT32_MAX, 1)}, TGL_TILE_BYTES, "outside");
    expect_refusal((Tgl__FramePart){RUNS(runs, 0, 1, 5)}, TGL_TILE_BYTES, "outside");
    expect_refusal((Tgl__FramePart){RUNS(fill_runs, 1, 8192), RUNS(fill_colors, 0)}, 0, "outside");
    expect_refusal((Tgl__FramePart){RUNS(fill_runs, 0, 1)}, 0, "one colour");
    expect_refusal((Tgl__FramePart){RUNS(runs, 0, TGL_MAX_PART_TILES + 1)}, 0, "too many");
    expect_refusal((Tgl__FramePart){0}, 1, "no tiles");
    expect_refusal((Tgl__FramePart){RUNS(runs, 0, 2)}, TGL_TILE_BYTES, "not the size");
    expect_refusal((Tgl__FramePart){RUNS(runs, 0, 1), .encoding = TGL__FRAME_PART__ENCODING__LZ4}, 9, "LZ4");
    expect_refusal((Tgl__FramePart){RUNS(runs, 0, 1), .encoding = TGL__FRAME_PART__ENCODING__ZSTD}, 9, "Zstandard");
    expect_refusal((Tgl__FramePart){RUNS(runs, 0, 1), .encoding = TGL__FRAME_PART__ENCODING__JPEG}, 9, "JPEG");
    expect_refusal((Tgl__FramePart){RUNS(runs, 0, 1), .encoding = 99}, 9, "unknown");
}

static const char *send_tampered(struct tgl_coding coding, unsigned seed,
                                 void (*tamper)(struct tgl_test_pipe *, Tgl__FramePart *, size_t *)) {
    struct tgl_test_pipe *pipe = tgl_test_pipe_new(144, 40, seed);
    tgl_test_pipe_draw_waves(pipe, seed);
    pipe->tamper = tamper;
    tgl_test_pipe_send(pipe, coding, 1);
    const char *error = pipe->error;
    tgl_test_pipe_free(pipe);
    return error;
}

static void cut_short(struct tgl_test_pipe *pipe, TGL_UNUSED Tgl__FramePart *part, size_t *size) {
    *size = (size_t)tgl_random_below(&pipe->random, (int)*size - 2);
}

static void claim_fewer_tiles(TGL_UNUSED struct tgl_test_pipe *pipe, Tgl__FramePart *part, TGL_UNUSED size_t *size) {
    part->runs[1] -= 10;
}

static void make_progressive(struct tgl_test_pipe *pipe, TGL_UNUSED Tgl__FramePart *part, size_t *size) {
    ((uint8_t *)memmem(pipe->payload, *size, "\xff\xc0", 2))[1] = 0xc2;
}

Test(frame_decoder, refuses_payloads_that_do_not_fit) {
    const struct tgl_coding codings[] = {TGL_CODING(RAW), TGL_CODING(LZ4), TGL_CODING(ZSTD),
                                         TGL_CODING(JPEG, .quality = 80), TGL_CODING(HISTORY)};
    for (unsigned seed = 0; seed < 200; seed++)
        cr_assert(send_tampered(codings[seed % TGL_COUNT(codings)], seed, cut_short), "seed %u", seed);
    for (unsigned i = 0; i < TGL_COUNT(codings); i++)
        cr_assert(send_tampered(codings[i], i, claim_fewer_tiles), "coding %u", i);
    cr_assert(strstr(send_tampered(codings[3], 0, make_progressive), "baseline"));
}
