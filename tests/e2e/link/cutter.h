/* A relay for one client that breaks its connections. Each goes on to the server from another loopback address. It runs
 * on a thread until the test ends. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>

#include "tests/support/random.h"

enum tgl_cut { TGL_CUT_NONE, TGL_CUT_RESET, TGL_CUT_CLOSE, TGL_CUT_STALL };

struct tgl_cutter {
    const char *_Atomic server; /* With NULL, it hangs up on each new connection. */
    size_t first_bytes;         /* Cuts the first connection after this many, unless 0. */
    int most_bytes;             /* Cuts after a seeded number of bytes, up to this; 0 for never. */
    struct tgl_random random;
    _Atomic enum tgl_cut order; /* Set it to cut the connection now. */
    atomic_int connections;
    int listener;
};

/* Returns its address. */
const char *tgl_cutter_start(struct tgl_cutter *cutter);
