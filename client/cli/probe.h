/* A small GL app inside `telegl doctor`. It loads GL as any other does, so it runs with the variables of a launch. */
#pragma once

#include "client/cli/cli.h"

enum { TGL_PROBE_SIDE = 64 };

/* `telegl` is not linked to libGL or libEGL, so CALL() looks each function up in the library that was loaded. */
typedef void (*tgl_probe_function)(void);
extern tgl_probe_function (*tgl_probe_find)(const char *name);
#define CALL(name, ...) ((__typeof__(name) *)tgl_probe_find(#name))(__VA_ARGS__)

/* Loads libEGL or libGL, and returns a line about that, or NULL. */
const char *tgl_probe_load(char error[TGL_REASON_SIZE]);

/* Makes a context current, and returns its renderer or NULL. */
const char *tgl_probe_open(char error[TGL_REASON_SIZE]);

/* Whether the server of the current context says that it has no GPU for it. */
bool tgl_probe_is_software(void);

/* Links a program, draws with it, and checks every pixel. */
bool tgl_probe_draw(char error[TGL_REASON_SIZE]);

struct tgl_probe_rates {
    double round_trip_ms, up_mbit_per_s, down_mbit_per_s;
};

/* Sends noise and reads it back, for a second or two. False if it comes back changed. */
bool tgl_probe_measure(struct tgl_probe_rates *rates, char error[TGL_REASON_SIZE]);
