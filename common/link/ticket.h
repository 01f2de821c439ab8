/* A server cannot tell a killed client from a broken network, and would keep its worker for the whole grace time. So
 * each process leaves its ticket in a folder of `telegl run`, locked for as long as it lives, and `telegl run` ends the
 * sessions whose locks it finds free. */
#pragma once

#include "common/link/dial.h"

#define TGL_TICKETS_VARIABLE "TELEGL_TICKETS"

/* All zeros is none. A lock lasts as long as its open file, and here a mapping keeps the file open. A descriptor would
 * not do: an app may close it, and its children would inherit it. */
struct tgl_ticket_file {
    void *mapping;
    char *path;
};

/* Does nothing outside `telegl run`. */
void tgl_ticket_file_create(struct tgl_ticket_file *file, const struct tgl_address *address,
                            const struct tgl_ticket *ticket);
/* The file stays behind unless the server knows that the session is over. */
void tgl_ticket_file_close(struct tgl_ticket_file *file, bool server_knows);

/* Ends the sessions in the folder whose processes are gone, and removes their tickets. */
void tgl_tickets_collect(const char *directory);
