/* `telegld tenant ...`. These edit the config as text, so that its comments and its order stay. */
#include "common/link/files.h"
#include "server/commands/commands.h"
#include "server/config/keys.h"
#include "server/gate/identity.h"

#include <ctype.h>
#include <errno.h>
#include <openssl/rand.h>
#include <string.h>
#include <unistd.h>

enum { TOKEN_BYTES = 32 };

enum change { ADD, NEW_TOKEN, REMOVE };

struct edit {
    enum change change;
    const struct tgl_config_source *source;
    char name[TGL_NAME_SIZE];
    struct tgl_login login;
    char hash[2 * TGL_HASH_SIZE + 1];
};

static bool make_token(struct edit *edit, const struct tgl_config *config, char error[TGL_REASON_SIZE]) {
    uint8_t bytes[TOKEN_BYTES], hash[TGL_HASH_SIZE];
    if (RAND_bytes(bytes, sizeof bytes) != 1)
        return tgl_fail(error, "there are no random numbers");
    tgl_hex_encode(edit->login.token, bytes, sizeof bytes);
    tgl_token_hash(edit->login.token, hash);
    tgl_hex_encode(edit->hash, hash, sizeof hash);
    strcpy(edit->login.tenant, edit->name);
    tgl_public_address(config, &edit->login.address);
    return *config->certificate != '/' || tgl_identity_describe(config->certificate, &edit->login, error);
}

static bool is_token_line(const char *line) {
    char key[TGL_NAME_SIZE];
    snprintf(key, sizeof key, "%.*s", (int)strcspn(line, "=:\n"), line);
    return tgl_key_find(tgl_tenant_keys, tgl_text_trim(key)) == &tgl_tenant_keys[0];
}

static void rewrite(const struct edit *edit, const char *text, FILE *out) {
    bool inside = false;
    for (const char *line = text; *line;) {
        const int size = (int)strcspn(line, "\n");
        const char *start = line + strspn(line, " \t");
        if (*start == '[') {
            char title[TGL_NAME_SIZE], name[TGL_NAME_SIZE];
            snprintf(title, sizeof title, "%.*s", (int)strcspn(start + 1, "]\n"), start + 1);
            inside = tgl_config_section_tenant(title, name) && strcmp(name, edit->name) == 0;
        }
        /* A comment may belong to the next section. */
        const bool dropped = inside && edit->change == REMOVE && *start != '#' && *start != ';';
        if (inside && edit->change == NEW_TOKEN && is_token_line(start))
            fprintf(out, "token-sha256 = %s\n", edit->hash);
        else if (!dropped)
            fprintf(out, "%.*s\n", size, line);
        line += size + (line[size] == '\n');
    }
    if (edit->change != ADD)
        return;
    fprintf(out, "\n[tenant %s]\ntoken-sha256 = %s\n", edit->name, edit->hash);
    for (size_t i = 0; i < edit->source->flag_count; i++) {
        if (tgl_key_find(tgl_tenant_keys, edit->source->flags[i].key))
            fprintf(out, "%s = %s\n", edit->source->flags[i].key, edit->source->flags[i].value);
    }
}

static bool replace_file(const char *path, const char *text, char error[TGL_REASON_SIZE]) {
    struct stat status;
    return (stat(path, &status) == 0 && tgl_file_replace(path, text, &status)) ||
           tgl_fail(error, "cannot write %s: %s", path, strerror(errno));
}

static bool apply(struct edit *edit, const struct tgl_config *config, const char *text, char error[TGL_REASON_SIZE]) {
    const bool exists = tgl_config_tenant(config, edit->name) != NULL;
    if (exists && edit->change == ADD)
        return tgl_fail(error, "the tenant %s exists; `telegld tenant token %s` gives it a new token", edit->name,
                        edit->name);
    if (!exists && edit->change != ADD)
        return tgl_fail(error, "there is no tenant %s in %s", edit->name, config->path);
    if (edit->change != REMOVE && !make_token(edit, config, error))
        return false;
    char *new_text;
    size_t size;
    FILE *out = tgl_checked(open_memstream(&new_text, &size));
    rewrite(edit, text, out);
    fclose(out);
    struct tgl_config *checked = tgl_config_parse(new_text, config->path, edit->source, error);
    const bool done = checked && replace_file(config->path, new_text, error);
    tgl_config_free(checked);
    free(new_text);
    return done;
}

static void announce(const struct edit *edit, const struct tgl_config *config) {
    char line[TGL_LOGIN_SIZE], error[TGL_REASON_SIZE];
    if (edit->change != REMOVE) {
        tgl_login_format(&edit->login, line);
        puts(line);
        fflush(stdout);
        fputs("telegld: give this line to `telegl login` on the client. It is a secret, and is not shown again.\n",
              stderr);
    }
    const bool running = *config->admin_socket == '/' && access(config->admin_socket, F_OK) == 0;
    json_t *answer = running ? tgl_admin_ask(config, "reload", error) : NULL;
    if (answer)
        fputs("telegld: the running server has the change\n", stderr);
    else if (running)
        fprintf(stderr, "telegld: the file is changed, but no server has reloaded it: %s\n", error);
    else
        fputs("telegld: this takes effect when the server starts or gets SIGHUP\n", stderr);
    json_decref(answer);
}

static bool change_tenant(enum change change, const struct tgl_invocation *invocation, char error[TGL_REASON_SIZE]) {
    struct edit edit = {.change = change, .source = &invocation->source};
    if (!tgl_config_check_tenant_name(invocation->words[0], error))
        return false;
    for (size_t i = 0; invocation->words[0][i]; i++)
        edit.name[i] = (char)tolower((unsigned char)invocation->words[0][i]);
    char path[PATH_MAX];
    tgl_config_path(&invocation->source, path);
    if (access(path, F_OK) != 0 && errno == ENOENT)
        return tgl_fail(error, "there is no %.400s; run `telegld init` first", path);

    const int lock = tgl_file_lock(path);
    char *text = tgl_config_read(path, error);
    struct tgl_config *config = text ? tgl_config_parse(text, path, &invocation->source, error) : NULL;
    const bool done = config && apply(&edit, config, text, error);
    close(lock);
    if (done)
        announce(&edit, config);
    tgl_config_free(config);
    free(text);
    return done;
}

bool tgl_command_tenant_add(const struct tgl_invocation *invocation, char error[TGL_REASON_SIZE]) {
    return change_tenant(ADD, invocation, error);
}

bool tgl_command_tenant_token(const struct tgl_invocation *invocation, char error[TGL_REASON_SIZE]) {
    return change_tenant(NEW_TOKEN, invocation, error);
}

bool tgl_command_tenant_remove(const struct tgl_invocation *invocation, char error[TGL_REASON_SIZE]) {
    return change_tenant(REMOVE, invocation, error);
}

static void print_quota(uint64_t value, double unit, const char *none) {
    if (value)
        printf(" %12.10g", (double)value / unit);
    else
        printf(" %12s", none);
}

bool tgl_command_tenant_list(const struct tgl_invocation *invocation, char error[TGL_REASON_SIZE]) {
    struct tgl_config *config = tgl_config_load(&invocation->source, error);
    if (!config)
        return false;
    printf("%-16s %12s %12s %12s %12s %12s %s\n", "TENANT", "SESSIONS", "MEMORY MiB", "SURFACE", "CACHE MiB",
           "FRAME RATE", "DEVICE");
    for (const struct tgl_tenant_config *tenant = config->tenants;
         tenant && tenant < config->tenants + config->tenant_count; tenant++) {
        printf("%-16s", tenant->name);
        print_quota(tenant->quotas.sessions, 1, "unlimited");
        print_quota(tenant->quotas.memory, 1 << 20, "unlimited");
        print_quota(tenant->quotas.surface_size, 1, "unlimited");
        print_quota(tenant->quotas.cache, 1 << 20, "0");
        print_quota(tenant->quotas.frame_rate, 1, "unlimited");
        printf(" %s\n", *tenant->device ? tenant->device : config->device);
    }
    tgl_config_free(config);
    return true;
}
