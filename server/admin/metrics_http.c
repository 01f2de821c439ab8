/* /metrics, /healthz and /readyz. libmicrohttpd runs inside telegld's loop, so it may read the server's state. */
#include "server/admin/admin.h"
#include "server/listener.h"

#include <microhttpd.h>
#include <string.h>

enum { MAX_CONNECTIONS = 64, IDLE_S = 10, TIMEOUT_CHECK_MS = 1000 };

static struct MHD_Daemon *http;

static unsigned write_page(struct tgl_server *server, const char *method, const char *path, FILE *out) {
    if (strcmp(method, MHD_HTTP_METHOD_GET) != 0 && strcmp(method, MHD_HTTP_METHOD_HEAD) != 0) {
        fputs("only GET and HEAD\n", out);
        return MHD_HTTP_METHOD_NOT_ALLOWED;
    }
    if (strcmp(path, "/metrics") == 0) {
        tgl_metrics_write(server, out);
        return MHD_HTTP_OK;
    }
    const bool asks_ready = strcmp(path, "/readyz") == 0;
    if (!asks_ready && strcmp(path, "/healthz") != 0) {
        fputs("there are /metrics, /healthz and /readyz\n", out);
        return MHD_HTTP_NOT_FOUND;
    }
    const bool good = !asks_ready || tgl_server_takes_sessions(server);
    fputs(good ? "ok\n" : server->draining ? "draining\n" : "full\n", out);
    return good ? MHD_HTTP_OK : MHD_HTTP_SERVICE_UNAVAILABLE;
}

static enum MHD_Result on_request(void *server, struct MHD_Connection *connection, const char *path, const char *method,
                                  TGL_UNUSED const char *version, TGL_UNUSED const char *upload,
                                  TGL_UNUSED size_t *upload_size, TGL_UNUSED void **state) {
    char *text;
    size_t size;
    FILE *out = tgl_checked(open_memstream(&text, &size));
    const unsigned status = write_page(server, method, path, out);
    fclose(out);
    struct MHD_Response *response = tgl_checked(MHD_create_response_from_buffer(size, text, MHD_RESPMEM_MUST_FREE));
    MHD_add_response_header(response, MHD_HTTP_HEADER_CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8");
    const enum MHD_Result result = MHD_queue_response(connection, status, response);
    MHD_destroy_response(response);
    return result;
}

static uv_timer_t timer;

static void run_http(TGL_UNUSED uv_timer_t *unused) {
    MHD_run(http);
    MHD_UNSIGNED_LONG_LONG delay_ms;
    if (MHD_get_timeout(http, &delay_ms) == MHD_YES)
        uv_timer_start(&timer, run_http, TGL_MIN(delay_ms, TIMEOUT_CHECK_MS), 0);
}

static void on_activity(TGL_UNUSED uv_poll_t *poll, TGL_UNUSED int status, TGL_UNUSED int events) {
    run_http(&timer);
}

static void on_connection(TGL_UNUSED struct tgl_listener *listener, int socket, const struct tgl_endpoint *peer) {
    MHD_add_connection(http, socket, (const struct sockaddr *)&peer->storage, peer->size);
    run_http(&timer);
}

bool tgl_metrics_open(struct tgl_server *server, char error[TGL_REASON_SIZE]) {
    static uv_poll_t poll;
    const struct tgl_listener *listener;
    if (!tgl_listener_provide(&server->loop, TGL_LISTENS_FOR_METRICS, server->config->metrics, on_connection, &listener,
                              error))
        return false;
    if (!listener)
        return true;
    http = MHD_start_daemon(MHD_USE_EPOLL | MHD_USE_NO_LISTEN_SOCKET, 0, NULL, NULL, on_request, server,
                            MHD_OPTION_CONNECTION_LIMIT, (unsigned)MAX_CONNECTIONS, MHD_OPTION_CONNECTION_TIMEOUT,
                            (unsigned)IDLE_S, MHD_OPTION_END);
    if (!http)
        return tgl_fail(error, "cannot start the HTTP server for metrics");
    uv_timer_init(&server->loop, &timer);
    uv_poll_init(&server->loop, &poll, MHD_get_daemon_info(http, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd);
    uv_poll_start(&poll, UV_READABLE, on_activity);
    tgl_log(TGL_INFO("metrics"), "serving metrics at %s", listener->address);
    return true;
}
