#include "common/link/files.h"

#include "common/link/text.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

bool tgl_install_path(char path[PATH_MAX], const char *built_directory, const char *installed_directory,
                      const char *name, char error[TGL_REASON_SIZE]) {
    char self[PATH_MAX] = "", candidate[2 * PATH_MAX];
    if (readlink("/proc/self/exe", self, sizeof self - 1) < 0)
        return tgl_fail(error, "cannot read /proc/self/exe: %s", strerror(errno));
    const char *own_directory = dirname(self), *const directories[] = {built_directory, installed_directory};
    for (size_t i = 0; i < TGL_COUNT(directories); i++) {
        snprintf(candidate, sizeof candidate, "%s/%s/%s", own_directory, directories[i], name);
        if (realpath(candidate, path))
            return true;
    }
    return tgl_fail(error, "%.400s is missing", candidate);
}

bool tgl_directory_make(const char *path, mode_t mode) {
    char partial[PATH_MAX];
    snprintf(partial, sizeof partial, "%s", path);
    for (char *slash = partial; *partial && (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        mkdir(partial, 0777);
    }
    return mkdir(path, mode) == 0 || errno == EEXIST;
}

/* The file itself gets replaced, so the lock is on its folder. */
int tgl_file_lock(const char *path) {
    char copy[PATH_MAX];
    snprintf(copy, sizeof copy, "%s", path);
    const int folder = open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    flock(folder, LOCK_EX);
    return folder;
}

bool tgl_file_replace(const char *path, const char *text, const struct stat *like) {
    char real[PATH_MAX], temporary[PATH_MAX + 8];
    struct stat status;
    if (realpath(path, real))
        path = real;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
        errno = EINVAL;
        return false;
    }
    snprintf(temporary, sizeof temporary, "%s.XXXXXX", path);
    /* A reader sees the old file or the new one, since the text is whole and on the disk before the rename. */
    const int fd = mkostemp(temporary, O_CLOEXEC);
    if (fd < 0)
        return false;
    errno = ENOSPC; /* What a short write means. */
    const bool done = (!like || (fchown(fd, like->st_uid, like->st_gid) == 0 && fchmod(fd, like->st_mode) == 0)) &&
                      write(fd, text, strlen(text)) == (ssize_t)strlen(text) && fsync(fd) == 0 &&
                      rename(temporary, path) == 0;
    const int failure = errno;
    if (!done)
        unlink(temporary);
    close(fd);
    errno = failure;
    return done;
}
