/* What libFuzzer calls. See ./run. */
#pragma once

#include <stdint.h>
#include <sys/socket.h>
#include <unistd.h>

#include "common/util.h"

/* An input is at most this long, so it fits in a socket's buffer. */
enum { TGL_FUZZ_MAX_SIZE = 65536 };

TGL_EXPORT int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define FUZZ_REQUIRE(condition) ((condition) ? (void)0 : (fputs(#condition " does not hold\n", stderr), abort()))

/* pair[0] reads these bytes and then the end, and can be written to. */
static inline void tgl_fuzz_socket(int pair[2], const uint8_t *data, size_t size) {
    FUZZ_REQUIRE(socketpair(AF_UNIX, SOCK_STREAM, 0, pair) == 0);
    FUZZ_REQUIRE(send(pair[1], data, size, MSG_DONTWAIT) == (ssize_t)size);
    shutdown(pair[1], SHUT_WR);
}
