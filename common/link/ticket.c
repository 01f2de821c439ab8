#include "common/link/ticket.h"

#include <dirent.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <unistd.h>

enum { END_TIMEOUT_MS = 1500 };

/* The library and the command are of one build, and the file lasts for one run, so it needs no version. */
struct record {
    struct tgl_ticket ticket;
    char server[TGL_ADDRESS_SIZE];
};

void tgl_ticket_file_create(struct tgl_ticket_file *file, const struct tgl_address *address,
                            const struct tgl_ticket *ticket) {
    *file = (struct tgl_ticket_file){0};
    const char *directory = secure_getenv(TGL_TICKETS_VARIABLE);
    char path[PATH_MAX];
    if (!directory || snprintf(path, sizeof path, "%s/XXXXXX", directory) >= (int)sizeof path)
        return;
    const int fd = mkostemp(path, O_CLOEXEC);
    if (fd < 0)
        return;
    struct record record = {.ticket = *ticket};
    memcpy(record.server, address->text, sizeof record.server);
    /* The lock comes first, so a whole record without a lock is that of a process that has ended. */
    const bool written = flock(fd, LOCK_EX) == 0 && write(fd, &record, sizeof record) == sizeof record;
    void *mapping = written ? mmap(NULL, sizeof record, PROT_NONE, MAP_SHARED, fd, 0) : MAP_FAILED;
    if (mapping == MAP_FAILED) {
        unlink(path);
    } else {
        madvise(mapping, sizeof record, MADV_DONTFORK);
        *file = (struct tgl_ticket_file){mapping, tgl_checked(strdup(path))};
    }
    close(fd);
}

void tgl_ticket_file_close(struct tgl_ticket_file *file, bool server_knows) {
    if (!file->mapping)
        return;
    if (server_knows)
        unlink(file->path);
    munmap(file->mapping, sizeof(struct record));
    free(file->path);
    *file = (struct tgl_ticket_file){0};
}

static void end_session(struct record *record) {
    char error[TGL_REASON_SIZE];
    struct tgl_login login;
    record->server[sizeof record->server - 1] = '\0';
    if (!tgl_login_find(&login, record->server, error))
        return;
    struct tgl_dial dial = {.login = &login, .purpose = TGL__HELLO__PURPOSE__END, .ticket = record->ticket};
    tgl_dial(&dial, END_TIMEOUT_MS, error);
    tgl_wire_free(dial.wire);
}

void tgl_tickets_collect(const char *directory) {
    DIR *folder = opendir(directory);
    if (!folder)
        return;
    for (const struct dirent *entry; (entry = readdir(folder));) {
        const int fd = openat(dirfd(folder), entry->d_name, O_RDONLY | O_CLOEXEC);
        if (fd < 0)
            continue;
        struct record record;
        /* If the lock can be had, the process that held it has ended. */
        if (read(fd, &record, sizeof record) == sizeof record && flock(fd, LOCK_EX | LOCK_NB) == 0) {
            end_session(&record);
            unlinkat(dirfd(folder), entry->d_name, 0);
        }
        close(fd);
    }
    closedir(folder);
}
