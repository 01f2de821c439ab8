/* Landlock: a worker reads the system's libraries and what describes its GPU, and writes only its tenant's cache. */
#include "server/render/host/sandbox.h"

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <linux/landlock.h>
#include <linux/magic.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <sys/syscall.h>
#include <unistd.h>

/* Newer than Debian 12's headers. */
enum { ACCESS_TRUNCATE = 1 << 14, NET_BIND_AND_CONNECT = 3, SCOPE_SOCKETS_AND_SIGNALS = 3 };

struct ruleset {
    uint64_t handled_access_fs, handled_access_net, scoped;
};

enum {
    READ = LANDLOCK_ACCESS_FS_READ_FILE | LANDLOCK_ACCESS_FS_READ_DIR,
    READ_WRITE = READ | LANDLOCK_ACCESS_FS_WRITE_FILE,
    OWN = READ_WRITE | LANDLOCK_ACCESS_FS_MAKE_REG | LANDLOCK_ACCESS_FS_MAKE_DIR | LANDLOCK_ACCESS_FS_REMOVE_FILE |
          LANDLOCK_ACCESS_FS_REMOVE_DIR | LANDLOCK_ACCESS_FS_REFER | ACCESS_TRUNCATE,
    FOR_FILES = LANDLOCK_ACCESS_FS_READ_FILE | LANDLOCK_ACCESS_FS_WRITE_FILE | ACCESS_TRUNCATE,
};

static const struct {
    const char *pattern;
    uint64_t access;
} openings[] = {
    {"{,/usr,/usr/local}/lib{,64}", READ},
    {"/usr{,/local}/share", READ},
    {"/opt/amdgpu{,-pro}", READ},
    {"/etc/{ld.so.cache,localtime,drirc,glvnd,egl,vulkan,nvidia}", READ},
    /* libdrm finds a node's bus and PCI ids here, and drivers count the processors. */
    {"/sys/{devices,dev/char,bus/pci,class/drm,module/nvidia*}", READ},
    {"/proc/{self,self/exe,cpuinfo,meminfo,devices,modules,driver/nvidia}", READ},
    {"/proc/sys/{vm/mmap_min_addr,dev/i915}", READ},
    {"/dev", LANDLOCK_ACCESS_FS_READ_DIR},
    {"/dev/{dri,nvidia*,dxg,null,zero}", READ_WRITE},
    {"/dev/{random,urandom}", READ},
};

/* These point at a driver outside the system's folders. */
static const char *const driver_variables[] = {"LD_LIBRARY_PATH", "LIBGL_DRIVERS_PATH", "__EGL_VENDOR_LIBRARY_DIRS",
                                               "__EGL_VENDOR_LIBRARY_FILENAMES"};

static void allow(int ruleset, const char *path, uint64_t access) {
    struct landlock_path_beneath_attr rule = {.parent_fd = open(path, O_PATH | O_CLOEXEC)};
    struct stat status;
    if (rule.parent_fd < 0)
        return;
    const bool is_directory = fstat(rule.parent_fd, &status) == 0 && S_ISDIR(status.st_mode);
    rule.allowed_access = is_directory ? access : access & FOR_FILES;
    syscall(SYS_landlock_add_rule, ruleset, LANDLOCK_RULE_PATH_BENEATH, &rule, 0);
    /* A rule holds an inode. procfs makes a new one for the same path once the kernel has dropped the directory entry,
     * as it does under memory pressure, and the rule then matches nothing. An open descriptor keeps the entry. */
    struct statfs file_system;
    if (fstatfs(rule.parent_fd, &file_system) != 0 || file_system.f_type != PROC_SUPER_MAGIC)
        close(rule.parent_fd);
}

static void allow_list(int ruleset, const char *list) {
    char *paths = tgl_checked(strdup(list ? list : ""));
    for (char *rest = paths, *path; (path = strsep(&rest, ":"));) {
        if (*path == '/')
            allow(ruleset, path, READ);
    }
    free(paths);
}

bool tglr_sandbox_limit_files(const char *driver_paths, bool has_cache, char error[TGL_REASON_SIZE]) {
    const long version = syscall(SYS_landlock_create_ruleset, NULL, 0, LANDLOCK_CREATE_RULESET_VERSION);
    if (version < 1)
        return tgl_fail(error, "the kernel does not offer it: %s", strerror(errno));
    const uint64_t known = (UINT64_C(1) << (version >= 3 ? 15 : version == 2 ? 14 : 13)) - 1;
    const struct ruleset attributes = {known, version >= 4 ? NET_BIND_AND_CONNECT : 0,
                                       version >= 6 ? SCOPE_SOCKETS_AND_SIGNALS : 0};
    const int ruleset = (int)syscall(SYS_landlock_create_ruleset, &attributes, sizeof attributes, 0);
    if (ruleset < 0)
        return tgl_fail(error, "%s", strerror(errno));

    for (size_t i = 0; i < TGL_COUNT(openings); i++) {
        glob_t found = {0};
        glob(openings[i].pattern, GLOB_BRACE | GLOB_NOSORT, NULL, &found);
        for (size_t j = 0; j < found.gl_pathc; j++)
            allow(ruleset, found.gl_pathv[j], openings[i].access);
        globfree(&found);
    }
    allow_list(ruleset, driver_paths);
    for (size_t i = 0; i < TGL_COUNT(driver_variables); i++)
        allow_list(ruleset, getenv(driver_variables[i]));
    if (has_cache)
        allow(ruleset, ".", OWN & known);

    const bool done = syscall(SYS_landlock_restrict_self, ruleset, 0) == 0 || tgl_fail(error, "%s", strerror(errno));
    close(ruleset);
    return done;
}
