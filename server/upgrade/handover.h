/* The files in memory through which one telegld talks to the next: "TGLHAND1", the SHA-256 of a message of
 * proto/handover.proto, and the message. They hold the sessions' secrets, and never touch a disk. */
#pragma once

#include "common/link/link.h"
#include "server/handover.pb-c.h"

enum { TGL_HANDOVER_VERSION = 1, TGL_OLDEST_HANDOVER_VERSION = 1, TGL_MAX_HANDOVER_SIZE = 64 << 20 };

/* The file is empty before. False with errno. */
bool tgl_handover_write(int file, const ProtobufCMessage *message);

/* Reads from the start of the file. NULL unless it holds all of a message; the caller frees that. */
ProtobufCMessage *tgl_handover_read(int file, const ProtobufCMessageDescriptor *type, char error[TGL_REASON_SIZE]);

/* Whether this release can use it: its version, its workers' versions, and that its parts fit together. What the
 * descriptors and the process ids stand for is not looked at. */
bool tgl_handover_check(const Tgl__Handover *handover, char error[TGL_REASON_SIZE]);
