/* Addresses as people write them: HOST:PORT, [IPV6]:PORT or unix:PATH. A host alone means port 7460. */
#pragma once

#include "common/link/link.h"

#include <sys/socket.h>

enum { TGL_DEFAULT_PORT = 7460, TGL_HOST_SIZE = 256, TGL_ADDRESS_SIZE = TGL_HOST_SIZE + 16, TGL_MAX_ENDPOINTS = 8 };

struct tgl_address {
    bool local;               /* A Unix socket. */
    char host[TGL_HOST_SIZE]; /* Or its path. */
    uint16_t port;
    char text[TGL_ADDRESS_SIZE]; /* The one spelling of all that mean the same. */
};

struct tgl_endpoint {
    struct sockaddr_storage storage;
    socklen_t size;
};

bool tgl_address_parse(struct tgl_address *address, const char *text, char error[TGL_REASON_SIZE]);

/* Returns how many endpoints there are, or 0 and an error. The deadline is on tgl_awake_ns()'s clock. */
int tgl_address_resolve(const struct tgl_address *address, struct tgl_endpoint endpoints[TGL_MAX_ENDPOINTS],
                        uint64_t deadline_ns, char error[TGL_REASON_SIZE]);

/* True for Unix sockets too. */
bool tgl_endpoint_is_loopback(const struct tgl_endpoint *endpoint);
void tgl_endpoint_format(const struct tgl_endpoint *endpoint, char text[TGL_ADDRESS_SIZE]);
