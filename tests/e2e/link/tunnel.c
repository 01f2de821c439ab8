#include "tests/e2e/link/tunnel.h"

#include <signal.h>
#include <string.h>

struct tgl_tunnel tgl_tunnel_open(const char *server) {
    return (struct tgl_tunnel){tgl_test_slowlink_start(server, 0, 0), server, 0};
}

struct tgl_tunnel tgl_tunnel_interpose(void) {
    const struct tgl_tunnel tunnel = tgl_tunnel_open(tgl_test_format("%s", getenv("TELEGL_SERVER")));
    setenv("TELEGL_SERVER", tunnel.service.address, true);
    return tunnel;
}

void tgl_tunnel_cut(struct tgl_tunnel *tunnel) {
    kill(tunnel->service.process.pid, SIGKILL);
    tgl_test_wait(&tunnel->service.process, TGL_TEST_PATIENCE_S);
}

void tgl_tunnel_mend(struct tgl_tunnel *tunnel) {
    tunnel->service = tgl_test_server_start_command(
        TGL_LIST(TGL_TEST_SLOWLINK, strrchr(tunnel->service.address, ':') + 1, strrchr(tunnel->server, ':') + 1, "0",
                 tgl_test_format("%d", tunnel->mbit_per_s)));
}
