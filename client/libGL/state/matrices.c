#include "client/libGL/state/matrices.h"

#include "client/libGL/state/audit.h"
#include "client/libGL/state/calls.h"
#include "client/libGL/state/limits.h"
#include "client/libGL/state/mirror.h"
#include "proto/gl_encoders.h"

#include <math.h>

enum { MODELVIEW, PROJECTION, FIRST_TEXTURE, STACKS = FIRST_TEXTURE + TGL_MIRRORED_UNITS };
enum { NOT_MIRRORED = -1, ANY_STACK = -2 };
enum { MAX_DEPTH = 256, UNKNOWN_DEPTH = 0 };

struct matrix {
    GLfloat elements[16];
    bool is_known;
};

struct stack {
    struct matrix top;
    struct matrix *below; /* From the bottom, as many as the depth says. */
    GLint depth, max_depth;
};

struct tgl_matrices {
    struct stack stacks[STACKS];
    GLuint units;
};

static const struct {
    GLenum matrix, transposed, depth, max_depth;
} pnames[] = {
    {GL_MODELVIEW_MATRIX, GL_TRANSPOSE_MODELVIEW_MATRIX, GL_MODELVIEW_STACK_DEPTH, GL_MAX_MODELVIEW_STACK_DEPTH},
    {GL_PROJECTION_MATRIX, GL_TRANSPOSE_PROJECTION_MATRIX, GL_PROJECTION_STACK_DEPTH, GL_MAX_PROJECTION_STACK_DEPTH},
    {GL_TEXTURE_MATRIX, GL_TRANSPOSE_TEXTURE_MATRIX, GL_TEXTURE_STACK_DEPTH, GL_MAX_TEXTURE_STACK_DEPTH},
};

static const struct matrix identity = {{[0] = 1, [5] = 1, [10] = 1, [15] = 1}, true};

struct tgl_matrices *tgl_matrices_new(const struct tgl_context *ctx) {
    struct tgl_matrices *matrices = TGL_NEW(struct tgl_matrices);
    const GLint units = tgl_limit(ctx, GL_MAX_TEXTURE_COORDS, tgl_limit(ctx, GL_MAX_TEXTURE_UNITS, 0));
    matrices->units = TGL_MIN((GLuint)units, TGL_MIRRORED_UNITS);
    for (int i = 0; i < STACKS; i++) {
        const GLint max_depth = tgl_limit(ctx, pnames[TGL_MIN(i, FIRST_TEXTURE)].max_depth, 1);
        matrices->stacks[i] = (struct stack){identity, NULL, 1, TGL_MAX(1, TGL_MIN(max_depth, MAX_DEPTH))};
    }
    return matrices;
}

void tgl_matrices_free(struct tgl_matrices *matrices) {
    for (int i = 0; i < STACKS; i++)
        free(matrices->stacks[i].below);
    free(matrices);
}

/* A place in the array of stacks, NOT_MIRRORED or ANY_STACK. */
static int place_of(struct tgl_context *ctx, int64_t mode) {
    GLint current;
    if (!tgl_context_has_fixed_function(ctx))
        return NOT_MIRRORED;
    if (mode == TGL_CURRENT_STACK && !tgl_state_peek(ctx, GL_MATRIX_MODE, &current))
        return ANY_STACK;
    mode = mode == TGL_CURRENT_STACK ? current : mode;
    if (mode == GL_MODELVIEW || mode == GL_PROJECTION)
        return mode == GL_MODELVIEW ? MODELVIEW : PROJECTION;
    if (mode == GL_TEXTURE && !tgl_state_peek(ctx, GL_ACTIVE_TEXTURE, &current))
        return ANY_STACK;
    const int64_t unit = (mode == GL_TEXTURE ? current : mode) - GL_TEXTURE0;
    return unit >= 0 && unit < ctx->matrices->units ? FIRST_TEXTURE + (int)unit : NOT_MIRRORED;
}

/* The stack that the call in hand surely changes, or NULL after forgetting what it may have changed. */
static struct stack *stack_to_change(struct tgl_context *ctx, int64_t mode, bool changes_depth) {
    const int place = place_of(ctx, mode);
    if (place >= 0 && !ctx->is_uncertain)
        return &ctx->matrices->stacks[place];
    for (int i = 0; i < STACKS; i++) {
        struct stack *stack = &ctx->matrices->stacks[i];
        if (i != place && place != ANY_STACK)
            continue;
        stack->top.is_known = false;
        if (changes_depth)
            stack->depth = UNKNOWN_DEPTH;
    }
    return NULL;
}

void tgl_matrix_forget(struct tgl_context *ctx, int64_t mode) {
    struct stack *stack = stack_to_change(ctx, mode, false);
    if (stack)
        stack->top.is_known = false;
}

static struct matrix matrix_of(struct tgl_given_matrix given) {
    struct matrix matrix = {.is_known = given.elements};
    for (int i = 0; given.elements && i < 16; i++) {
        const int from = given.is_transposed ? i % 4 * 4 + i / 4 : i;
        matrix.elements[i] = given.type == GL_FLOAT ? ((const GLfloat *)given.elements)[from]
                                                    : (GLfloat)((const GLdouble *)given.elements)[from];
    }
    return matrix;
}

static void load(struct tgl_context *ctx, int64_t mode, const struct matrix *matrix) {
    struct stack *stack = stack_to_change(ctx, mode, false);
    if (!stack)
        return;
    stack->top = *matrix;
    tgl_call_is_valid(ctx);
}

void tgl_matrix_load_identity(struct tgl_context *ctx, int64_t mode) {
    load(ctx, mode, &identity);
}

void tgl_matrix_load(struct tgl_context *ctx, int64_t mode, struct tgl_given_matrix given) {
    const struct matrix matrix = matrix_of(given);
    load(ctx, mode, &matrix);
}

static void multiply(struct tgl_context *ctx, int64_t mode, const struct matrix *right) {
    struct stack *stack = stack_to_change(ctx, mode, false);
    if (!stack)
        return;
    const GLfloat *a = stack->top.elements, *b = right->elements;
    struct matrix product = {.is_known = stack->top.is_known && right->is_known};
    for (int column = 0; column < 16; column += 4)
        for (int row = 0; row < 4; row++)
            product.elements[column + row] = a[row] * b[column] + a[4 + row] * b[column + 1] +
                                             a[8 + row] * b[column + 2] + a[12 + row] * b[column + 3];
    stack->top = product;
    tgl_call_is_valid(ctx);
}

void tgl_matrix_multiply(struct tgl_context *ctx, int64_t mode, struct tgl_given_matrix given) {
    const struct matrix matrix = matrix_of(given);
    multiply(ctx, mode, &matrix);
}

void tgl_matrix_translate(struct tgl_context *ctx, int64_t mode, GLfloat x, GLfloat y, GLfloat z) {
    multiply(ctx, mode, &(struct matrix){{[0] = 1, [5] = 1, [10] = 1, [12] = x, y, z, 1}, true});
}

void tgl_matrix_scale(struct tgl_context *ctx, int64_t mode, GLfloat x, GLfloat y, GLfloat z) {
    multiply(ctx, mode, &(struct matrix){{[0] = x, [5] = y, [10] = z, [15] = 1}, true});
}

void tgl_matrix_rotate(struct tgl_context *ctx, int64_t mode, GLfloat degrees, GLfloat x, GLfloat y, GLfloat z) {
    const GLfloat radians = (GLfloat)(degrees * M_PI / 180), sine = sinf(radians), cosine = cosf(radians);
    const GLfloat length = sqrtf(x * x + y * y + z * z), axis[] = {x / length, y / length, z / length};
    struct matrix rotation = identity;
    /* Drivers differ on an axis too short to have a direction, unless the angle is 0. */
    rotation.is_known = length > 1e-3F || degrees == 0;
    for (int i = 0; length > 1e-3F && i < 3; i++) {
        const int next = (i + 1) % 3, last = (i + 2) % 3;
        const GLfloat symmetric = (1 - cosine) * (axis[i] * axis[next]);
        /* An element along the axis itself is exactly 1. */
        rotation.elements[5 * i] = axis[next] == 0 && axis[last] == 0 ? 1 : (1 - cosine) * (axis[i] * axis[i]) + cosine;
        rotation.elements[4 * i + next] = symmetric + axis[last] * sine;
        rotation.elements[4 * next + i] = symmetric - axis[last] * sine;
    }
    multiply(ctx, mode, &rotation);
}

void tgl_matrix_project(struct tgl_context *ctx, int64_t mode, bool is_perspective, GLfloat left, GLfloat right,
                        GLfloat bottom, GLfloat top, GLfloat near, GLfloat far) {
    const GLfloat width = right - left, height = top - bottom, depth = far - near;
    if (width == 0 || height == 0 || depth == 0 || (is_perspective && !(near > 0 && far > 0))) {
        tgl_matrix_forget(ctx, mode);
        return;
    }
    const GLfloat x = (right + left) / width, y = (top + bottom) / height, z = -(far + near) / depth;
    const struct matrix perspective = {
        {[0] = 2 * near / width, [5] = 2 * near / height, [8] = x, y, z, -1, [14] = -(2 * far * near) / depth}, true};
    const struct matrix parallel = {{[0] = 2 / width, [5] = 2 / height, [10] = -2 / depth, [12] = -x, -y, z, 1}, true};
    multiply(ctx, mode, is_perspective ? &perspective : &parallel);
}

static void allocate_below(struct stack *stack) {
    if (!stack->below)
        stack->below = tgl_checked(calloc((size_t)stack->max_depth, sizeof *stack->below));
}

static void learn_depth(struct stack *stack, GLint depth) {
    if (stack->depth != UNKNOWN_DEPTH || depth < 1 || depth > stack->max_depth)
        return;
    allocate_below(stack);
    memset(stack->below, 0, (size_t)stack->max_depth * sizeof *stack->below);
    stack->depth = depth;
}

void tgl_matrix_push(struct tgl_context *ctx, int64_t mode) {
    struct stack *stack = stack_to_change(ctx, mode, true);
    if (!stack)
        return;
    if (stack->depth == UNKNOWN_DEPTH && mode == TGL_CURRENT_STACK && tgl_context_can_ask(ctx)) {
        /* Without the depth, no later push or pop could be followed. The driver has made this one already. */
        GLint depth = 0;
        tgl_send_GetIntegerv(ctx, pnames[TGL_MIN(stack - ctx->matrices->stacks, FIRST_TEXTURE)].depth, &depth);
        learn_depth(stack, depth);
    } else if (stack->depth == MAX_DEPTH) {
        stack->depth = UNKNOWN_DEPTH;
    } else if (stack->depth != UNKNOWN_DEPTH && stack->depth < stack->max_depth) {
        allocate_below(stack);
        stack->below[stack->depth++ - 1] = stack->top;
        tgl_call_is_valid(ctx);
    }
}

void tgl_matrix_pop(struct tgl_context *ctx, int64_t mode) {
    struct stack *stack = stack_to_change(ctx, mode, true);
    if (stack && stack->depth == UNKNOWN_DEPTH) {
        stack->top.is_known = false;
    } else if (stack && stack->depth > 1) {
        stack->top = stack->below[--stack->depth - 1];
        tgl_call_is_valid(ctx);
    }
}

const GLfloat *tgl_matrix_modelview(const struct tgl_context *ctx) {
    const struct matrix *top = &ctx->matrices->stacks[MODELVIEW].top;
    return top->is_known ? top->elements : NULL;
}

const GLfloat *tgl_matrix_projection(const struct tgl_context *ctx) {
    const struct matrix *top = &ctx->matrices->stacks[PROJECTION].top;
    return top->is_known ? top->elements : NULL;
}

enum question { MATRIX, TRANSPOSED, DEPTH };

static struct stack *stack_asked_for(struct tgl_context *ctx, GLenum pname, enum question *question) {
    static const GLenum modes[] = {GL_MODELVIEW, GL_PROJECTION, GL_TEXTURE};
    for (size_t i = 0; i < TGL_COUNT(pnames); i++) {
        if (pname != pnames[i].matrix && pname != pnames[i].depth && (pname != pnames[i].transposed || ctx->is_es))
            continue;
        *question = pname == pnames[i].matrix ? MATRIX : pname == pnames[i].depth ? DEPTH : TRANSPOSED;
        const int place = place_of(ctx, modes[i]);
        return place >= 0 ? &ctx->matrices->stacks[place] : NULL;
    }
    return NULL;
}

bool tgl_matrix_get(struct tgl_context *ctx, GLenum pname, GLenum type, void *data) {
    enum question question;
    const struct stack *stack = stack_asked_for(ctx, pname, &question);
    if (stack && question == DEPTH && stack->depth != UNKNOWN_DEPTH) {
        tgl_value_store(data, type, 0, stack->depth);
        return true;
    }
    if (!stack || question == DEPTH || !stack->top.is_known || (type != GL_FLOAT && type != GL_DOUBLE))
        return false;
    /* Drivers skip terms that they know to be 0, which shows only once an element is not finite. */
    for (unsigned i = 0; i < 16; i++)
        if (!isfinite(stack->top.elements[i]))
            return false;
    for (unsigned i = 0; i < 16; i++)
        tgl_value_store(data, type, i, stack->top.elements[question == TRANSPOSED ? i % 4 * 4 + i / 4 : i]);
    tgl_audit_allow_rounding(ctx, type);
    return true;
}

void tgl_matrix_learn(struct tgl_context *ctx, GLenum pname, GLenum type, const void *data) {
    enum question question;
    struct stack *stack = stack_asked_for(ctx, pname, &question);
    if (stack && question == DEPTH && type == GL_INT)
        learn_depth(stack, *(const GLint *)data);
    else if (stack && question != DEPTH && (type == GL_FLOAT || type == GL_DOUBLE))
        stack->top = matrix_of((struct tgl_given_matrix){type, data, question == TRANSPOSED});
}
