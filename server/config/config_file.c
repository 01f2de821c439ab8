/* Where the config is, and reading it whichever way an editor saved it. */
#include "server/config/config.h"

#include <errno.h>
#include <iconv.h>
#include <string.h>
#include <unistd.h>

enum { MAX_FILE_SIZE = 2 << 20 };

void tgl_config_path(const struct tgl_config_source *source, char path[PATH_MAX]) {
    const char *named = source->path ? source->path : getenv("TELEGLD_CONFIG");
    const char *folder = getenv("XDG_CONFIG_HOME"), *home = getenv("HOME");
    char directory[PATH_MAX / 2];
    if (named && *named != '/' && getcwd(directory, sizeof directory))
        snprintf(path, PATH_MAX, "%s/%s", directory, named);
    else if (named)
        snprintf(path, PATH_MAX, "%s", named);
    else if (geteuid() != 0 && folder && *folder)
        snprintf(path, PATH_MAX, "%s/telegl/telegld.conf", folder);
    else if (geteuid() != 0 && home)
        snprintf(path, PATH_MAX, "%s/.config/telegl/telegld.conf", home);
    else
        strcpy(path, "/etc/telegl/telegld.conf");
}

static bool convert_utf16(char **text, size_t *size) {
    size_t room = 2 * *size;
    char *converted = tgl_checked(malloc(room + 1)), *from = *text, *to = converted;
    iconv_t converter = iconv_open("UTF-8", "UTF-16");
    const bool opened = (intptr_t)converter != -1;
    const bool done = opened && iconv(converter, &from, size, &to, &room) != (size_t)-1;
    if (opened)
        iconv_close(converter);
    free(*text);
    *text = converted;
    *size = (size_t)(to - converted);
    return done;
}

/* Leaves no byte-order mark, one kind of line end, and plain spaces for those that do not break. */
static void normalise(char *text) {
    char *to = text;
    for (const char *from = text + (strncmp(text, "\xef\xbb\xbf", 3) == 0 ? 3 : 0); *from;) {
        if (*from == '\r') {
            from += from[1] == '\n' ? 2 : 1;
            *to++ = '\n';
        } else if (strncmp(from, "\xc2\xa0", 2) == 0) {
            from += 2;
            *to++ = ' ';
        } else {
            *to++ = *from++;
        }
    }
    *to = '\0';
}

char *tgl_config_read(const char *path, char error[TGL_REASON_SIZE]) {
    FILE *file = fopen(path, "re");
    if (!file) {
        tgl_fail(error, "cannot read %s: %s", path, strerror(errno));
        return NULL;
    }
    char *text = tgl_checked(malloc(MAX_FILE_SIZE + 1));
    size_t size = fread(text, 1, MAX_FILE_SIZE + 1, file);
    const char *fault = ferror(file) ? strerror(errno) : size > MAX_FILE_SIZE ? "it is over 2 MiB" : NULL;
    fclose(file);
    const bool utf16 = size >= 2 && (memcmp(text, "\xff\xfe", 2) == 0 || memcmp(text, "\xfe\xff", 2) == 0);
    if (!fault && ((utf16 && !convert_utf16(&text, &size)) || memchr(text, '\0', size)))
        fault = "it is not text";
    if (fault) {
        tgl_fail(error, "cannot read %s: %s", path, fault);
        free(text);
        return NULL;
    }
    text[size] = '\0';
    normalise(text);
    return text;
}

struct tgl_config *tgl_config_load(const struct tgl_config_source *source, char error[TGL_REASON_SIZE]) {
    char path[PATH_MAX];
    tgl_config_path(source, path);
    if (!source->path && !getenv("TELEGLD_CONFIG") && access(path, F_OK) != 0 && errno == ENOENT)
        return tgl_config_parse("", "", source, error);
    char *text = tgl_config_read(path, error);
    struct tgl_config *config = text ? tgl_config_parse(text, path, source, error) : NULL;
    free(text);
    return config;
}
