/* What must be in place for this process, or its children, to render through TeleGL. */
#pragma once

#include "client/cli/cli.h"

#include <sys/types.h>

/* Checks that the library loads, since libglvnd would quietly use the local driver in its place, and sets the variables
 * that make libglvnd choose it. Where libglvnd cannot serve, the stand-alone libGL takes its place. */
bool tgl_launch_choose_library(char library[PATH_MAX], char error[TGL_REASON_SIZE]);

/* The server that the option or the environment names, or NULL. */
const char *tgl_launch_named_server(const struct tgl_options *options);

/* Starts as all zeros. */
struct tgl_launch {
    char directory[80]; /* Short enough to hold a socket. */
    char tickets[96];   /* The folder where each session leaves what is needed to end it; see common/link/ticket.h. */
    const struct tgl_stats *stats;
    pid_t private_server; /* 0 if there is none. */
};

/* Makes the folder of this run and its counters, starts a private server if none is named, and sets the variables. */
bool tgl_launch_begin(struct tgl_launch *launch, const char *server, char error[TGL_REASON_SIZE]);
/* After the begin. Makes that choice of library hold in children whose start scripts change the linker's variables. */
bool tgl_launch_preload(const struct tgl_launch *launch, char error[TGL_REASON_SIZE]);
/* Also after a failed begin. The counters stay readable. */
void tgl_launch_end(struct tgl_launch *launch);

/* private_server.c */
bool tgl_private_server_start(struct tgl_launch *launch, char error[TGL_REASON_SIZE]);
void tgl_private_server_stop(struct tgl_launch *launch);
