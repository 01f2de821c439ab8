#include "server/render/gl/program.h"

#include "server/render/gl/object.h"

enum { FIRST_SWEEP = 64 };

static bool lives(GLuint name) {
    return tglr_gl.IsProgram(name) || tglr_gl.IsShader(name);
}

static void sweep(struct tglr_share_group *group) {
    struct tgl_id_map flagged = group->flagged_programs;
    group->flagged_programs = (struct tgl_id_map){0};
    TGL_ID_MAP_EACH (entry, &flagged) {
        struct tglr_object *object = entry->value;
        if (lives(object->driver_name))
            tglr_attach(&group->flagged_programs, entry->id, object);
        else
            tglr_object_delete(object);
    }
    tglr_detach_all(&flagged);
    group->next_program_sweep = 2 * (size_t)group->flagged_programs.count;
}

void tglr_program_deleted(struct tglr_call *call, GLuint name) {
    struct tglr_share_group *group = call->context->group;
    struct tglr_object *object = tglr_object_find(call->context, TGL_PROGRAM, name);
    if (object && lives(name))
        tglr_attach(&group->flagged_programs, name, object);
    else if (object)
        tglr_object_delete(object);
    if (group->flagged_programs.count > group->next_program_sweep + FIRST_SWEEP)
        sweep(group);
}

void tglr_program_count_link(struct tglr_call *call, GLuint program) {
    if (call->driver->in_primitive)
        return;
    GLint status = GL_FALSE;
    const struct tglr_probe probe = tglr_probe_begin(call->driver);
    tglr_gl.GetProgramiv(program, GL_LINK_STATUS, &status);
    if (tglr_probe_end(call->driver, probe)) /* There is no such program. */
        return;
    call->worker->counters.links++;
    call->worker->counters.link_failures += !status;
}
