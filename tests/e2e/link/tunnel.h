/* A slowlink stands in for an ssh tunnel, which can be down for a while. For tests and for the bodies of scenarios. */
#pragma once

#include "tests/support/services.h"

/* Colours of the notices in a window. */
#define TGL_RECONNECTING_COLOUR 0xffc107ffU
#define TGL_RECONNECTED_COLOUR 0x81c784ffU

struct tgl_tunnel {
    struct tgl_test_service service;
    const char *server;
    int mbit_per_s; /* 0 is unlimited. */
};

struct tgl_tunnel tgl_tunnel_open(const char *server);
/* Before a scenario's first GL call: opens one to its server, and sends the session through it. */
struct tgl_tunnel tgl_tunnel_interpose(void);

/* Its connections end, and new ones are refused. */
void tgl_tunnel_cut(struct tgl_tunnel *tunnel);
/* It listens at its old address again. */
void tgl_tunnel_mend(struct tgl_tunnel *tunnel);
