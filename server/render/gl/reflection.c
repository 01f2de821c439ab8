#include "server/render/gl/reflection.h"

#include "common/gl/pnames.h"
#include "server/render/gl/object.h"
#include "server/render/gl/uniform_list.h"

enum {
    MAX_NAME = TGLR_MAX_VARIABLE_NAME,
    FEW_UNIFORMS = 256,
    MAX_VARIABLES = 16384,
    MAX_LOCATIONS = 1 << 17,
    MAX_LOG = 1 << 20,
    MAX_BINARY = 16 << 20,
    MAX_PACKED = 3 << 20
};

static const GLenum shader_pnames[] = {GL_COMPILE_STATUS, GL_INFO_LOG_LENGTH, GL_SHADER_TYPE, GL_COMPLETION_STATUS_KHR};
enum { STATUS_PNAMES = 4 }; /* The first of these. */
static const GLenum program_pnames[] = {GL_LINK_STATUS,
                                        GL_VALIDATE_STATUS,
                                        GL_INFO_LOG_LENGTH,
                                        GL_COMPLETION_STATUS_KHR,
                                        GL_ACTIVE_ATTRIBUTES,
                                        GL_ACTIVE_ATTRIBUTE_MAX_LENGTH,
                                        GL_ACTIVE_UNIFORMS,
                                        GL_ACTIVE_UNIFORM_MAX_LENGTH,
                                        GL_ACTIVE_UNIFORM_BLOCKS,
                                        GL_ACTIVE_UNIFORM_BLOCK_MAX_NAME_LENGTH,
                                        GL_ACTIVE_ATOMIC_COUNTER_BUFFERS,
                                        GL_TRANSFORM_FEEDBACK_BUFFER_MODE,
                                        GL_GEOMETRY_VERTICES_OUT,
                                        GL_GEOMETRY_INPUT_TYPE,
                                        GL_GEOMETRY_OUTPUT_TYPE,
                                        GL_COMPUTE_WORK_GROUP_SIZE,
                                        GL_TRANSFORM_FEEDBACK_VARYINGS,
                                        GL_TRANSFORM_FEEDBACK_VARYING_MAX_LENGTH};
enum { VARYING_PNAMES = 2 }; /* The last of those. */
static const GLenum block_pnames[] = {GL_UNIFORM_BLOCK_DATA_SIZE,
                                      GL_UNIFORM_BLOCK_NAME_LENGTH,
                                      GL_UNIFORM_BLOCK_REFERENCED_BY_VERTEX_SHADER,
                                      GL_UNIFORM_BLOCK_REFERENCED_BY_FRAGMENT_SHADER,
                                      GL_UNIFORM_BLOCK_ACTIVE_UNIFORMS,
                                      GL_UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES};
enum { MEMBER_PNAMES = 2 }; /* The last of those. */

struct survey {
    struct tglr_call *call;
    GLuint object;
    struct tglr_uniform_list uniforms;
    size_t locations;
    bool is_too_large;
};

/* The call's scratch memory holds the whole message. */
static void *allocate(struct survey *survey, size_t count, size_t size) {
    return tgl_checked(tglr_call_scratch(survey->call, count * size));
}

static void ask(const struct survey *survey, GLenum interface, GLuint index, GLenum pname, GLint *values) {
    switch (interface) {
    case GL_SHADER: tglr_gl.GetShaderiv(survey->object, pname, values); break;
    case GL_PROGRAM: tglr_gl.GetProgramiv(survey->object, pname, values); break;
    default: tglr_gl.GetActiveUniformBlockiv(survey->object, index, pname, values);
    }
}

static GLint ask_one(const struct survey *survey, GLenum interface, GLuint index, GLenum pname) {
    GLint value = 0;
    ask(survey, interface, index, pname, &value);
    return TGL_MAX(value, 0);
}

static Tgl__Parameter *new_parameter(struct survey *survey, GLenum pname, GLint *values, size_t count) {
    Tgl__Parameter *parameter = allocate(survey, 1, sizeof *parameter);
    tgl__parameter__init(parameter);
    parameter->pname = pname;
    parameter->n_values = count;
    parameter->values = values;
    return parameter;
}

/* Those that the driver refuses are left out. This leaves room for two more. */
static Tgl__Parameter **list_parameters(struct survey *survey, GLenum interface, GLuint index, const GLenum *pnames,
                                        size_t pname_count, size_t *count) {
    Tgl__Parameter **parameters = allocate(survey, pname_count + 2, sizeof(void *));
    for (size_t i = 0; i < pname_count; i++) {
        const size_t value_count = pnames[i] == GL_UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES
                                       ? (size_t)ask_one(survey, interface, index, GL_UNIFORM_BLOCK_ACTIVE_UNIFORMS)
                                       : tgl_pname_count(pnames[i]);
        if (value_count > MAX_VARIABLES)
            continue;
        GLint *values = allocate(survey, value_count + 1, sizeof *values);
        tglr_gl.GetError();
        ask(survey, interface, index, pnames[i], values);
        if (tglr_gl.GetError())
            continue;
        /* A GPU's driver may still be compiling on another thread. The client keeps this answer for good, so an app
         * that polls a false one would never go on. All that it can ask about the link is in the reflection. */
        if (pnames[i] == GL_COMPLETION_STATUS_KHR)
            *values = GL_TRUE;
        parameters[(*count)++] = new_parameter(survey, pnames[i], values, value_count);
    }
    return parameters;
}

/* GL does not promise that the elements of an array have consecutive locations, so each is asked for. */
static void locate(struct survey *survey, Tgl__Variable *variable, GLint (*location_of)(GLuint, const GLchar *)) {
    const char *name = (const char *)variable->name.data;
    const GLint first = location_of(survey->object, name);
    const size_t count = first < 0 ? 1 : (size_t)TGL_MAX(variable->size, 1);
    if ((survey->locations += count) > MAX_LOCATIONS) {
        survey->is_too_large = true;
        return;
    }
    variable->n_locations = count;
    variable->locations = allocate(survey, count, sizeof *variable->locations);
    variable->locations[0] = first;
    const size_t length = variable->name.len,
                 base = length > 3 && !strcmp(name + length - 3, "[0]") ? length - 3 : length;
    for (size_t i = 1; i < count; i++) {
        char element[MAX_NAME + 32];
        snprintf(element, sizeof element, "%.*s[%zu]", (int)base, name, i);
        variable->locations[i] = location_of(survey->object, element);
    }
}

static void name_variable(struct survey *survey, GLenum interface, GLuint index, Tgl__Variable *variable) {
    const GLuint program = survey->object;
    char name[MAX_NAME] = "";
    GLint output[2] = {0};
    switch (interface) {
    case GL_PROGRAM_INPUT:
        tglr_gl.GetActiveAttrib(program, index, MAX_NAME, NULL, &variable->size, &variable->type, name);
        break;
    case GL_UNIFORM:
        snprintf(name, sizeof name, "%s", survey->uniforms.items[index].name);
        variable->size = survey->uniforms.items[index].values[TGLR_UNIFORM_SIZE];
        variable->type = (GLenum)survey->uniforms.items[index].values[TGLR_UNIFORM_TYPE];
        break;
    case GL_UNIFORM_BLOCK: tglr_gl.GetActiveUniformBlockName(program, index, MAX_NAME, NULL, name); break;
    case GL_PROGRAM_OUTPUT:
        tglr_gl.GetProgramResourceName(program, interface, index, MAX_NAME, NULL, name);
        tglr_gl.GetProgramResourceiv(program, interface, index, 2, (GLenum[]){GL_ARRAY_SIZE, GL_TYPE}, 2, NULL, output);
        variable->size = output[0];
        variable->type = (GLenum)output[1];
        break;
    default:
        tglr_gl.GetTransformFeedbackVarying(program, index, MAX_NAME, NULL, &variable->size, &variable->type, name);
    }
    const size_t length = strnlen(name, MAX_NAME - 1);
    survey->is_too_large |= length == MAX_NAME - 1;
    variable->name = (ProtobufCBinaryData){length, memcpy(allocate(survey, length + 1, 1), name, length)};
}

static GLint no_location(TGL_UNUSED GLuint program, TGL_UNUSED const GLchar *name) {
    return -1;
}

static void describe_uniform(struct survey *survey, const struct tglr_uniform *uniform, Tgl__Variable *variable) {
    locate(survey, variable, tglr_uniform_is_in_block(uniform) ? no_location : tglr_gl.GetUniformLocation);
    GLint *values = memcpy(allocate(survey, 1, sizeof uniform->values), uniform->values, sizeof uniform->values);
    variable->parameters = allocate(survey, TGLR_UNIFORM_PROPERTIES, sizeof(void *));
    for (size_t i = 0; uniform->has_properties && i < TGLR_UNIFORM_PROPERTIES; i++)
        variable->parameters[variable->n_parameters++] = new_parameter(survey, tglr_uniform_pnames[i], values + i, 1);
}

static int compare_offsets(const void *first, const void *second, void *items) {
    const struct tglr_uniform *uniforms = items;
    const GLint a = uniforms[*(const GLint *)first].values[TGLR_UNIFORM_OFFSET];
    const GLint b = uniforms[*(const GLint *)second].values[TGLR_UNIFORM_OFFSET];
    return (a > b) - (a < b);
}

/* To list a block's members, a driver may search all uniforms for each. Where there are many, the list is made from
 * what the uniforms say instead. The blocks of an array share their members, so for those it is left out. */
static void describe_block(struct survey *survey, GLuint index, Tgl__Variable *variable) {
    const struct tglr_uniform_list *uniforms = &survey->uniforms;
    const bool are_few = uniforms->count <= FEW_UNIFORMS;
    variable->parameters =
        list_parameters(survey, GL_UNIFORM_BLOCK, index, block_pnames,
                        TGL_COUNT(block_pnames) - (are_few ? 0 : MEMBER_PNAMES), &variable->n_parameters);
    if (are_few || memchr(variable->name.data, '[', variable->name.len))
        return;
    GLint *count = allocate(survey, uniforms->count + 1, sizeof *count), *members = count + 1;
    for (GLuint i = 0; i < uniforms->count; i++)
        if (uniforms->items[i].values[TGLR_UNIFORM_BLOCK] == (GLint)index)
            members[(*count)++] = (GLint)i;
    /* GL leaves the order open. Mesa's is that of the declarations, which is not that of the indices. */
    qsort_r(members, (size_t)*count, sizeof *members, compare_offsets, uniforms->items);
    Tgl__Parameter **next = variable->parameters + variable->n_parameters;
    next[0] = new_parameter(survey, GL_UNIFORM_BLOCK_ACTIVE_UNIFORMS, count, 1);
    next[1] = new_parameter(survey, GL_UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES, members, (size_t)*count);
    variable->n_parameters += MEMBER_PNAMES;
}

static Tgl__Variable **list_variables(struct survey *survey, GLenum interface, GLint listed, size_t *count) {
    survey->is_too_large |= listed > MAX_VARIABLES;
    Tgl__Variable **variables = allocate(survey, survey->is_too_large ? 0 : (size_t)listed, sizeof(void *));
    for (GLuint i = 0; i < (GLuint)listed && !survey->is_too_large; i++) {
        Tgl__Variable *variable = variables[(*count)++] = allocate(survey, 1, sizeof *variable);
        tgl__variable__init(variable);
        name_variable(survey, interface, i, variable);
        if (interface == GL_PROGRAM_INPUT) {
            locate(survey, variable, tglr_gl.GetAttribLocation);
        } else if (interface == GL_PROGRAM_OUTPUT) {
            locate(survey, variable, tglr_gl.GetFragDataLocation);
            variable->index = tglr_gl.GetFragDataIndex(survey->object, (const char *)variable->name.data);
        } else if (interface == GL_UNIFORM) {
            describe_uniform(survey, &survey->uniforms.items[i], variable);
        } else if (interface == GL_UNIFORM_BLOCK) {
            describe_block(survey, i, variable);
        }
    }
    return variables;
}

static void survey_program(struct survey *survey, Tgl__Reflection *all) {
    /* Mesa can crash when it is asked for more about a program whose link failed. */
    const bool is_linked = ask_one(survey, GL_PROGRAM, 0, GL_LINK_STATUS);
    /* A driver that cannot list outputs leaves this negative, which no count is. */
    GLint outputs = -1;
    if (is_linked)
        tglr_gl.GetProgramInterfaceiv(survey->object, GL_PROGRAM_OUTPUT, GL_ACTIVE_RESOURCES, &outputs);
    /* A link without shaders may succeed. Mesa then looks for the feedback varyings in the stage that it has freed. */
    const bool may_be_empty = !outputs && !ask_one(survey, GL_PROGRAM, 0, GL_ATTACHED_SHADERS);
    const size_t pnames = is_linked ? TGL_COUNT(program_pnames) - (may_be_empty ? VARYING_PNAMES : 0) : STATUS_PNAMES;
    all->parameters = list_parameters(survey, GL_PROGRAM, 0, program_pnames, pnames, &all->n_parameters);
    if (!is_linked)
        return;
    all->attributes = list_variables(survey, GL_PROGRAM_INPUT, ask_one(survey, GL_PROGRAM, 0, GL_ACTIVE_ATTRIBUTES),
                                     &all->n_attributes);
    const GLint uniforms = ask_one(survey, GL_PROGRAM, 0, GL_ACTIVE_UNIFORMS);
    if (uniforms <= MAX_VARIABLES)
        survey->uniforms = tglr_uniform_list_read(survey->object, (GLuint)uniforms);
    all->uniforms = list_variables(survey, GL_UNIFORM, uniforms, &all->n_uniforms);
    all->uniform_blocks = list_variables(
        survey, GL_UNIFORM_BLOCK, ask_one(survey, GL_PROGRAM, 0, GL_ACTIVE_UNIFORM_BLOCKS), &all->n_uniform_blocks);
    const GLint varyings = may_be_empty ? 0 : ask_one(survey, GL_PROGRAM, 0, GL_TRANSFORM_FEEDBACK_VARYINGS);
    all->feedback_varyings = list_variables(survey, GL_TRANSFORM_FEEDBACK_VARYING, varyings, &all->n_feedback_varyings);
    all->outputs_listed = outputs >= 0;
    all->outputs = list_variables(survey, GL_PROGRAM_OUTPUT, TGL_MAX(outputs, 0), &all->n_outputs);
}

static bool survey_object(struct survey *survey, Tgl__Reflection *all) {
    const bool is_shader = tglr_gl.IsShader(survey->object);
    if (!is_shader && !tglr_gl.IsProgram(survey->object))
        return false;
    const GLint capacity = ask_one(survey, is_shader ? GL_SHADER : GL_PROGRAM, 0, GL_INFO_LOG_LENGTH) + 1;
    if (capacity > MAX_LOG)
        return false;
    char *log = allocate(survey, (size_t)capacity + 1, 1);
    (is_shader ? tglr_gl.GetShaderInfoLog : tglr_gl.GetProgramInfoLog)(survey->object, capacity, NULL, log);
    all->log = (ProtobufCBinaryData){strlen(log), (uint8_t *)log};
    if (is_shader)
        all->parameters =
            list_parameters(survey, GL_SHADER, 0, shader_pnames, TGL_COUNT(shader_pnames), &all->n_parameters);
    else
        survey_program(survey, all);
    return !survey->is_too_large && tgl__reflection__get_packed_size(all) <= MAX_PACKED;
}

static void push_reflection(struct tglr_call *call, GLuint driver_name, GLuint request) {
    struct survey survey = {.call = call, .object = driver_name};
    Tgl__Reflection all = TGL__REFLECTION__INIT;
    if (!call->driver->in_primitive) {
        const struct tglr_probe probe = tglr_probe_begin(call->driver);
        all.valid = survey_object(&survey, &all);
        tglr_probe_end(call->driver, probe);
    }
    tglr_uniform_list_release(&survey.uniforms);
    if (!all.valid)
        tgl__reflection__init(&all);
    all.request = request;
    TGLR_PUSH(call->worker, REFLECTION, reflection, &all);
}

void tglr_reflect(struct tglr_call *call, GLuint name, GLuint request) {
    push_reflection(call, tglr_name_to_driver(call->context, TGL_PROGRAM, name), request);
}

/* Returns 0 if the program has no binary, or the driver does not take it back. */
static GLuint load_copy(GLuint program) {
    GLint size = 0, outputs = -1, shaders = 0, is_linked = GL_FALSE;
    tglr_gl.GetProgramiv(program, GL_PROGRAM_BINARY_LENGTH, &size);
    /* Mesa can crash on the binary of a link without shaders, which the app itself may never load. */
    if (size > 0)
        tglr_gl.GetProgramInterfaceiv(program, GL_PROGRAM_OUTPUT, GL_ACTIVE_RESOURCES, &outputs);
    tglr_gl.GetProgramiv(program, GL_ATTACHED_SHADERS, &shaders);
    if (!outputs && !shaders)
        return 0;
    void *binary = size > 0 && size <= MAX_BINARY ? malloc((size_t)size) : NULL;
    if (!binary)
        return 0;
    GLenum format = GL_NONE;
    GLsizei length = 0;
    tglr_gl.GetProgramBinary(program, size, &length, &format, binary);
    const GLuint copy = tglr_gl.CreateProgram();
    tglr_gl.ProgramBinary(copy, format, binary, length);
    free(binary);
    tglr_gl.GetProgramiv(copy, GL_LINK_STATUS, &is_linked);
    if (!is_linked)
        tglr_gl.DeleteProgram(copy);
    return is_linked ? copy : 0;
}

void tglr_reflect_binary(struct tglr_call *call, GLuint name, GLuint request) {
    GLuint copy = 0;
    if (!call->driver->in_primitive) {
        const struct tglr_probe probe = tglr_probe_begin(call->driver);
        copy = load_copy(tglr_name_to_driver(call->context, TGL_PROGRAM, name));
        tglr_probe_end(call->driver, probe);
    }
    push_reflection(call, copy, request);
    if (copy)
        tglr_gl.DeleteProgram(copy);
}
