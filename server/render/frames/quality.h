/* Chooses how each frame of a surface is coded. It only computes: the caller gives the time and the link's rate. */
#pragma once

#include "common/frames/encoder.h"

/* All zeros is a surface with no frames. */
struct tglr_quality {
    uint64_t last_frame_ns;
    double interval_ns; /* Between frames, smoothed. */
    double budget;      /* The bytes that the link has room for in that time. */
    bool lossy;
    double step, load;                /* The JPEG step, and the share of the budget that frames take, smoothed. */
    double measured_step, tile_error; /* What a tile lost at that step. */
    uint32_t frames_since_measured;
};

struct tglr_frame_facts {
    uint64_t now_ns;
    double rate;
    uint32_t pixels;
};

/* True if the link is faster than compression, so that the choice needs no guess of the size. */
bool tglr_quality_sends_raw(const Tgl__FrameOptions *options, double rate);

struct tgl_coding tglr_quality_choose(struct tglr_quality *quality, const Tgl__FrameOptions *options,
                                      struct tglr_frame_facts facts, size_t lz4_bytes);

/* Takes in what came of the choice. */
void tglr_quality_learn(struct tglr_quality *quality, struct tglr_frame_facts facts, struct tgl_coding coding,
                        struct tgl_coding_result result, const struct tgl_inexactness *inexactness);

/* The PSNR below which frames become fewer instead of worse. */
double tglr_quality_floor_db(double rate);
