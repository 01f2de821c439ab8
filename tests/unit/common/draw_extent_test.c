/* The ranges of a draw, against a walk over every vertex that it fetches. */
#include "common/gl/draw_extent.h"

#include <criterion/criterion.h>
#include <string.h>

#include "tests/support/random.h"

enum { INDICES = 24, DRAWS = 3, RESTART = 77, STRIDE = 12, ELEMENT = 8 };

struct buffers {
    uint16_t indices[INDICES];
    struct command {
        uint32_t count, instances, first_index;
        int32_t base_vertex;
        uint32_t base_instance;
    } commands[DRAWS];
};

struct bounds {
    int64_t least, greatest;
};

static bool read_buffer(void *user, GLenum target, uint64_t offset, uint64_t size, void *bytes) {
    const struct buffers *buffers = user;
    const bool indices = target == GL_ELEMENT_ARRAY_BUFFER;
    if (offset + size > (indices ? sizeof buffers->indices : sizeof buffers->commands))
        return false;
    memcpy(bytes, (indices ? (const char *)buffers->indices : (const char *)buffers->commands) + offset, size);
    return true;
}

static struct buffers random_buffers(struct tgl_random *random, bool instanced) {
    struct buffers buffers;
    for (int i = 0; i < INDICES; i++) {
        const int kind = tgl_random_below(random, 6);
        buffers.indices[i] = kind == 0 ? RESTART : kind == 1 ? UINT16_MAX : (uint16_t)tgl_random_below(random, 200);
    }
    for (struct command *command = buffers.commands; command < buffers.commands + DRAWS; command++) {
        command->count = tgl_random_below(random, 5);
        command->first_index = tgl_random_below(random, INDICES - 4);
        command->base_vertex = tgl_random_below(random, 100) - 30;
        command->instances = instanced ? tgl_random_below(random, 8) : 1;
        command->base_instance = instanced ? tgl_random_below(random, 8) : 0;
    }
    return buffers;
}

static struct bounds fetched(const struct buffers *buffers, int restart, uint32_t divisor) {
    struct bounds bounds = {INT64_MAX, INT64_MIN};
    for (const struct command *command = buffers->commands; command < buffers->commands + DRAWS; command++) {
        for (uint32_t i = 0; i < command->count * command->instances; i++) {
            const int index = buffers->indices[command->first_index + i % command->count];
            const int64_t element = divisor ? (int64_t)(command->base_instance + i / command->count / divisor)
                                            : index + command->base_vertex;
            if (index != restart)
                bounds = (struct bounds){TGL_MIN(bounds.least, element), TGL_MAX(bounds.greatest, element)};
        }
    }
    return bounds;
}

static bool measure(const struct buffers *buffers, bool indirect, const struct tgl_draw_state *state,
                    struct tgl_draw_extent *extent) {
    GLint firsts[DRAWS];
    GLsizei counts[DRAWS];
    const void *lists[DRAWS];
    for (int i = 0; i < DRAWS; i++) {
        firsts[i] = buffers->commands[i].base_vertex;
        counts[i] = (GLsizei)buffers->commands[i].count;
        lists[i] = buffers->indices + buffers->commands[i].first_index;
    }
    const struct tgl_draw draw = {.index_type = GL_UNSIGNED_SHORT,
                                  .draws = DRAWS,
                                  .instances = 1,
                                  .is_indirect = indirect,
                                  .is_multiple = !indirect,
                                  .firsts = firsts,
                                  .counts = counts,
                                  .index_lists = lists};
    return tgl_draw_measure(&draw, state, extent);
}

Test(draw_extent, covers_what_a_draw_fetches) {
    struct tgl_random random = tgl_random_seeded(1);
    int measured = 0;
    for (int round = 0; round < 30000; round++) {
        const bool indirect = round % 2;
        const int restart = (int[]){-1, RESTART, UINT16_MAX}[round % 3];
        struct buffers buffers = random_buffers(&random, indirect);
        const struct tgl_draw_state state = {indirect, indirect,    restart >= 0, restart == UINT16_MAX,
                                             RESTART,  read_buffer, &buffers};
        const struct bounds vertices = fetched(&buffers, restart, 0);
        struct tgl_draw_extent extent;
        const bool known = measure(&buffers, indirect, &state, &extent);
        if (known != (vertices.least >= 0 && vertices.least <= vertices.greatest))
            cr_assert_fail("round %d", round);
        if (!known)
            continue;
        measured++;
        const uint32_t divisor = 1 + tgl_random_below(&random, 3);
        const struct bounds instances = fetched(&buffers, restart, divisor);
        const struct tgl_element_range exact = tgl_extent_range(&extent, 0, STRIDE, ELEMENT);
        const struct tgl_element_range loose = tgl_extent_range(&extent, divisor, STRIDE, ELEMENT);
        if (exact.first != vertices.least ||
            (int64_t)exact.size != (vertices.greatest - exact.first) * STRIDE + ELEMENT ||
            loose.first != instances.least ||
            (int64_t)loose.size < (instances.greatest - loose.first) * STRIDE + ELEMENT)
            cr_assert_fail("round %d", round);
    }
    cr_assert_gt(measured, 10000);
}

Test(draw_extent, refuses_what_would_wrap_or_cannot_be_read) {
    struct buffers buffers = {0};
    const struct tgl_draw_state direct = {0}, buffered = {true, true, .read_buffer = read_buffer, .user = &buffers};
    const struct tgl_draw refused[] = {
        {.first = INT32_MAX, .count = 2, .instances = 1},
        {.first = -1, .count = 2, .instances = 1},
        {.count = -1, .instances = 1},
        {.count = 1, .instances = -1},
        {.count = 1, .instances = 1, .index_type = GL_UNSIGNED_INT, .indices = (uint32_t[]){UINT32_MAX}},
        {.count = 1, .instances = 1, .index_type = GL_FLOAT, .indices = (float[]){0}},
        {.count = 1, .instances = 1, .index_type = GL_UNSIGNED_BYTE},
    };
    struct tgl_draw_extent extent;
    for (size_t i = 0; i < TGL_COUNT(refused); i++)
        cr_assert_not(tgl_draw_measure(&refused[i], &direct, &extent), "draw %zu", i);
    const struct tgl_draw past_the_end = {.count = INDICES + 1, .instances = 1, .index_type = GL_UNSIGNED_SHORT};
    cr_assert_not(tgl_draw_measure(&past_the_end, &buffered, &extent));

    cr_assert(tgl_draw_measure(&(struct tgl_draw){.first = INT32_MAX, .count = 1, .instances = 1}, &direct, &extent));
    cr_assert_eq(tgl_extent_range(&extent, 0, STRIDE, ELEMENT).size, TGL_SIZE_CEILING);
    cr_assert_eq(tgl_extent_range(&extent, 1, STRIDE, ELEMENT).size, ELEMENT);
}
