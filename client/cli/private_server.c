/* A telegld of this run's own, on a Unix socket in its folder. */
#include "client/cli/launch.h"
#include "common/link/files.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

enum { POLL_MS = 20 };

static _Noreturn void become_server(const char *program, const char *address, const char *ready_path) {
    /* Ctrl-C is for the app, which may still want to render on its way out. */
    setpgid(0, 0);
    signal(SIGTTOU, SIG_IGN);
    prctl(PR_SET_PDEATHSIG, SIGINT);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    const int nothing = open("/dev/null", O_RDWR | O_CLOEXEC);
    dup2(nothing, STDIN_FILENO);
    dup2(nothing, STDOUT_FILENO);
    if (fcntl(STDERR_FILENO, F_GETFD) != 0) /* Closed, or a placeholder that exec will close. */
        dup2(nothing, STDERR_FILENO);
    setenv("NOTIFY_SOCKET", ready_path, 1);
    execl(program, "telegld", "--config", "/dev/null", "--listen", address, "--admin-socket", "none", "--log-level",
          "warning", "--spare-workers", "0", "--watchdog", "unlimited", "--device", "any", (char *)NULL);
    tgl_say("cannot run %s: %s", program, strerror(errno));
    _exit(TGL_EXIT_FAILURE);
}

/* telegld reports that it listens as it would to systemd: by a datagram to NOTIFY_SOCKET. */
static bool await_ready(struct tgl_launch *launch, int ready) {
    while (poll(&(struct pollfd){ready, POLLIN, 0}, 1, POLL_MS) <= 0) {
        if (waitpid(launch->private_server, NULL, WNOHANG) != 0) {
            launch->private_server = 0;
            return false;
        }
    }
    return true;
}

bool tgl_private_server_start(struct tgl_launch *launch, char error[TGL_REASON_SIZE]) {
    char program[PATH_MAX], address[TGL_ADDRESS_SIZE];
    if (!tgl_install_path(program, "../../server", ".", "telegld", error))
        return tgl_fail(error,
                        "name a server with --server or " TGL_SERVER_VARIABLE ": a private one needs telegld, and %s",
                        error);
    struct sockaddr_un ready_address = {.sun_family = AF_UNIX};
    snprintf(ready_address.sun_path, sizeof ready_address.sun_path, "%s/ready", launch->directory);
    snprintf(address, sizeof address, "unix:%s/server", launch->directory);
    const int ready = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    const pid_t child = bind(ready, (struct sockaddr *)&ready_address, sizeof ready_address) == 0 ? fork() : -1;
    if (child == 0)
        become_server(program, address, ready_address.sun_path);
    launch->private_server = TGL_MAX(child, 0);
    const bool started = child < 0 ? tgl_fail(error, "cannot start a private server: %s", strerror(errno))
                                   : await_ready(launch, ready) || tgl_fail(error, "the private server did not start");
    close(ready);
    setenv(TGL_SERVER_VARIABLE, address, 1);
    return started;
}

void tgl_private_server_stop(struct tgl_launch *launch) {
    if (!launch->private_server)
        return;
    kill(launch->private_server, SIGINT);
    TEMP_FAILURE_RETRY(waitpid(launch->private_server, NULL, 0));
    launch->private_server = 0;
}
