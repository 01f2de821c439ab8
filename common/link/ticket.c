#include "common/link/ticket.h"

#include <dirent.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

enum { END_TIMEOUT_MS = 1500 };

/* The library and the command are of one build, and the file lasts for one run, so it needs no version. */
struct record {
    struct tgl_ticket ticket;
    char server[TGL_ADDRESS_SIZE];
};

void tgl_ticket_file_create(struct tgl_ticket_file *file, const struct tgl_address *address,
                            const struct tgl_ticket *ticket) {
    *file = (struct tgl_ticket_file){.fd = -1};
    const char *directory = secure_getenv(TGL_TICKETS_VARIABLE);
    char path[PATH_MAX];
    if (!directory || snprintf(path, sizeof path, "%s/XXXXXX", directory) >= (int)sizeof path)
        return;
    if ((file->fd = mkostemp(path, O_CLOEXEC)) < 0)
        return;
    file->path = tgl_checked(strdup(path));
    struct record record = {.ticket = *ticket};
    memcpy(record.server, address->text, sizeof record.server);
    if (flock(file->fd, LOCK_EX) != 0 || write(file->fd, &record, sizeof record) != sizeof record)
        tgl_ticket_file_close(file, true);
}

void tgl_ticket_file_close(struct tgl_ticket_file *file, bool server_knows) {
    if (file->fd < 0)
        return;
    if (server_knows)
        unlink(file->path);
    close(file->fd);
    free(file->path);
    *file = (struct tgl_ticket_file){.fd = -1};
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
        if (read(fd, &record, sizeof record) == sizeof record && flock(fd, LOCK_EX | LOCK_NB) == 0) {
            end_session(&record);
            unlinkat(dirfd(folder), entry->d_name, 0);
        }
        close(fd);
    }
    closedir(folder);
}
