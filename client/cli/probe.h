/* A small GLES 2 app inside `telegl doctor`. It goes through libglvnd as any other does. */
#pragma once

#include "client/cli/cli.h"

/* Loads libEGL. The variables of tgl_launch_choose_library() must be set. */
bool tgl_probe_load(char error[TGL_REASON_SIZE]);

/* Makes a context current, and returns its renderer or NULL. */
const char *tgl_probe_open(char error[TGL_REASON_SIZE]);

/* Links a program, draws with it, and checks every pixel. */
bool tgl_probe_draw(char error[TGL_REASON_SIZE]);

struct tgl_probe_rates {
    double round_trip_ms, up_mbit_per_s, down_mbit_per_s;
};

/* Sends noise and reads it back, for a second or two. False if it comes back changed. */
bool tgl_probe_measure(struct tgl_probe_rates *rates, char error[TGL_REASON_SIZE]);
