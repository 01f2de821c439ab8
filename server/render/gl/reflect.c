#include "server/render/gl/reflect.h"

#include "common/gl/pnames.h"
#include "server/render/session.h"

enum { MAX_NAME = 2048, MAX_VARIABLES = 16384, MAX_LOCATIONS = 1 << 17, MAX_LOG = 1 << 20, MAX_PACKED = 3 << 20 };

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
                                        GL_TRANSFORM_FEEDBACK_VARYINGS,
                                        GL_TRANSFORM_FEEDBACK_VARYING_MAX_LENGTH,
                                        GL_TRANSFORM_FEEDBACK_BUFFER_MODE,
                                        GL_GEOMETRY_VERTICES_OUT,
                                        GL_GEOMETRY_INPUT_TYPE,
                                        GL_GEOMETRY_OUTPUT_TYPE,
                                        GL_COMPUTE_WORK_GROUP_SIZE};
static const GLenum uniform_pnames[] = {GL_UNIFORM_TYPE,          GL_UNIFORM_SIZE,        GL_UNIFORM_NAME_LENGTH,
                                        GL_UNIFORM_BLOCK_INDEX,   GL_UNIFORM_OFFSET,      GL_UNIFORM_ARRAY_STRIDE,
                                        GL_UNIFORM_MATRIX_STRIDE, GL_UNIFORM_IS_ROW_MAJOR};
static const GLenum block_pnames[] = {GL_UNIFORM_BLOCK_DATA_SIZE,
                                      GL_UNIFORM_BLOCK_NAME_LENGTH,
                                      GL_UNIFORM_BLOCK_ACTIVE_UNIFORMS,
                                      GL_UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES,
                                      GL_UNIFORM_BLOCK_REFERENCED_BY_VERTEX_SHADER,
                                      GL_UNIFORM_BLOCK_REFERENCED_BY_FRAGMENT_SHADER};

struct survey {
    struct tgl_call *call;
    GLuint object;
    size_t locations;
    bool is_too_large;
};

/* The call's scratch memory holds the whole message. */
static void *allocate(struct survey *survey, size_t count, size_t size) {
    return tgl_checked(tgl_call_scratch(survey->call, count * size));
}

static void ask(const struct survey *survey, GLenum interface, GLuint index, GLenum pname, GLint *values) {
    switch (interface) {
    case GL_SHADER: tgl_gl.GetShaderiv(survey->object, pname, values); break;
    case GL_PROGRAM: tgl_gl.GetProgramiv(survey->object, pname, values); break;
    case GL_UNIFORM: tgl_gl.GetActiveUniformsiv(survey->object, 1, &index, pname, values); break;
    default: tgl_gl.GetActiveUniformBlockiv(survey->object, index, pname, values);
    }
}

static GLint ask_one(const struct survey *survey, GLenum interface, GLuint index, GLenum pname) {
    GLint value = 0;
    ask(survey, interface, index, pname, &value);
    return TGL_MAX(value, 0);
}

/* Those that the driver refuses are left out. */
static Tgl__Parameter **list_parameters(struct survey *survey, GLenum interface, GLuint index, const GLenum *pnames,
                                        size_t pname_count, size_t *count) {
    Tgl__Parameter **parameters = allocate(survey, pname_count, sizeof(void *));
    for (size_t i = 0; i < pname_count; i++) {
        const size_t value_count = pnames[i] == GL_UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES
                                       ? (size_t)ask_one(survey, interface, index, GL_UNIFORM_BLOCK_ACTIVE_UNIFORMS)
                                       : tgl_pname_count(pnames[i]);
        if (value_count > MAX_VARIABLES)
            continue;
        GLint *values = allocate(survey, value_count + 1, sizeof *values);
        tgl_gl.GetError();
        ask(survey, interface, index, pnames[i], values);
        if (tgl_gl.GetError())
            continue;
        Tgl__Parameter *parameter = parameters[(*count)++] = allocate(survey, 1, sizeof *parameter);
        tgl__parameter__init(parameter);
        parameter->pname = pnames[i];
        parameter->n_values = value_count;
        parameter->values = values;
    }
    return parameters;
}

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
        tgl_gl.GetActiveAttrib(program, index, MAX_NAME, NULL, &variable->size, &variable->type, name);
        break;
    case GL_UNIFORM:
        tgl_gl.GetActiveUniform(program, index, MAX_NAME, NULL, &variable->size, &variable->type, name);
        break;
    case GL_UNIFORM_BLOCK: tgl_gl.GetActiveUniformBlockName(program, index, MAX_NAME, NULL, name); break;
    case GL_PROGRAM_OUTPUT:
        tgl_gl.GetProgramResourceName(program, interface, index, MAX_NAME, NULL, name);
        tgl_gl.GetProgramResourceiv(program, interface, index, 2, (GLenum[]){GL_ARRAY_SIZE, GL_TYPE}, 2, NULL, output);
        variable->size = output[0];
        variable->type = (GLenum)output[1];
        break;
    default: tgl_gl.GetTransformFeedbackVarying(program, index, MAX_NAME, NULL, &variable->size, &variable->type, name);
    }
    const size_t length = strnlen(name, MAX_NAME - 1);
    survey->is_too_large |= length == MAX_NAME - 1;
    variable->name = (ProtobufCBinaryData){length, memcpy(allocate(survey, length + 1, 1), name, length)};
}

static Tgl__Variable **list_variables(struct survey *survey, GLenum interface, GLint listed, size_t *count) {
    survey->is_too_large |= listed > MAX_VARIABLES;
    Tgl__Variable **variables = allocate(survey, survey->is_too_large ? 0 : (size_t)listed, sizeof(void *));
    for (GLuint i = 0; i < (GLuint)listed && !survey->is_too_large; i++) {
        Tgl__Variable *variable = variables[(*count)++] = allocate(survey, 1, sizeof *variable);
        tgl__variable__init(variable);
        name_variable(survey, interface, i, variable);
        if (interface == GL_PROGRAM_INPUT) {
            locate(survey, variable, tgl_gl.GetAttribLocation);
        } else if (interface == GL_PROGRAM_OUTPUT) {
            locate(survey, variable, tgl_gl.GetFragDataLocation);
            variable->index = tgl_gl.GetFragDataIndex(survey->object, (const char *)variable->name.data);
        } else if (interface == GL_UNIFORM) {
            locate(survey, variable, tgl_gl.GetUniformLocation);
            variable->parameters = list_parameters(survey, interface, i, uniform_pnames, TGL_COUNT(uniform_pnames),
                                                   &variable->n_parameters);
        } else if (interface == GL_UNIFORM_BLOCK) {
            variable->parameters =
                list_parameters(survey, interface, i, block_pnames, TGL_COUNT(block_pnames), &variable->n_parameters);
        }
    }
    return variables;
}

static void survey_program(struct survey *survey, Tgl__Reflection *all) {
    /* Mesa can crash when it is asked for more about a program whose link failed. */
    const bool is_linked = ask_one(survey, GL_PROGRAM, 0, GL_LINK_STATUS);
    all->parameters = list_parameters(survey, GL_PROGRAM, 0, program_pnames,
                                      is_linked ? TGL_COUNT(program_pnames) : STATUS_PNAMES, &all->n_parameters);
    if (!is_linked)
        return;
    all->attributes = list_variables(survey, GL_PROGRAM_INPUT, ask_one(survey, GL_PROGRAM, 0, GL_ACTIVE_ATTRIBUTES),
                                     &all->n_attributes);
    all->uniforms =
        list_variables(survey, GL_UNIFORM, ask_one(survey, GL_PROGRAM, 0, GL_ACTIVE_UNIFORMS), &all->n_uniforms);
    all->uniform_blocks = list_variables(
        survey, GL_UNIFORM_BLOCK, ask_one(survey, GL_PROGRAM, 0, GL_ACTIVE_UNIFORM_BLOCKS), &all->n_uniform_blocks);
    all->feedback_varyings =
        list_variables(survey, GL_TRANSFORM_FEEDBACK_VARYING,
                       ask_one(survey, GL_PROGRAM, 0, GL_TRANSFORM_FEEDBACK_VARYINGS), &all->n_feedback_varyings);
    GLint outputs = -1;
    tgl_gl.GetProgramInterfaceiv(survey->object, GL_PROGRAM_OUTPUT, GL_ACTIVE_RESOURCES, &outputs);
    all->outputs_listed = outputs >= 0;
    all->outputs = list_variables(survey, GL_PROGRAM_OUTPUT, TGL_MAX(outputs, 0), &all->n_outputs);
}

static bool survey_object(struct survey *survey, Tgl__Reflection *all) {
    const bool is_shader = tgl_gl.IsShader(survey->object);
    if (!is_shader && !tgl_gl.IsProgram(survey->object))
        return false;
    const GLint capacity = ask_one(survey, is_shader ? GL_SHADER : GL_PROGRAM, 0, GL_INFO_LOG_LENGTH) + 1;
    if (capacity > MAX_LOG)
        return false;
    char *log = allocate(survey, (size_t)capacity + 1, 1);
    (is_shader ? tgl_gl.GetShaderInfoLog : tgl_gl.GetProgramInfoLog)(survey->object, capacity, NULL, log);
    all->log = (ProtobufCBinaryData){strlen(log), (uint8_t *)log};
    if (is_shader)
        all->parameters =
            list_parameters(survey, GL_SHADER, 0, shader_pnames, TGL_COUNT(shader_pnames), &all->n_parameters);
    else
        survey_program(survey, all);
    return !survey->is_too_large && tgl__reflection__get_packed_size(all) <= MAX_PACKED;
}

void tgl_reflect(struct tgl_call *call, GLuint name, GLuint request) {
    struct survey survey = {.call = call, .object = tgl_name_to_driver(call->context, TGL_PROGRAM, name)};
    Tgl__Reflection all = TGL__REFLECTION__INIT;
    const struct tgl_probe probe = tgl_probe_begin(call->context);
    all.valid = !call->context->in_primitive && survey_object(&survey, &all);
    tgl_probe_end(call->context, probe);
    if (!all.valid)
        tgl__reflection__init(&all);
    all.request = request;
    TGL_PUSH(call->session, REFLECTION, reflection, &all);
}

void tgl_link_count(struct tgl_call *call, GLuint program) {
    GLint status = -1;
    const struct tgl_probe probe = tgl_probe_begin(call->context);
    tgl_gl.GetProgramiv(program, GL_LINK_STATUS, &status);
    tgl_probe_end(call->context, probe);
    call->session->counters.links += status >= 0;
    call->session->counters.link_failures += !status;
}
