/* `telegld init`: a key, a certificate and a config. */
#include "common/link/files.h"
#include "server/commands/commands.h"
#include "server/config/keys.h"
#include "server/gate/identity.h"

#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <libgen.h>
#include <string.h>
#include <unistd.h>

#define SYSTEM_DIRECTORY "/etc/telegl"
#define SERVICE_GROUP "telegl"

enum { CONFIG, KEY, CERTIFICATE, FILES };

void tgl_public_address(const struct tgl_config *config, struct tgl_address *address) {
    char error[TGL_REASON_SIZE], list[TGL_VALUE_SIZE], *rest = list, host[TGL_HOST_SIZE] = "localhost";
    snprintf(list, sizeof list, "%s", *config->public_address ? config->public_address : config->listen);
    for (const char *word; (word = tgl_list_next(&rest));) {
        if (tgl_address_parse(address, word, error) && !address->local)
            break;
    }
    if (strcmp(address->host, "0.0.0.0") == 0 || strcmp(address->host, "::") == 0) {
        gethostname(host, sizeof host - 1);
        snprintf(list, sizeof list, "%s:%u", host, address->port);
        tgl_address_parse(address, list, error);
    }
}

/* The flags that belong in this section, and the suggestions that no flag replaces. */
static void write_section(FILE *file, const struct tgl_config_source *source, const struct tgl_key *table,
                          const char *const suggestions[][2]) {
    for (const struct tgl_key *key = table; key->name; key++) {
        bool given = false;
        for (size_t i = 0; i < source->flag_count; i++) {
            if (strcmp(source->flags[i].key, key->name) == 0)
                given = fprintf(file, "%s = %s\n", key->name, source->flags[i].value) > 0;
        }
        for (size_t i = 0; !given && suggestions[i][0]; i++) {
            if (strcmp(suggestions[i][0], key->name) == 0)
                fprintf(file, "%s = %s\n", key->name, suggestions[i][1]);
        }
    }
}

static void write_config(FILE *file, const struct tgl_config_source *source, const char *address, bool system) {
    fputs("# See telegld(8). `telegld reload` or SIGHUP applies changes.\n\n[server]\n", file);
    write_section(file, source, tgl_server_keys,
                  (const char *const[][2]){{"listen", "0.0.0.0:7460"},
                                           {"public-address", address},
                                           {"certificate", "certificate.pem"},
                                           {"key", "key.pem"},
                                           {"admin-socket", system ? "/run/telegl/admin.sock" : "admin.sock"},
                                           {NULL}});
    fputs("\n# Each tenant's quotas, unless its own section says otherwise.\n[defaults]\n", file);
    write_section(file, source, tgl_quota_keys,
                  (const char *const[][2]){{"sessions", "64"},
                                           {"memory", "4 GiB"},
                                           {"surface-size", "8192"},
                                           {"cache", "512 MiB"},
                                           {"frame-rate", "unlimited"},
                                           {"watchdog", "30 s"},
                                           {NULL}});
}

/* The packaged service runs as its own user, which may read these and not change them. */
static FILE *create(const char *path, bool secret, bool system) {
    const struct group *service = system ? getgrnam(SERVICE_GROUP) : NULL;
    const int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, !secret ? 0644 : service ? 0640 : 0600);
    if (fd >= 0 && service && fchown(fd, (uid_t)-1, service->gr_gid) != 0) {
        close(fd);
        unlink(path);
        return NULL;
    }
    return fd < 0 ? NULL : fdopen(fd, "w");
}

static bool find_address(const struct tgl_config_source *source, struct tgl_address *address,
                         char error[TGL_REASON_SIZE]) {
    struct tgl_config *config = tgl_config_parse("[server]\nlisten = 0.0.0.0", "", source, error);
    const bool own_identity = config && (*config->certificate || *config->key), found = config && !own_identity;
    if (found)
        tgl_public_address(config, address);
    if (own_identity)
        tgl_fail(error, "init makes the certificate and the key; name your own in the config afterwards");
    tgl_config_free(config);
    return found;
}

bool tgl_command_init(const struct tgl_invocation *invocation, char error[TGL_REASON_SIZE]) {
    struct tgl_address address;
    if (!find_address(&invocation->source, &address, error))
        return false;
    char paths[FILES][PATH_MAX + 32], copy[PATH_MAX];
    tgl_config_path(&invocation->source, copy);
    strcpy(paths[CONFIG], copy);
    const char *directory = dirname(copy);
    const bool system = strcmp(directory, SYSTEM_DIRECTORY) == 0;
    sprintf(paths[KEY], "%s/key.pem", directory);
    sprintf(paths[CERTIFICATE], "%s/certificate.pem", directory);
    tgl_directory_make(directory, 0755);

    FILE *files[FILES] = {NULL};
    int made = 0;
    while (made < FILES && (files[made] = create(paths[made], made != CERTIFICATE, system)))
        made++;
    bool done = made == FILES || tgl_fail(error, "cannot create %.400s: %s", paths[made], strerror(errno));
    done =
        done && tgl_identity_create(address.local ? "localhost" : address.host, files[KEY], files[CERTIFICATE], error);
    if (done)
        write_config(files[CONFIG], &invocation->source, address.text, system);
    for (int i = 0; i < made; i++) {
        if (fclose(files[i]) != 0 && done)
            done = tgl_fail(error, "cannot write %.400s: %s", paths[i], strerror(errno));
    }
    for (int i = 0; i < made && !done; i++)
        unlink(paths[i]);
    if (done)
        printf("Wrote %s, with a key and a certificate beside it.\nClients will connect to %s (public-address).\n"
               "Next: telegld tenant add NAME\n",
               paths[CONFIG], address.text);
    return done;
}
