#include "client/libGL/present/hud.h"
#include "client/libGL/present/notice.h"
#include "common/clock.h"
#include "tests/unit/frames/pictures.h"

#include <criterion/criterion.h>

Test(hud, sums_up_the_last_half_second) {
    static struct tgl_hud hud;
    tgl_hud_count_frame(&hud, TGL_NS_PER_MS, TGL_NS_PER_S);
    for (uint64_t frame = 1; frame <= 25; frame++) {
        tgl_hud_count_part(&hud, 31250, frame == 7 ? 64 : 0);
        tgl_hud_count_frame(&hud, 35 * TGL_NS_PER_MS, TGL_NS_PER_S + frame * 20 * TGL_NS_PER_MS);
    }
    cr_assert_str_eq(hud.text, "50 FPS  35 MS  12.5 MBIT/S  JPEG 64");
    tgl_hud_count_frame(&hud, 2 * TGL_NS_PER_MS, 2 * TGL_NS_PER_S);
    cr_assert_str_eq(hud.text, "2 FPS  2 MS  0.0 MBIT/S  LOSSLESS");
}

Test(hud, leaves_no_trace_in_a_canvas_of_any_size) {
    for (uint32_t side = 1; side < 600; side = side * 3 + 1) {
        static struct tgl_hud hud;
        struct tgl_test_pipe *pipe = tgl_test_pipe_new(side, side, 0);
        tgl_test_pipe_draw_waves(pipe, 0);
        tgl_test_pipe_send(pipe, TGL_CODING(RAW), 1);
        tgl_hud_count_frame(&hud, 1, side * TGL_NS_PER_S);
        tgl_hud_draw(&hud, &pipe->canvas, &pipe->damage);
        cr_assert_not(tgl_test_pipe_is_exact(pipe));
        struct tgl_notice notice = {0};
        tgl_notice_draw(&notice, TGL_NOTICE_RECONNECTING, &pipe->canvas, &pipe->damage);
        tgl_notice_erase(&notice, &pipe->canvas);
        tgl_notice_draw(&notice, TGL_NOTICE_NONE, &pipe->canvas, &pipe->damage);
        tgl_hud_erase(&hud, &pipe->canvas);
        cr_assert(tgl_test_pipe_is_exact(pipe));
        tgl_test_pipe_free(pipe);
    }
}
