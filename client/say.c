#include "client/say.h"

#include "common/link/link.h"

#include <stdarg.h>

void tgl_say(const char *format, ...) {
    char line[2 * TGL_REASON_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    for (char *at = line; *at; at++)
        if ((unsigned char)*at < ' ')
            *at = ' ';
    fprintf(stderr, "telegl: %s\n", line);
}
