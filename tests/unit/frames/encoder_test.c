#include "tests/unit/frames/pictures.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

static void refine_all(struct tgl_test_pipe *pipe, uint64_t now_ns) {
    for (uint32_t left; (left = tgl_frame_encoder_inexactness(pipe->encoder)->tiles);) {
        tgl_frame_encoder_refine(pipe->encoder, 50, now_ns);
        cr_assert_eq(tgl_frame_encoder_inexactness(pipe->encoder)->tiles, left - TGL_MIN(left, 50U));
    }
}

Test(frame_encoder, any_mix_of_codings_ends_exact) {
    const struct tgl_coding codings[] = {TGL_CODING(RAW),
                                         TGL_CODING(LZ4),
                                         TGL_CODING(ZSTD),
                                         TGL_CODING(HISTORY),
                                         TGL_CODING(JPEG, .quality = 1),
                                         TGL_CODING(JPEG, .quality = 60),
                                         TGL_CODING(JPEG, .quality = 100, .keeps_alpha = true)};
    const uint32_t sizes[][2] = {{1, 1}, {16, 16}, {17, 15}, {333, 77}, {5, 300}, {700, 400}};
    for (unsigned i = 0; i < TGL_COUNT(sizes); i++) {
        struct tgl_test_pipe *pipe = tgl_test_pipe_new(sizes[i][0], sizes[i][1], i);
        for (uint64_t frame = 1; frame <= 40; frame++) {
            struct tgl_coding coding = TGL_RANDOM_PICK(&pipe->random, codings);
            tgl_test_pipe_scribble(pipe, frame % 2);
            tgl_test_pipe_send(pipe, coding, frame * TGL_REST_NS);
            if (coding.quality && frame % 3)
                continue;
            refine_all(pipe, (frame + 1) * TGL_REST_NS);
            cr_assert(tgl_test_pipe_is_exact(pipe), "size %u, frame %d", i, (int)frame);
        }
        tgl_test_pipe_free(pipe);
    }
}

Test(frame_encoder, damage_covers_every_change_and_stays_in_the_picture) {
    struct tgl_test_pipe *pipe = tgl_test_pipe_new(300, 200, 2);
    static uint32_t window[200][300];
    for (int frame = 0; frame < 60; frame++) {
        tgl_test_pipe_scribble(pipe, false);
        tgl_test_pipe_scribble(pipe, false);
        tgl_test_pipe_send(pipe, TGL_CODING(LZ4), 1);
        for (struct tgl_rectangle area; tgl_damage_take(&pipe->damage, &pipe->canvas, &area);) {
            cr_assert(area.x + area.width <= 300 && area.y + area.height <= 200);
            for (uint32_t y = area.y; y < area.y + area.height; y++)
                memcpy(&window[y][area.x], tgl_picture_at(&pipe->canvas, area.x, y), (size_t)area.width * 4);
        }
        bool same = true;
        for (uint32_t y = 0; y < 200; y++)
            same &= memcmp(window[y], tgl_picture_at(&pipe->source, 0, y), sizeof window[y]) == 0;
        cr_assert(same, "frame %d", frame);
    }
    tgl_test_pipe_free(pipe);
}

Test(frame_encoder, alpha_that_is_ignored_costs_nothing_and_arrives_opaque) {
    struct tgl_test_pipe *pipe = tgl_test_pipe_new(70, 50, 4);
    pipe->ignores_alpha = true;
    tgl_test_pipe_draw_waves(pipe, 0);
    tgl_picture_at(&pipe->source, 69, 49)[3] = 7;
    tgl_test_pipe_send(pipe, TGL_CODING(LZ4), 1);
    cr_assert(isinf(tgl_test_pipe_psnr(pipe)) && tgl_picture_at(&pipe->canvas, 69, 49)[3] == 255);
    tgl_picture_at(&pipe->source, 20, 20)[3] = 9;
    cr_assert_eq(tgl_test_pipe_send(pipe, TGL_CODING(LZ4), 2).tiles, 0);
    tgl_test_pipe_free(pipe);
}

Test(frame_encoder, bytes_follow_what_changed) {
    struct tgl_test_pipe *pipe = tgl_test_pipe_new(1280, 720, 3);
    tgl_test_pipe_send(pipe, TGL_CODING(RAW), 1);
    cr_assert_lt(pipe->bytes, 32, "a picture of one colour");
    tgl_test_pipe_draw_waves(pipe, 0);
    tgl_test_pipe_send(pipe, TGL_CODING(RAW), 2);
    tgl_test_pipe_send(pipe, TGL_CODING(RAW), 3);
    cr_assert_lt(pipe->bytes, 16, "the same picture again");
    tgl_picture_at(&pipe->source, 1279, 719)[0] ^= 1;
    cr_assert_eq(tgl_test_pipe_send(pipe, TGL_CODING(RAW), 4).bytes, TGL_TILE_BYTES, "one pixel");
    tgl_test_pipe_free(pipe);
}

Test(frame_encoder, higher_quality_is_larger_and_closer) {
    double last_psnr = 20;
    size_t last_bytes = 0;
    for (uint32_t quality = 10; quality <= 100; quality += 30) {
        struct tgl_test_pipe *pipe = tgl_test_pipe_new(320, 160, 4);
        tgl_test_pipe_draw_waves(pipe, 0);
        struct tgl_coding_result result =
            tgl_test_pipe_send(pipe, TGL_CODING(JPEG, .quality = quality, .measures_error = true), 1);
        double psnr = tgl_test_pipe_psnr(pipe);
        cr_assert(psnr > last_psnr && pipe->bytes > last_bytes, "quality %u gives %.1f dB", quality, psnr);
        cr_assert_float_eq(10 * log10(255.0 * 255 * 3 * 320 * 160 / (double)result.error), psnr, 0.01);
        last_psnr = psnr;
        last_bytes = pipe->bytes;
        tgl_test_pipe_free(pipe);
    }
    cr_assert_gt(last_psnr, 48);
}

Test(frame_encoder, a_slight_change_waits_for_rest_and_a_clear_one_does_not) {
    struct tgl_test_pipe *pipe = tgl_test_pipe_new(64, 64, 5);
    struct tgl_coding coding = TGL_CODING(JPEG, .quality = 80);
    tgl_test_pipe_draw_waves(pipe, 0);
    tgl_test_pipe_send(pipe, TGL_CODING(LZ4), 1);
    tgl_test_pipe_send(pipe, coding, 2);
    tgl_picture_at(&pipe->source, 3, 3)[0] ^= 2;
    cr_assert_eq(tgl_test_pipe_send(pipe, coding, 1000).tiles, 0);
    cr_assert_eq(tgl_test_pipe_send(pipe, coding, 2000).tiles, 0);
    cr_assert_eq(tgl_frame_encoder_inexactness(pipe->encoder)->first_rest_ns, 1000 + TGL_REST_NS);
    cr_assert_eq(tgl_frame_encoder_refine(pipe->encoder, 50, TGL_REST_NS).tiles, 0);
    refine_all(pipe, 1000 + TGL_REST_NS);
    cr_assert(tgl_test_pipe_is_exact(pipe));
    tgl_picture_at(&pipe->source, 3, 3)[0] ^= 128;
    cr_assert_eq(tgl_test_pipe_send(pipe, coding, 2 * TGL_REST_NS).tiles, 1);
    tgl_test_pipe_free(pipe);
}

Test(frame_encoder, alpha_stays_exact_where_the_display_shows_it) {
    struct tgl_test_pipe *pipe = tgl_test_pipe_new(64, 64, 6);
    tgl_test_pipe_draw_waves(pipe, 0);
    tgl_picture_at(&pipe->source, 20, 40)[3] = 77;
    cr_assert_eq(tgl_test_pipe_send(pipe, TGL_CODING(JPEG, .quality = 50, .keeps_alpha = true), 1).tiles, 15);
    cr_assert_arr_eq(tgl_picture_at(&pipe->canvas, 20, 40), tgl_picture_at(&pipe->source, 20, 40), 4);
    cr_assert_eq(tgl_picture_at(&pipe->canvas, 0, 0)[3], 255);
    tgl_test_pipe_free(pipe);
}
