#include "server/render/host/sandbox.h"

#include "server/render/host/sandbox_refusals.h"

#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <linux/capability.h>
#include <pwd.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { MAX_DESCRIPTORS = 1024 };

/* The driver, its compiler and its threads' stacks, beyond what a quota counts. */
#define DRIVER_ALLOWANCE (UINT64_C(2) << 30)

static bool lower_limit(int resource, rlim_t value) {
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0)
        return false;
    limit.rlim_cur = limit.rlim_max = TGL_MIN(limit.rlim_max, value);
    return setrlimit(resource, &limit) == 0;
}

static bool limit_resources(TGL_UNUSED uint64_t memory_bytes, char error[TGL_REASON_SIZE]) {
    /* When memory runs out, the kernel should end a worker and not telegld. */
    FILE *score = fopen("/proc/self/oom_score_adj", "we");
    if (score) {
        fputs("500", score);
        fclose(score);
    }
    bool done = lower_limit(RLIMIT_CORE, 0) && lower_limit(RLIMIT_NOFILE, MAX_DESCRIPTORS);
#ifndef __SANITIZE_ADDRESS__ /* Its shadow memory is terabytes of address space. */
    done = done && (!memory_bytes || lower_limit(RLIMIT_DATA, 2 * memory_bytes + DRIVER_ALLOWANCE));
#endif
    return done || tgl_fail(error, "%s", strerror(errno));
}

static bool become(const char *name, bool has_cache, char error[TGL_REASON_SIZE]) {
    const struct passwd *user = getpwnam(name);
    if (!user)
        return tgl_fail(error, "there is no user %s", name);
    const uid_t uid = user->pw_uid;
    const gid_t gid = user->pw_gid;
    static const char *const gpu_groups[] = {"render", "video"};
    gid_t groups[TGL_COUNT(gpu_groups)];
    size_t count = 0;
    for (size_t i = 0; i < TGL_COUNT(gpu_groups); i++) {
        const struct group *group = getgrnam(gpu_groups[i]);
        if (group)
            groups[count++] = group->gr_gid;
    }
    if ((has_cache && chown(".", uid, gid)) || setgroups(count, groups) || setresgid(gid, gid, gid) ||
        setresuid(uid, uid, uid))
        return tgl_fail(error, "cannot become %s: %s", name, strerror(errno));
    return true;
}

static bool drop_privileges(const Tgl__WorkerSetup *setup, char error[TGL_REASON_SIZE]) {
    const bool changed = geteuid() != 0 || become(setup->user, *setup->cache_directory, error);
    struct __user_cap_header_struct header = {.version = _LINUX_CAPABILITY_VERSION_3};
    struct __user_cap_data_struct none[_LINUX_CAPABILITY_U32S_3] = {0};
    /* Workers share a user; one that is not dumpable cannot be read through /proc by another. */
    if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) || syscall(SYS_capset, &header, none) || prctl(PR_SET_DUMPABLE, 0))
        return tgl_fail(error, "%s", strerror(errno));
    return changed;
}

static bool check_secrets(const Tgl__WorkerSetup *setup, char error[TGL_REASON_SIZE]) {
    for (size_t i = 0; i < setup->n_secret_paths; i++) {
        const int fd = open(setup->secret_paths[i], O_RDONLY | O_CLOEXEC);
        if (fd >= 0) {
            close(fd);
            return tgl_fail(error, "a worker can read %s", setup->secret_paths[i]);
        }
    }
    return true;
}

static void note(char missing[TGL_REASON_SIZE], const char *layer, bool in_force, const char *cause) {
    if (!in_force)
        tgl_fail(missing, "%s%s%s (%s)", missing, *missing ? ", " : "", layer, cause);
}

void tglr_sandbox_enter(const Tgl__WorkerSetup *setup, char missing[TGL_REASON_SIZE]) {
    char cause[TGL_REASON_SIZE];
    *missing = '\0';
    note(missing, "resource limits", limit_resources(setup->memory_bytes, cause), cause);
    note(missing, "dropped privileges", drop_privileges(setup, cause), cause);
    note(missing, "Landlock", tglr_sandbox_limit_files(setup->driver_paths, *setup->cache_directory, cause), cause);
    note(missing, "seccomp", tglr_sandbox_limit_syscalls(setup->lists_refusals, cause), cause);
    note(missing, "hidden secrets", check_secrets(setup, cause), cause);
    tglr_refusals_begin();
}
