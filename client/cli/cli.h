/* The commands of `telegl`. Each returns its exit status. */
#pragma once

#include "client/say.h"
#include "common/link/login.h"
#include "common/stats.h"

enum { TGL_EXIT_FAILURE = 1, TGL_EXIT_USAGE = 2 };

struct tgl_options {
    const char *server, *stats, *save_frames, *quality, *errors, *finish, *max_fps, *reconnect_time, *ca;
    bool hud;
    char **words; /* What follows the options, up to a NULL. */
};

int tgl_command_run(const struct tgl_options *options);
int tgl_command_login(const struct tgl_options *options);
int tgl_command_logout(const struct tgl_options *options);
int tgl_command_doctor(const struct tgl_options *options);

/* stats_file.c. Closes the file. */
bool tgl_stats_write(const struct tgl_stats *stats, FILE *file);
