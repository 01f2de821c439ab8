#include "server/render/host/sandbox_refusals.h"

#include "common/util.h"
#include "server/render/host/control.h"

#include <errno.h>
#include <linux/filter.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

static const struct {
    const char *name;
    int path_argument;
} file_calls[] = {{"open", 0}, {"openat", 1}, {"mkdir", 0}, {"mkdirat", 1}};

static int listener = -1;
static sem_t loaded; /* Posted once `listener` is final. */
static atomic_bool has_begun;

bool tglr_refusals_takes_call(const char *name) {
    for (size_t i = 0; i < TGL_COUNT(file_calls); i++) {
        if (strcmp(file_calls[i].name, name) == 0)
            return true;
    }
    return false;
}

static void tell(int call, const char *path) {
    Tgl__SandboxRefusal refusal = TGL__SANDBOX_REFUSAL__INIT;
    refusal.call = call;
    refusal.path = (char *)path;
    tglr_control_send(TGLR_CONTROL_FD, TGLR_CONTROL_MESSAGE(REFUSAL, refusal, &refusal), -1);
}

/* The caller is a thread of this process, so its pointers and descriptors are good here. It may hold malloc's lock, so
 * nothing is allocated. telegld is told first, since the answer may make the caller end the worker. */
static void answer(const struct seccomp_notif *request) {
    const __u64 *arguments = request->data.args;
    struct seccomp_notif_resp response = {.id = request->id, .error = -EPERM};
    const char *path = "";
    for (size_t i = 0; i < TGL_COUNT(file_calls); i++) {
        if (request->data.nr != seccomp_syscall_resolve_name(file_calls[i].name))
            continue;
        const long result = syscall(request->data.nr, arguments[0], arguments[1], arguments[2], arguments[3]);
        response.val = TGL_MAX(result, 0);
        response.error = result < 0 ? -errno : 0;
        path = (const char *)(uintptr_t)arguments[file_calls[i].path_argument];
    }
    if (has_begun && (response.error == -EACCES || response.error == -EPERM))
        tell(request->data.nr, path);
    ioctl(listener, SECCOMP_IOCTL_NOTIF_SEND, &response);
}

static void *listen_to_filter(TGL_UNUSED void *unused) {
    TEMP_FAILURE_RETRY(sem_wait(&loaded));
    while (listener >= 0) {
        struct seccomp_notif request = {0};
        if (ioctl(listener, SECCOMP_IOCTL_NOTIF_RECV, &request) == 0)
            answer(&request);
        else if (errno != EINTR && errno != ENOENT) /* The second means that a signal took the caller away. */
            break;
    }
    return NULL;
}

/* libseccomp asks for a listener only if a rule notifies, and not if the default action does. */
static int load_with_listener(scmp_filter_ctx filter) {
    static struct sock_filter code[BPF_MAXINSNS];
    const int file = memfd_create("filter", MFD_CLOEXEC);
    const ssize_t size = file >= 0 && seccomp_export_bpf(filter, file) == 0 ? pread(file, code, sizeof code, 0) : 0;
    close(file);
    const struct sock_fprog program = {(unsigned short)(TGL_MAX(size, 0) / sizeof *code), code};
    return (int)syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, SECCOMP_FILTER_FLAG_NEW_LISTENER, &program);
}

bool tglr_refusals_load_filter(scmp_filter_ctx filter) {
    pthread_t thread;
    sem_init(&loaded, 0, 0);
    if (filter && pthread_create(&thread, NULL, listen_to_filter, NULL) == 0)
        listener = load_with_listener(filter);
    sem_post(&loaded);
    if (listener < 0)
        tell(-1, "");
    return listener >= 0;
}

void tglr_refusals_begin(void) {
    has_begun = true;
}
