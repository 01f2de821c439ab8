/* Chooses how each frame of a surface is coded. It only computes: the caller gives the time and the link's rate. */
#pragma once

#include "common/frames/encoder.h"

/* All zeros is a surface with no frames. */
struct tglr_quality {
    uint64_t last_frame_ns;
    double interval_ns;  /* Between frames, smoothed. */
    double budget;       /* The bytes that the link has room for in that time. */
    bool exceeds_budget; /* Frames would, with LZ4. */
    double jpeg_bytes;   /* Of the latest JPEG frames, smoothed. */
    size_t exact_guess;  /* If the frame goes exactly in place of a JPEG: the size that its sample gave. Else 0. */
    double exact_share;  /* The share of their guesses that such frames really take, smoothed; 0 after a JPEG. */
    double step, load;   /* The JPEG step, and the share of the budget that frames take, smoothed. */
    double measured_step, tile_error; /* What a tile lost at that step. */
    uint32_t frames_since_measured;
};

struct tglr_frame_facts {
    uint64_t now_ns;
    double rate;
    uint32_t pixels;
};

/* For the frame that the encoder has taken in. */
struct tgl_coding tglr_quality_choose(struct tglr_quality *quality, const Tgl__FrameOptions *options,
                                      struct tglr_frame_facts facts, const struct tgl_frame_encoder *encoder);

/* Takes in what came of the choice. */
void tglr_quality_learn(struct tglr_quality *quality, struct tglr_frame_facts facts, struct tgl_coding coding,
                        struct tgl_coding_result result, const struct tgl_inexactness *inexactness);

/* The PSNR below which frames become fewer instead of worse. */
double tglr_quality_floor_db(double rate);
