/* The pacer, the measure of bandwidth and the choice of quality, together on a simulated link and clock. */
#include "client/libGL/present/pacer.h"
#include "common/clock.h"
#include "server/render/frames/bandwidth.h"
#include "server/render/frames/quality.h"
#include "tests/unit/frames/pictures.h"

#include <criterion/criterion.h>
#include <math.h>

#define MS TGL_NS_PER_MS
#define CLIENT_CLOCK_NS (987654321 * MS)

enum { WIDTH = 256, HEIGHT = 128, RING = TGL_MAX_FRAMES_IN_FLIGHT * 2 };

struct flow {
    /* The world, which a test may change between runs. */
    double mbit, render_ms, upload_ms;
    uint64_t round_trip_ms, measured_round_trip_ms, receipt_delay_ms, jitter_ms;
    Tgl__FrameOptions options;
    void (*draw)(struct tgl_test_pipe *pipe, uint32_t frame);
    size_t fixed_bytes; /* Instead of coding pictures. */

    struct tgl_test_pipe *pipe;
    struct tgl_pacer pacer;
    struct tglr_bandwidth bandwidth;
    struct tglr_quality quality;
    uint64_t now, encoded, answered, uplink_free, renderer_free, link_free;
    uint64_t rendered[RING], queued[RING], arrives[RING], answer_arrives[RING];

    /* Of the second half of the last run. */
    double fps, worst_lag_ms, worst_psnr;
    uint32_t encodings; /* A bit for each. */
};

static void draw_waves(struct tgl_test_pipe *pipe, uint32_t frame) {
    tgl_test_pipe_draw_waves(pipe, frame * 3 % 64);
}

/* Cells of 8 by 11 pixels, each one of 16 glyphs in one of 7 colours, which move up by a row in each frame. */
static void draw_scrolling_text(struct tgl_test_pipe *pipe, uint32_t frame) {
    for (uint32_t y = 0; y < HEIGHT; y++) {
        for (uint32_t x = 0; x < WIDTH; x++) {
            const uint32_t cell = (x / 8 + (y / 11 + frame) * WIDTH) * 2654435761U;
            const uint32_t glyph = (cell ^ cell >> 15) * 2246822519U >> 28, colour = cell / 4096 % 7 + 1;
            const uint32_t dot = (glyph * 88 + y % 11 * 8 + x % 8) * 2654435761U;
            const bool is_set = (dot ^ dot >> 13) * 2246822519U >> 30 == 0;
            uint8_t *pixel = tgl_picture_at(&pipe->source, x, y);
            for (int channel = 0; channel < 3; channel++)
                pixel[channel] = is_set && colour >> channel & 1 ? 230 : 20;
        }
    }
}

static struct flow *flow_new(double mbit, uint64_t round_trip_ms, double render_ms) {
    struct flow *flow = TGL_NEW(struct flow);
    flow->draw = draw_waves;
    flow->options.keeps_history = true;
    flow->mbit = mbit;
    flow->render_ms = render_ms;
    flow->round_trip_ms = flow->measured_round_trip_ms = round_trip_ms;
    flow->options.mode = TGL__FRAME_OPTIONS__MODE__AUTO;
    flow->pipe = tgl_test_pipe_new(WIDTH, HEIGHT, 1);
    flow->now = TGL_NS_PER_S;
    tglr_bandwidth_init(&flow->bandwidth, round_trip_ms * MS);
    return flow;
}

static void flow_free(struct flow *flow) {
    tgl_test_pipe_free(flow->pipe);
    free(flow);
}

static size_t code_frame(struct flow *flow) {
    struct tgl_test_pipe *pipe = flow->pipe;
    struct tglr_frame_facts facts = {flow->now, flow->bandwidth.rate, WIDTH * HEIGHT};
    flow->draw(pipe, (uint32_t)flow->encoded);
    tgl_frame_encoder_take(pipe->encoder, &pipe->source, false);
    struct tgl_coding coding = tglr_quality_choose(&flow->quality, &flow->options, facts, pipe->encoder);
    struct tgl_coding_result result = tgl_frame_encoder_write(pipe->encoder, coding, flow->now);
    tglr_quality_learn(&flow->quality, facts, coding, result, tgl_frame_encoder_inexactness(pipe->encoder));
    flow->encodings |= 1U << coding.encoding;
    flow->worst_psnr = fmin(flow->worst_psnr, tgl_test_pipe_psnr(pipe));
    return result.bytes;
}

static void send_frame(struct flow *flow) {
    size_t bytes = flow->fixed_bytes ? flow->fixed_bytes : code_frame(flow), place = ++flow->encoded % RING;
    uint64_t one_way = flow->round_trip_ms * MS / 2;
    tglr_bandwidth_send(&flow->bandwidth, bytes, flow->now);
    flow->queued[place] += TGL_MAX(flow->link_free, flow->now) - flow->now;
    flow->link_free = TGL_MAX(flow->link_free, flow->now) + (uint64_t)((double)bytes / (flow->mbit * TGLR_MBIT_PER_S));
    uint64_t jitter = (uint64_t)tgl_random_below(&flow->pipe->random, (int)flow->jitter_ms + 1) * MS;
    flow->arrives[place] = TGL_MAX(flow->link_free + one_way + jitter, flow->arrives[(flow->encoded - 1) % RING]);
    flow->answer_arrives[place] = flow->arrives[place] + one_way + flow->receipt_delay_ms * MS;
}

static void tick(struct flow *flow) {
    struct tgl_pacer *pacer = &flow->pacer;
    uint64_t measured_ns = flow->measured_round_trip_ms * MS;
    if (tgl_pacer_next_start(pacer) <= flow->now) {
        const size_t place = tgl_pacer_ask(pacer, flow->now) % RING;
        flow->uplink_free = TGL_MAX(flow->uplink_free, flow->now) + (uint64_t)(flow->upload_ms * 1e6);
        const uint64_t arrived = flow->uplink_free + flow->round_trip_ms * MS / 2;
        flow->queued[place] = TGL_MAX(flow->renderer_free, arrived) - arrived;
        flow->renderer_free = flow->rendered[place] = arrived + flow->queued[place] + (uint64_t)(flow->render_ms * 1e6);
    }
    if (flow->encoded < pacer->asked && flow->rendered[(flow->encoded + 1) % RING] <= flow->now)
        send_frame(flow);
    const size_t oldest = (pacer->shown + 1) % RING;
    if (pacer->shown < flow->encoded && flow->arrives[oldest] <= flow->now) {
        const uint64_t lag_ns = tgl_pacer_show(pacer, flow->now, measured_ns, flow->queued[oldest]);
        flow->worst_lag_ms = fmax(flow->worst_lag_ms, (double)lag_ns / 1e6);
    }
    size_t next = (flow->answered + 1) % RING;
    if (flow->answered < flow->encoded && flow->answer_arrives[next] <= flow->now) {
        flow->answered++;
        tglr_bandwidth_receive(&flow->bandwidth, (flow->arrives[next] + CLIENT_CLOCK_NS) / 1000, flow->now,
                               measured_ns);
    }
    flow->now += MS / 50;
}

static void run(struct flow *flow, uint64_t milliseconds) {
    for (int half = 0; half < 2; half++) {
        uint64_t shown = flow->pacer.shown, end = flow->now + milliseconds * MS / 2;
        flow->worst_lag_ms = flow->encodings = 0;
        flow->worst_psnr = INFINITY;
        while (flow->now < end)
            tick(flow);
        flow->fps = (double)(flow->pacer.shown - shown) * 2000 / (double)milliseconds;
    }
}

static void expect_bounded_lag(const struct flow *flow) {
    cr_assert_leq(flow->worst_lag_ms, (double)flow->round_trip_ms + 3000 / flow->fps + 10, "%.0f ms at %.0f fps",
                  flow->worst_lag_ms, flow->fps);
}

static void expect_rate_found(const struct flow *flow) {
    double mbit = flow->bandwidth.rate / TGLR_MBIT_PER_S;
    cr_assert(mbit > flow->mbit * 0.8 && mbit < flow->mbit * 1.1, "%.1f Mbit/s of %.0f", mbit, flow->mbit);
}

Test(frame_flow, the_slowest_stage_sets_the_rate_and_lag_stays_bounded) {
    const double rates[] = {5, 20, 100, 1000}, render_times[] = {2, 7, 40};
    const uint64_t round_trips[] = {0, 5, 30, 100};
    for (size_t i = 0; i < 48; i++) {
        struct flow *flow = flow_new(rates[i % 4], round_trips[i / 4 % 4], render_times[i / 16]);
        flow->fixed_bytes = 50000;
        run(flow, 8000);
        double best_fps = fmin(1000 / flow->render_ms, flow->mbit * 1e6 / 8 / 50000);
        cr_assert_geq(flow->fps, best_fps * 0.88, "case %zu: %.0f fps of %.0f", i, flow->fps, best_fps);
        expect_bounded_lag(flow);
        flow_free(flow);
    }
}

Test(frame_flow, slow_stages_overlap) {
    struct flow *flow = flow_new(50, 30, 40);
    flow->fixed_bytes = 40000;
    flow->upload_ms = 36;
    run(flow, 4000);
    cr_assert_geq(flow->fps, 0.88 * 1000 / flow->render_ms);
    expect_bounded_lag(flow);

    /* The room that they needed is given back, or frames would queue for the renderer. */
    flow->upload_ms = 0;
    run(flow, 4000);
    cr_assert_leq(flow->worst_lag_ms, 30 + 1.7 * flow->render_ms);
    flow_free(flow);
}

Test(frame_flow, frames_that_are_shown_in_a_bunch_do_not_release_a_bunch) {
    struct flow *flow = flow_new(1000, 30, 5);
    flow->fixed_bytes = 1000;
    flow->jitter_ms = 15;
    run(flow, 2000);
    const uint64_t *asked_ns = flow->pacer.asked_ns, last = flow->pacer.asked;
    for (uint64_t i = last - 40; i < last; i++)
        cr_assert_geq(asked_ns[(i + 1) % TGL_MAX_FRAMES_IN_FLIGHT] - asked_ns[i % TGL_MAX_FRAMES_IN_FLIGHT], 3 * MS);
    flow_free(flow);
}

Test(frame_flow, the_rate_is_found_and_followed_both_ways) {
    struct flow *flow = flow_new(100, 30, 2);
    flow->fixed_bytes = 40000;
    const double rates[] = {100, 8, 50, 20};
    for (size_t i = 0; i < TGL_COUNT(rates); i++) {
        flow->mbit = rates[i];
        run(flow, 3000);
        expect_rate_found(flow);
    }
    flow_free(flow);
}

Test(frame_flow, neither_jitter_nor_late_receipts_pass_for_a_slow_link) {
    struct flow *flow = flow_new(100, 30, 20);
    flow->fixed_bytes = 200000;
    run(flow, 1000);
    flow->receipt_delay_ms = 200;
    flow->jitter_ms = 2;
    run(flow, 5000);
    expect_rate_found(flow);
    flow_free(flow);
}

Test(frame_flow, a_queue_that_lengthens_the_measured_round_trip_does_not_grow) {
    struct flow *flow = flow_new(20, 30, 2);
    flow->fixed_bytes = 10000;
    for (int period = 0; period < 10; period++) {
        run(flow, 1000);
        flow->measured_round_trip_ms = (uint64_t)flow->worst_lag_ms;
    }
    expect_bounded_lag(flow);
    expect_rate_found(flow);
    flow_free(flow);
}

Test(frame_flow, auto_takes_the_cheapest_exact_coding_that_keeps_up) {
    struct flow *flow = flow_new(20000, 0, 10);
    run(flow, 400);
    cr_assert_eq(flow->encodings, 1U << TGL__FRAME_PART__ENCODING__RAW);
    flow->mbit = 200;
    flow->fixed_bytes = 400000;
    run(flow, 400);
    flow->fixed_bytes = 0;
    run(flow, 600);
    cr_assert_eq(flow->encodings, 1U << TGL__FRAME_PART__ENCODING__LZ4);
    cr_assert_geq(flow->fps, 95);
    flow_free(flow);
}

Test(frame_flow, auto_gives_up_quality_for_frames_down_to_a_floor) {
    struct flow *flow = flow_new(20, 30, 10);
    run(flow, 2000);
    cr_assert_eq(flow->encodings, 1U << TGL__FRAME_PART__ENCODING__JPEG);
    cr_assert(flow->fps >= 95 && flow->worst_psnr >= 34, "%.0f fps at %.1f dB", flow->fps, flow->worst_psnr);
    flow->render_ms = 1;
    run(flow, 1000);
    cr_assert(flow->worst_psnr >= 34 && flow->worst_psnr < 36.5, "%.1f dB", flow->worst_psnr);
    expect_bounded_lag(flow);
    flow_free(flow);
}

Test(frame_flow, auto_sends_text_exactly_where_that_is_smaller_than_jpeg) {
    struct flow *flow = flow_new(8, 30, 16);
    flow->draw = draw_scrolling_text;
    run(flow, 2000);
    cr_assert_eq(flow->encodings, 1U << TGL__FRAME_PART__ENCODING__HISTORY);
    cr_assert(flow->fps >= 58 && isinf(flow->worst_psnr), "%.0f fps at %.1f dB", flow->fps, flow->worst_psnr);
    flow->draw = draw_waves;
    run(flow, 1000);
    cr_assert_eq(flow->encodings, 1U << TGL__FRAME_PART__ENCODING__JPEG);
    flow->draw = draw_scrolling_text;
    flow->options.keeps_history = false;
    run(flow, 2000);
    cr_assert_eq(flow->encodings, 1U << TGL__FRAME_PART__ENCODING__ZSTD);
    flow_free(flow);
}

Test(frame_flow, lossless_and_fixed_quality_hold_on_any_link) {
    struct flow *flow = flow_new(20, 30, 10);
    flow->options.mode = TGL__FRAME_OPTIONS__MODE__LOSSLESS;
    run(flow, 1000);
    cr_assert(flow->encodings == 1U << TGL__FRAME_PART__ENCODING__ZSTD && isinf(flow->worst_psnr));
    flow->mbit = 20000;
    flow->options = (Tgl__FrameOptions){.mode = TGL__FRAME_OPTIONS__MODE__FIXED, .quality = 4000000000U};
    run(flow, 400);
    cr_assert(flow->encodings == 1U << TGL__FRAME_PART__ENCODING__JPEG && flow->worst_psnr > 48);
    flow_free(flow);
}

Test(frame_flow, false_receipts_do_no_harm) {
    static struct tglr_bandwidth bandwidth;
    tglr_bandwidth_init(&bandwidth, 0);
    cr_assert_not(tglr_bandwidth_receive(&bandwidth, 1, 1, 0));
    const uint64_t arrivals[] = {0, UINT64_MAX, 5, UINT64_MAX / 2};
    for (uint64_t i = 0; i < 100; i++) {
        cr_assert(tglr_bandwidth_send(&bandwidth, 100000, i * MS));
        cr_assert(tglr_bandwidth_receive(&bandwidth, arrivals[i % 4], i * MS, 0));
        cr_assert(isfinite(bandwidth.rate) && bandwidth.rate > 0);
    }
    int asked = 0;
    for (int i = 0; i < 2 * TGLR_BANDWIDTH_PARTS; i++)
        asked += tglr_bandwidth_send(&bandwidth, 1, 100 * MS);
    cr_assert_leq(asked, TGLR_BANDWIDTH_PARTS);
}

Test(frame_flow, an_interval_spaces_swaps_and_does_not_make_up_lost_time) {
    struct tgl_pacer pacer = {0};
    cr_assert_eq(tgl_pacer_next_refresh(&pacer, 1000, 16), 1000);
    cr_assert_eq(tgl_pacer_next_refresh(&pacer, 1003, 16), 1016);
    cr_assert_eq(tgl_pacer_next_refresh(&pacer, 1100, 16), 1100);
    cr_assert_eq(tgl_pacer_next_refresh(&pacer, 1101, 16), 1116);
}
