#include "server/render/frames/quality.h"

#include "common/frames/jpeg_writer.h"
#include "common/util.h"
#include "server/render/frames/bandwidth.h"

#include <math.h>

enum {
    LONGEST_INTERVAL_NS = 40000000, /* However rare frames are, none may take longer than this on the link. */
    LEAST_QUALITY = 30,
    FIRST_QUALITY = 70,
    MOST_QUALITY = 95,
    MEASURE_EVERY = 16,     /* Frames. Measuring costs a decoding. */
    MOST_GAIN_OVER_LZ4 = 3, /* A frame that is so many times larger as LZ4 than as JPEG stays JPEG. */
    SPAN_DB = 3, /* Above the floor. More than that is not seen in motion, and rest brings the exact picture. */
};

/* The rates above which the link carries bytes faster than each coder saves them. */
#define FASTER_THAN_LZ4 (3000 * TGLR_MBIT_PER_S)
#define FASTER_THAN_ZSTD (400 * TGLR_MBIT_PER_S)
/* Frames that fill the link space themselves out. Aiming below that is what lets the app speed up. */
#define LINK_SHARE 0.8
/* How the squared error grows with the step. */
#define ERROR_POWER 1.4
/* Exact frames need no refinement, and samples are rough. So once they are chosen, they stay until they are this much
 * larger than JPEG. */
#define EXACT_ALLOWANCE 1.3

static double clamp(double value, double least, double most) {
    return fmin(fmax(value, least), most);
}

double tglr_quality_floor_db(double rate) {
    return clamp(35.5 + 5.7 * log10(rate / (20 * TGLR_MBIT_PER_S)), 28, 42);
}

/* The smaller of the codings with Zstandard. Residuals suit shading, and plain pixels text and lines. */
static struct tgl_coding choose_exact(const Tgl__FrameOptions *options, const struct tgl_frame_encoder *encoder,
                                      size_t *bytes) {
    const struct tgl_coding residuals = {.encoding = TGL__FRAME_PART__ENCODING__ZSTD};
    const struct tgl_coding history = {.encoding = TGL__FRAME_PART__ENCODING__HISTORY};
    const size_t residual_bytes = tgl_frame_encoder_guess(encoder, residuals);
    const size_t history_bytes = options->keeps_history ? tgl_frame_encoder_guess(encoder, history) : SIZE_MAX;
    *bytes = TGL_MIN(residual_bytes, history_bytes);
    return history_bytes <= residual_bytes ? history : residuals;
}

/* JPEG is poor at text and thin lines, which are often smaller when exact. Returns whether it has made that the coding.
 */
static bool prefer_exact(struct tglr_quality *quality, const Tgl__FrameOptions *options,
                         const struct tgl_frame_encoder *encoder, size_t lz4_bytes, struct tgl_coding *coding) {
    const bool was_exact = quality->exact_share > 0;
    if (!was_exact && (double)lz4_bytes > MOST_GAIN_OVER_LZ4 * quality->jpeg_bytes)
        return false;
    const double jpeg_bytes = (double)tgl_frame_encoder_guess(encoder, *coding);
    if ((double)lz4_bytes > MOST_GAIN_OVER_LZ4 * jpeg_bytes)
        return false;
    size_t bytes;
    const struct tgl_coding exact = choose_exact(options, encoder, &bytes);
    /* The latest JPEG frames show what holding tiles back saves, which a sample cannot. */
    if (was_exact ? (double)bytes * quality->exact_share > jpeg_bytes * EXACT_ALLOWANCE
                  : (double)bytes > fmin(jpeg_bytes, quality->jpeg_bytes))
        return false;
    quality->exact_guess = bytes;
    *coding = exact;
    return true;
}

struct tgl_coding tglr_quality_choose(struct tglr_quality *quality, const Tgl__FrameOptions *options,
                                      struct tglr_frame_facts facts, const struct tgl_frame_encoder *encoder) {
    double interval_ns = (double)(facts.now_ns - quality->last_frame_ns);
    if (!quality->last_frame_ns || interval_ns > TGL_REST_NS)
        quality->interval_ns = LONGEST_INTERVAL_NS;
    else
        quality->interval_ns += (interval_ns - quality->interval_ns) / 8;
    quality->last_frame_ns = facts.now_ns;
    quality->exact_guess = 0;
    quality->budget = LINK_SHARE * facts.rate * fmin(quality->interval_ns, LONGEST_INTERVAL_NS);

    struct tgl_coding coding = {.encoding = TGL__FRAME_PART__ENCODING__JPEG, .keeps_alpha = options->alpha};
    if (options->mode == TGL__FRAME_OPTIONS__MODE__FIXED) {
        coding.quality = (uint32_t)clamp(options->quality, 1, 100);
        return coding;
    }
    if (facts.rate >= FASTER_THAN_LZ4)
        return (struct tgl_coding){.encoding = TGL__FRAME_PART__ENCODING__RAW};
    const struct tgl_coding lz4 = {.encoding = TGL__FRAME_PART__ENCODING__LZ4};
    size_t bytes = tgl_frame_encoder_guess(encoder, lz4);
    /* The way back to LZ4 asks for more room, or a frame size near the budget would flicker between two codings. */
    quality->exceeds_budget = (double)bytes > quality->budget * (quality->exceeds_budget ? 0.6 : 1);
    if (!quality->exceeds_budget)
        return lz4;
    if (options->mode != TGL__FRAME_OPTIONS__MODE__AUTO)
        return facts.rate < FASTER_THAN_ZSTD ? choose_exact(options, encoder, &bytes) : lz4;
    if (!quality->step)
        quality->step = tgl_jpeg_step(FIRST_QUALITY);
    coding.quality = (uint32_t)lround(tgl_jpeg_quality(quality->step));
    if (!prefer_exact(quality, options, encoder, bytes, &coding))
        coding.measures_error = !quality->measured_step || ++quality->frames_since_measured >= MEASURE_EVERY;
    return coding;
}

static double estimate_psnr(const struct tglr_quality *quality, uint32_t pixels,
                            const struct tgl_inexactness *inexactness) {
    double tile_error = quality->tile_error * pow(quality->step / quality->measured_step, ERROR_POWER);
    double error = tile_error * inexactness->lossy_tiles + (double)inexactness->held_back_error;
    return 10 * log10(255.0 * 255 * 3 * pixels / (error + 1));
}

void tglr_quality_learn(struct tglr_quality *quality, struct tglr_frame_facts facts, struct tgl_coding coding,
                        struct tgl_coding_result result, const struct tgl_inexactness *inexactness) {
    if (coding.measures_error && result.tiles) {
        quality->measured_step = tgl_jpeg_step(coding.quality);
        quality->tile_error = (double)result.error / result.tiles;
        quality->frames_since_measured = 0;
    }
    if (quality->exact_guess) {
        const double share = (double)(result.bytes + 1) / (double)quality->exact_guess;
        quality->exact_share = quality->exact_share > 0 ? (quality->exact_share + share) / 2 : share;
    }
    if (coding.encoding != TGL__FRAME_PART__ENCODING__JPEG || !quality->measured_step)
        return;
    quality->exact_share = 0;
    quality->jpeg_bytes += ((double)result.bytes - quality->jpeg_bytes) / 2;
    quality->load += ((double)result.bytes / quality->budget - quality->load) / 4;

    /* Each is the factor by which the step would have to grow. */
    double margin_db = estimate_psnr(quality, facts.pixels, inexactness) - tglr_quality_floor_db(facts.rate);
    double to_floor = pow(10, margin_db / 10 / ERROR_POWER);
    double to_ceiling = pow(10, (margin_db - SPAN_DB) / 10 / ERROR_POWER);
    double wanted = clamp(quality->load, to_ceiling, to_floor);
    /* Tiles that are held back show a new step only after some frames, so it moves a little at a time. */
    double factor = clamp(pow(wanted, wanted < 1 && wanted == to_floor ? 0.5 : 0.15), 0.7, 1.05);
    quality->step = clamp(quality->step * factor, tgl_jpeg_step(MOST_QUALITY), tgl_jpeg_step(LEAST_QUALITY));
}
