#include "client/libGL/state/mirror.h"

#include "client/libGL/state/asked_state.h"
#include "client/libGL/state/calls.h"
#include "client/libGL/state/limits.h"
#include "client/libGL/state/unchecked.h"
#include "common/gl/pnames.h"
#include "proto/gl_encoders.h"

#include <math.h>

enum { MAX_ROWS = 512, MAX_CELLS = 640, MAX_VALUES = 1024, MAX_COUNT = 4 };

enum status {
    ABSENT, /* The context lacks it, or it is abandoned. */
    UNKNOWN,
    FIRST_KNOWN, /* Of indexed state, only the first is. */
    KNOWN,
};

struct tgl_mirror {
    GLuint units; /* The texture units that have fixed-function state, and that are mirrored. */
    uint8_t status[MAX_CELLS];
    double values[MAX_VALUES];
};

/* Where each row lies in a mirror. It is worked out once, and then only read. */
static struct {
    uint16_t first_cell[MAX_ROWS + 1], first_value[MAX_ROWS + 1];
    uint16_t row_by_pname[UINT16_MAX + 1]; /* Counted from 1, for the rows that glGet reads. */
    uint32_t pnames[MAX_ROWS], capabilities[MAX_ROWS];
    size_t pname_count, capability_count;
} layout;

static unsigned instances_of(const struct tgl_state_row *row) {
    switch (row->scope) {
    case TGL_GLOBAL: return 1;
    case TGL_PER_LIGHT: return TGL_MIRRORED_LIGHTS;
    case TGL_PER_MATERIAL_FACE: return 2;
    default: return TGL_MIRRORED_UNITS;
    }
}

static void lay_out(void) {
    assert(tgl_state_row_count <= MAX_ROWS);
    for (unsigned i = 0; i < tgl_state_row_count; i++) {
        const struct tgl_state_row *row = &tgl_state_rows[i];
        layout.first_cell[i + 1] = (uint16_t)(layout.first_cell[i] + instances_of(row));
        layout.first_value[i + 1] = (uint16_t)(layout.first_value[i] + instances_of(row) * row->count);
        assert(row->count <= MAX_COUNT && layout.first_cell[i + 1] <= MAX_CELLS &&
               layout.first_value[i + 1] <= MAX_VALUES);
        if (row->scope > TGL_PER_TEXTURE_UNIT)
            continue;
        assert(!layout.row_by_pname[row->pname]);
        layout.row_by_pname[row->pname] = (uint16_t)(i + 1);
        layout.pnames[layout.pname_count++] = row->pname;
        if (row->type == TGL_CAPABILITY)
            layout.capabilities[layout.capability_count++] = row->pname;
    }
}

void tgl_mirror_list_names(Tgl__ContextCreate *request) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, lay_out);
    request->pnames = layout.pnames;
    request->n_pnames = layout.pname_count;
    request->capabilities = layout.capabilities;
    request->n_capabilities = layout.capability_count;
    request->pname_edition = TGL_PNAME_EDITION;
}

static size_t cell_index(struct tgl_state_cell cell) {
    assert(cell.instance >= 0 && (unsigned)cell.instance < instances_of(cell.row));
    return layout.first_cell[cell.row - tgl_state_rows] + (size_t)cell.instance;
}

static size_t value_index(struct tgl_state_cell cell) {
    return layout.first_value[cell.row - tgl_state_rows] + (size_t)cell.instance * cell.row->count;
}

static bool is_real(const struct tgl_state_row *row) {
    return row->type >= TGL_FLOAT;
}

static double initial_part(const struct tgl_state_row *row, const struct tgl_initial_value *initial, unsigned part) {
    /* The pixel store decides how much of the app's memory is read and written, so it is not the server's to say. */
    if (row->setter == TGL_BY_PIXEL_STORE)
        return row->choices ? 4 : 0;
    const GLint integer = initial->parts[part].integer;
    /* A mask starts as all ones, which a driver reports as -1 or cuts to fit. */
    if (row->most == UINT32_MAX && (integer < 0 || integer == INT32_MAX))
        return UINT32_MAX;
    return is_real(row) ? (double)initial->parts[part].real : (double)integer;
}

struct tgl_mirror *tgl_mirror_new(const struct tgl_context *ctx) {
    struct tgl_mirror *mirror = TGL_NEW(struct tgl_mirror);
    const GLint units = tgl_limit(ctx, GL_MAX_TEXTURE_UNITS, 0);
    mirror->units =
        (GLuint)TGL_MAX(0, TGL_MIN(TGL_MIN(units, tgl_limit(ctx, GL_MAX_TEXTURE_COORDS, units)), TGL_MIRRORED_UNITS));
    for (const struct tgl_state_row *row = tgl_state_rows; row < tgl_state_rows + tgl_state_row_count; row++) {
        const bool is_listed = row->scope <= TGL_PER_TEXTURE_UNIT;
        const struct tgl_initial_value *initial =
            row->type == TGL_CAPABILITY ? tgl_initial_capability(ctx, row->pname) : tgl_initial_value(ctx, row->pname);
        if ((row->flags & TGL_STATE_LEGACY && !tgl_context_has_fixed_function(ctx)) ||
            (is_listed && (!initial || initial->count != row->count)))
            continue;
        for (struct tgl_state_cell cell = {row, 0}; (unsigned)cell.instance < instances_of(row); cell.instance++) {
            mirror->status[cell_index(cell)] = is_listed ? KNOWN : UNKNOWN;
            for (unsigned part = 0; is_listed && part < row->count; part++)
                mirror->values[value_index(cell) + part] = initial_part(row, initial, part);
        }
    }
    return mirror;
}

void tgl_mirror_free(struct tgl_mirror *mirror) {
    free(mirror);
}

static const struct tgl_state_row *row_named(GLenum pname) {
    const unsigned number = pname <= UINT16_MAX ? layout.row_by_pname[pname] : 0;
    return number ? &tgl_state_rows[number - 1] : NULL;
}

static struct tgl_state_cell cell_of(struct tgl_context *ctx, const struct tgl_state_row *row, GLuint instance) {
    const struct tgl_mirror *mirror = ctx->mirror;
    if (!row || mirror->status[cell_index((struct tgl_state_cell){row, 0})] == ABSENT)
        return (struct tgl_state_cell){0};
    if (row->scope != TGL_PER_TEXTURE_UNIT && row->scope != TGL_PER_TEXTURE_ENVIRONMENT)
        return (struct tgl_state_cell){instance < instances_of(row) ? row : NULL, (int)instance};
    const double *active = tgl_cell_values(ctx, (struct tgl_state_cell){row_named(GL_ACTIVE_TEXTURE), 0});
    if (!active)
        return (struct tgl_state_cell){row, TGL_ANY_INSTANCE};
    const bool is_mirrored = *active >= GL_TEXTURE0 && *active < GL_TEXTURE0 + mirror->units;
    return is_mirrored ? (struct tgl_state_cell){row, (int)*active - GL_TEXTURE0} : (struct tgl_state_cell){0};
}

struct tgl_state_cell tgl_state_find(struct tgl_context *ctx, GLenum pname) {
    return cell_of(ctx, row_named(pname), 0);
}

struct tgl_state_cell tgl_state_find_in(struct tgl_context *ctx, enum tgl_state_scope scope, GLenum pname,
                                        GLuint instance) {
    for (const struct tgl_state_row *row = tgl_state_rows; row < tgl_state_rows + tgl_state_row_count; row++)
        if (row->pname == pname && row->scope == scope)
            return cell_of(ctx, row, instance);
    return (struct tgl_state_cell){0};
}

static enum status status_of(const struct tgl_context *ctx, struct tgl_state_cell cell) {
    return cell.row && cell.instance != TGL_ANY_INSTANCE ? ctx->mirror->status[cell_index(cell)] : UNKNOWN;
}

const double *tgl_cell_values(const struct tgl_context *ctx, struct tgl_state_cell cell) {
    return status_of(ctx, cell) >= FIRST_KNOWN ? &ctx->mirror->values[value_index(cell)] : NULL;
}

bool tgl_cell_is_uniform(const struct tgl_context *ctx, struct tgl_state_cell cell) {
    return status_of(ctx, cell) == KNOWN && cell.row->flags & TGL_STATE_INDEXED;
}

static void forget_cell(struct tgl_mirror *mirror, struct tgl_state_cell cell) {
    if (mirror->status[cell_index(cell)] != ABSENT)
        mirror->status[cell_index(cell)] = UNKNOWN;
}

static void forget_row(struct tgl_mirror *mirror, const struct tgl_state_row *row) {
    for (struct tgl_state_cell cell = {row, 0}; (unsigned)cell.instance < instances_of(row); cell.instance++)
        forget_cell(mirror, cell);
}

static bool is_a_choice(const struct tgl_context *ctx, const uint16_t *choices, double value) {
    for (; *choices != TGL_END_OF_CHOICES; choices++) {
        if (*choices < TGL_SINCE(0) && *choices == value)
            return true;
        if (*choices > TGL_SINCE(ctx->version))
            break;
    }
    return false;
}

static bool is_kept_as_given(const struct tgl_context *ctx, const struct tgl_state_row *row, const double *values) {
    for (unsigned i = 0; i < row->count; i++) {
        const double value = values[i];
        if (row->choices
                ? !is_a_choice(ctx, row->choices, value)
                : !(value >= row->least && value <= row->most) || (!is_real(row) && (double)(int64_t)value != value))
            return false;
    }
    return true;
}

static void store(struct tgl_mirror *mirror, struct tgl_state_cell cell, const double *values, enum status status) {
    const bool is_single = cell.row->type == TGL_FLOAT || cell.row->type == TGL_NORMALIZED;
    for (unsigned i = 0; i < cell.row->count; i++)
        mirror->values[value_index(cell) + i] = is_single ? (double)(GLfloat)values[i] : values[i];
    mirror->status[cell_index(cell)] = (uint8_t)status;
}

bool tgl_cell_set(struct tgl_context *ctx, struct tgl_state_cell cell, const double *values) {
    if (!cell.row)
        return false;
    if (cell.instance == TGL_ANY_INSTANCE) {
        forget_row(ctx->mirror, cell.row);
        return false;
    }
    const bool is_sure = values && !ctx->is_uncertain && is_kept_as_given(ctx, cell.row, values);
    if (is_sure)
        store(ctx->mirror, cell, values, KNOWN);
    else
        forget_cell(ctx->mirror, cell);
    return is_sure;
}

void tgl_state_set_all(struct tgl_context *ctx, bool condition, const double *list, size_t count) {
    bool is_sure = condition && !ctx->is_uncertain, has_any = false;
    const struct tgl_state_row *row;
    for (const double *at = list; is_sure && at < list + count; at += 1 + row->count) {
        row = row_named((GLenum)*at);
        assert(row && row->scope == TGL_GLOBAL && at + row->count < list + count);
        is_sure = is_kept_as_given(ctx, row, at + 1);
    }
    for (const double *at = list; at < list + count; at += 1 + row->count) {
        const struct tgl_state_cell cell = {row = row_named((GLenum)*at), 0};
        if (!is_sure) {
            forget_cell(ctx->mirror, cell);
        } else if (status_of(ctx, cell) != ABSENT) {
            store(ctx->mirror, cell, at + 1, KNOWN);
            has_any = true;
        }
    }
    if (has_any)
        tgl_call_is_valid(ctx);
}

void tgl_state_forget_all(struct tgl_context *ctx, const GLenum *pnames, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (row_named(pnames[i]))
            forget_row(ctx->mirror, row_named(pnames[i]));
}

void tgl_state_forget_scope(struct tgl_context *ctx, enum tgl_state_scope scope) {
    for (unsigned i = 0; i < tgl_state_row_count; i++)
        if (tgl_state_rows[i].scope == scope)
            forget_row(ctx->mirror, &tgl_state_rows[i]);
}

void tgl_state_abandon_group(struct tgl_context *ctx, GLbitfield group) {
    for (unsigned i = 0; i < tgl_state_row_count; i++)
        if (tgl_state_rows[i].groups == group && !(tgl_state_rows[i].flags & TGL_STATE_CLIENT))
            memset(&ctx->mirror->status[layout.first_cell[i]], ABSENT, instances_of(&tgl_state_rows[i]));
}

bool tgl_state_peek(struct tgl_context *ctx, GLenum pname, GLint *value) {
    const struct tgl_state_cell cell = tgl_state_find(ctx, pname);
    const double *values = tgl_cell_values(ctx, cell);
    assert(!values || !is_real(cell.row));
    if (values)
        *value = (GLint)(int64_t)*values;
    return values;
}

GLint tgl_state_integer(struct tgl_context *ctx, GLenum pname, GLint fallback) {
    const struct tgl_state_cell cell = tgl_state_find(ctx, pname);
    if (tgl_state_peek(ctx, pname, &fallback) || !cell.row || !tgl_context_can_ask(ctx))
        return fallback;
    assert(cell.row->count == 1);
    if (cell.row->type == TGL_CAPABILITY)
        fallback = tgl_send_IsEnabled(ctx, pname);
    else
        tgl_send_GetIntegerv(ctx, pname, &fallback);
    tgl_cell_learn(ctx, cell, GL_INT, &fallback);
    return fallback;
}

static bool converts_alike_everywhere(const struct tgl_state_row *row, GLenum type, double value) {
    if (row->flags & TGL_STATE_CLAMPED_ON_READ && !is_real(row) && value != 0)
        return false;
    if (!is_real(row))
        return value < INT32_MAX;
    /* Drivers differ in how they scale and how they round. */
    if (type == GL_INT || type == GL_INT64_ARB)
        return row->type == TGL_FLOAT ? fabs(value) < INT32_MAX && value == floor(value) : value == 0;
    return true;
}

bool tgl_cell_get(struct tgl_context *ctx, struct tgl_state_cell cell, GLenum type, void *data) {
    const double *values = data && !tgl_unchecked_is_in_use() ? tgl_cell_values(ctx, cell) : NULL;
    for (unsigned i = 0; values && i < cell.row->count; i++)
        if (!converts_alike_everywhere(cell.row, type, values[i]))
            return false;
    for (unsigned i = 0; values && i < cell.row->count; i++)
        tgl_value_store(data, type, i, values[i]);
    return values;
}

/* False if an answer of that type may be rounded, scaled or cut. */
static bool read_exactly(const struct tgl_state_row *row, GLenum type, const void *data, unsigned i, double *value) {
    switch (type) {
    case GL_BOOL: *value = ((const GLboolean *)data)[i]; return row->type == TGL_CAPABILITY;
    case GL_INT: *value = ((const GLint *)data)[i]; break;
    case GL_FLOAT: *value = ((const GLfloat *)data)[i]; return row->type == TGL_FLOAT || row->type == TGL_NORMALIZED;
    case GL_DOUBLE: *value = ((const GLdouble *)data)[i]; return is_real(row);
    default: return false;
    }
    /* Mesa keeps a GLboolean as it was given, and then each type of query has its own idea of it. */
    return !is_real(row) && *value < INT32_MAX && *value >= row->least && (row->most != 1 || *value <= 1);
}

void tgl_cell_learn(struct tgl_context *ctx, struct tgl_state_cell cell, GLenum type, const void *data) {
    if (!cell.row || cell.instance == TGL_ANY_INSTANCE || !data || status_of(ctx, cell) != UNKNOWN ||
        cell.row->flags & TGL_STATE_CLAMPED_ON_READ || !tgl_context_can_ask(ctx))
        return;
    /* Vertices that are compiled and executed may change these later, with no further call. */
    if (ctx->list_mode && (cell.row->groups & GL_CURRENT_BIT || cell.row->scope == TGL_PER_MATERIAL_FACE))
        return;
    double values[MAX_COUNT];
    for (unsigned i = 0; i < cell.row->count; i++)
        if (!read_exactly(cell.row, type, data, i, &values[i]))
            return;
    store(ctx->mirror, cell, values, FIRST_KNOWN);
}

tgl_key tgl_cell_key(const struct tgl_context *ctx, struct tgl_state_cell cell) {
    const double *values = tgl_cell_values(ctx, cell);
    return values ? tgl_key_add_bytes(TGL_EMPTY_KEY, values, cell.row->count * sizeof *values) : 0;
}

struct tgl_mirror *tgl_mirror_copy(const struct tgl_mirror *mirror) {
    return memcpy(tgl_checked(malloc(sizeof *mirror)), mirror, sizeof *mirror);
}

GLbitfield tgl_mirror_changed_groups(const struct tgl_context *ctx, const struct tgl_mirror *saved) {
    GLbitfield groups = 0;
    for (unsigned i = 0; i < tgl_state_row_count; i++) {
        const size_t cell = layout.first_cell[i], value = layout.first_value[i];
        if (!(tgl_state_rows[i].flags & TGL_STATE_CLIENT) &&
            (memcmp(&ctx->mirror->status[cell], &saved->status[cell], layout.first_cell[i + 1] - cell) != 0 ||
             memcmp((const void *)&ctx->mirror->values[value], (const void *)&saved->values[value],
                    (layout.first_value[i + 1] - value) * sizeof(double)) != 0))
            groups |= tgl_state_rows[i].groups & ~(GLbitfield)GL_ENABLE_BIT;
    }
    return groups;
}

static void restore_cell(struct tgl_mirror *mirror, const struct tgl_mirror *saved, struct tgl_state_cell cell,
                         bool is_sure) {
    const size_t index = cell_index(cell), size = cell.row->count * sizeof(double);
    double *values = &mirror->values[value_index(cell)];
    if (mirror->status[index] == ABSENT)
        return;
    if (saved && is_sure) {
        mirror->status[index] = saved->status[index];
        memcpy(values, &saved->values[value_index(cell)], size);
    } else if (saved && !memcmp(values, &saved->values[value_index(cell)], size)) {
        /* It has this value whether or not the driver restores it. */
        mirror->status[index] = TGL_MIN(mirror->status[index], saved->status[index]);
    } else {
        mirror->status[index] = UNKNOWN;
    }
}

void tgl_mirror_restore(struct tgl_context *ctx, const struct tgl_mirror *saved, GLbitfield mask,
                        GLbitfield unsure_groups, bool is_client) {
    tgl_asked_state_forget_all(ctx);
    for (const struct tgl_state_row *row = tgl_state_rows; row < tgl_state_rows + tgl_state_row_count; row++) {
        const bool is_loose = row->flags & TGL_STATE_LOOSE_GROUPS, is_of_client = row->flags & TGL_STATE_CLIENT;
        /* Loose state of the server is unknown after either pop, since primitive restart is client state to some. */
        const bool is_affected = is_loose && !is_of_client ? !is_client || mask & GL_CLIENT_VERTEX_ARRAY_BIT
                                                           : is_of_client == is_client && row->groups & mask;
        for (struct tgl_state_cell cell = {row, 0}; is_affected && (unsigned)cell.instance < instances_of(row);
             cell.instance++)
            restore_cell(ctx->mirror, saved, cell, !is_loose && !ctx->is_uncertain && !(row->groups & unsure_groups));
    }
}
