#pragma once

#include "common/util.h"

/* One line on standard error, behind "telegl: ". Control bytes become spaces, since the text may be the server's. */
void tgl_say(const char *format, ...) TGL_PRINTF(1);
