/* The steps that `telegld check` takes on each device. Each runs in a context of its own, and fails its trial if the
 * driver gets something wrong. */
#pragma once

#include "server/check/calls.h"

enum { TGL_STEP_SIDE = 64, TGL_FRAME_WIDTH = 1280, TGL_FRAME_HEIGHT = 720 };

struct tgl_step_run {
    struct tgl_trial *trial;
    uint32_t surface;
    json_t *measures;              /* The device's figures, by name. */
    char summary[TGL_REASON_SIZE]; /* What a pass means. A step that measures rewrites it. */
};

struct tgl_step {
    const char *name, *summary;
    void (*run)(struct tgl_step_run *run);
    struct tgl_trial_api api;
    const char *advice; /* For a failure. NULL for the usual one, about the driver. */
    bool sends_frames;  /* Its surface is shown, and has the size of a frame. */
    bool is_for_gpus;
};

/* Each list ends with a step that has no name. */
extern const struct tgl_step tgl_scene_steps[]; /* scenes.c */
extern const struct tgl_step tgl_guard_steps[]; /* guards.c */
extern const struct tgl_step tgl_frame_steps[]; /* frames.c */
