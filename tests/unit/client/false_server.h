/* Stands in for the session, so that a test can have the server say what no real one would. */
#pragma once

#include <stddef.h>

/* Makes a compatibility context current that has two-dimensional textures, a depth function and little else. */
void tgl_false_server_start(void);

/* The results of every reply from now on. */
void tgl_false_server_replies(const void *results, size_t size);

/* Why the client ended the session, or NULL. */
const char *tgl_false_server_complaint(void);
