/* Display lists. The driver compiles and runs them, but it cannot record what the worker does beside a call. So the
 * worker keeps steps with each list, of two kinds.
 *
 * A step that only follows what the driver did, such as a glBegin or a push of attributes, runs after the driver's
 * list. One that has to act at its very place, such as counting a texture's image, cuts the list into pieces. Each
 * piece is a hidden list of the driver's, and the worker runs pieces and steps in turn.
 *
 * The driver may also come to a list by itself, from another list. So glEndList defines the app's name as a list that
 * calls all the pieces. The app's calls then keep their order, and only the steps run late. Until glEndList the name
 * keeps its old contents, as GL requires.
 *
 * The invariant is that calling a list changes the worker's state just as making its calls would. Steps that undo
 * each other are dropped while compiling, so most lists have none, and calling those costs the worker nothing. */
#pragma once

#include "server/render/gl/session_state.h"

struct tglr_list_step {
    void (*run)(struct tglr_call *call, const struct tglr_list_step *step);
    GLuint argument;
    GLfloat value;
    /* The calls after it must not run before it. If the driver came to the list, they wait until the caller's end. */
    bool is_barrier;
    const void *extra; /* So many more bytes, which the list copies. They may not be aligned. */
    uint32_t size;
    uint32_t previous; /* Private: the offset of the step before. */
};

/* Each runs the step, records it, or both, as the mode says. The first cuts the list. A step that refuses the call
 * ends the list that runs it. */
void tglr_list_perform(struct tglr_call *call, struct tglr_list_step step);
void tglr_list_follow(struct tglr_call *call, struct tglr_list_step step);

/* If the last step that was recorded has this function, takes it back and returns true. */
bool tglr_list_take_back(struct tglr_call *call,
                         void (*run)(struct tglr_call *call, const struct tglr_list_step *step));

/* In place of GL's functions, or after them. */
void tglr_lists_make(struct tglr_call *call, GLuint first, GLsizei range);
GLuint tglr_lists_generate(struct tglr_call *call, GLsizei range);
GLboolean tglr_list_exists(struct tglr_call *call, GLuint list);
void tglr_list_begin(struct tglr_call *call, GLuint list, GLenum mode);
void tglr_list_end(struct tglr_call *call);
void tglr_list_call(struct tglr_call *call, GLuint name);
void tglr_lists_call(struct tglr_call *call, GLsizei count, GLenum type, const void *lists);
void tglr_list_base_set(struct tglr_call *call, GLuint base);
void tglr_lists_delete(struct tglr_call *call, GLuint first, GLsizei range);

/* Just after a glEnd: finds out whether the driver obeyed a glEndList that came inside the primitive. */
void tglr_list_check_end(struct tglr_call *call);

void tglr_lists_release(struct tglr_group_lists *lists);
void tglr_list_compiler_release(struct tglr_context *context);
