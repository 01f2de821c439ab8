/* Display lists. The driver compiles and runs them, but it cannot record what the worker does for the default
 * framebuffer. A list that holds such a call is cut there into lists of the driver's, and the worker keeps the steps.
 */
#pragma once

#include "common/id_map.h"
#include "server/render/calls/call.h"

struct tgl_list_step {
    void (*run)(struct tgl_call *call, const struct tgl_list_step *step);
    GLuint argument;
    GLfloat value;
};

struct tgl_group_lists {
    struct tgl_id_map steps; /* Byte buffers of steps, by list. */
    GLuint last_hidden;
    size_t size;
};

struct tgl_list_compiler {
    GLenum mode; /* 0 unless a list is being compiled. */
    GLuint name;
    struct tgl_byte_buffer steps;
    bool is_cut;
    int attribute_depth, nesting;
};

void tgl_lists_release(struct tgl_group_lists *lists);
void tgl_list_compiler_release(struct tgl_list_compiler *compiler);

/* Runs the step, records it, or both, as the mode says. */
void tgl_list_perform(struct tgl_call *call, struct tgl_list_step step);
/* The same, for a step that only follows a push (1) or a pop (-1) of attributes that the driver records itself. */
void tgl_list_follow_attributes(struct tgl_call *call, struct tgl_list_step step, int depth_change);

void tgl_lists_make(struct tgl_call *call, GLuint first, GLsizei range);
void tgl_list_begin(struct tgl_call *call, GLuint list, GLenum mode);
void tgl_list_end(struct tgl_call *call);
void tgl_list_call(struct tgl_call *call, GLuint list);
void tgl_lists_call(struct tgl_call *call, GLsizei count, GLenum type, const void *lists);
void tgl_lists_deleted(struct tgl_call *call, GLuint first, GLsizei range);
