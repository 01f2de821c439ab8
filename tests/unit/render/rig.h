/* A worker's session in the test's own process, over the real driver. The test plays the client call by call, so it can
 * send what no client would, and can look at the worker's records. The driver hands out a deleted name again at once.
 */
#pragma once

#include <criterion/criterion.h>

#include "server/render/session/context.h"
#include "server/render/session/session.h"

extern struct tglr_session tgl_rig_session;

/* For a suite's .init and .fini. The session starts with the compatibility context 1, and no quota. */
void tgl_rig_open(void);
void tgl_rig_close(void);

/* Makes a context, which has no surface, and sends later calls to it. */
const Tgl__ContextInfo *tgl_rig_context(Tgl__ContextCreate request);
void tgl_rig_use(uint32_t id);
struct tglr_context *tgl_rig_current(void);

/* Runs a batch. Returns why the session ended, or "". */
const char *tgl_rig_run(const uint32_t *words, size_t size);
uint32_t tgl_rig_opcode(const char *name);

/* One call that must not end the session: its words, and then an inline blob unless `blob` is NULL. */
void tgl_rig_call(const char *name, const uint32_t *words, size_t size, const void *blob, size_t blob_size);
#define WORDS(...)                                                                                                     \
    (const uint32_t[]){__VA_ARGS__}, sizeof(uint32_t[]) {                                                              \
        __VA_ARGS__                                                                                                    \
    }
#define CALL(name, ...) tgl_rig_call(name, WORDS(__VA_ARGS__), NULL, 0)
#define CALL_BARE(name) tgl_rig_call(name, NULL, 0, NULL, 0)
#define CALL_WITH(blob, size, name, ...) tgl_rig_call(name, WORDS(__VA_ARGS__), blob, size)
/* For glGen and glDelete functions. */
#define CALL_ON(name, object) CALL_WITH(&(GLuint){object}, sizeof(GLuint), name, 1)
#define BLOB(form, number) ((uint32_t)(form) << TGL_BLOB_FORM_SHIFT | (number))
#define WIDE(value) (uint32_t)(value), (uint32_t)((uint64_t)(value) >> 32)

/* Asks for the reply to the last call, with an empty batch. */
const struct tgl_packet *tgl_rig_reply(void);
GLint tgl_rig_integer(GLenum pname);
GLenum tgl_rig_error(void);

/* The oldest message that the test has not taken. It polls the session until there is one. */
const struct tgl_packet *tgl_rig_next(void);
