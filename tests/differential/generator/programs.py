"""Shaders, programs and pipelines, and the device's writes through them."""
from generator import buffers
from generator.objects import life
from generator.rows import table, watch
from program import DRAWABLE, Text

SOURCES = {
    "VERTEX_SHADER": [
        "layout(location = 0) in vec4 p; layout(location = 1) in vec4 c; out vec4 v;"
        " void main() { gl_Position = vec4(p.xy, 0, 1); gl_PointSize = 2.; v = c; }",
        "in vec4 p; uniform vec4 u[2]; out vec4 v; void main() { gl_Position = vec4(p.xy, 0, 1); gl_PointSize = 1.;"
        " v = u[1] + p; }"],
    "FRAGMENT_SHADER": [
        "in vec4 v; uniform vec4 k; out vec4 o; void main() { o = v + k; }",
        "in vec4 v; uniform int n; layout(std140) uniform B { vec4 m; }; out vec4 o;"
        " void main() { o = n > 99 ? vec4(n) : v; }",
        "in vec4 v; uniform sampler2D t; out vec4 o; void main() { o = texture(t, gl_FragCoord.xy / 40.) + v / 8.; }"],
    "COMPUTE_SHADER": [
        "layout(local_size_x = 4) in; layout(std430, binding = 0) buffer S { float s[]; }; uniform vec4 k;"
        " void main() { s[gl_LocalInvocationIndex] = k.x + float(gl_LocalInvocationIndex) / 4.; }"],
}
UNIFORMS = ["k", "k", "u", "u[1]", "u[2]", "n", "m", "missing"]
PROGRAM = "GetProgramiv $0 program_pname ?, IsProgram $0"
SHADER = "GetShaderiv $0 COMPILE_STATUS|DELETE_STATUS|SHADER_TYPE|SHADER_SOURCE_LENGTH ?, IsShader $0"
PIPELINE = "GetProgramPipelineiv $0 VERTEX_SHADER|FRAGMENT_SHADER|ACTIVE_PROGRAM ?"
FEEDBACK_STATE = "TRANSFORM_FEEDBACK_ACTIVE TRANSFORM_FEEDBACK_PAUSED"

# With no room for an array's name, Mesa 22's glGetActiveUniform still writes a byte, so it is always given some.
calls = table(f"""
{{Attach,Detach}}Shader @program @shader|@shader|@program -> {PROGRAM}, GetAttachedShaders $0 4 ? ?, IsShader $1
DeleteShader @shader -> {SHADER}
DeleteProgram @program -> {PROGRAM}, CURRENT_PROGRAM
CompileShader @shader -> {SHADER}
LinkProgram @program -> {PROGRAM}
ValidateProgram @program -> {PROGRAM}
UseProgram @program|@program|0|@shader -> CURRENT_PROGRAM
ProgramParameteri @program PROGRAM_SEPARABLE|PROGRAM_BINARY_RETRIEVABLE_HINT bool -> GetProgramiv $0 $1 ?
UniformBlockBinding @program 0|0|1 index -> GetActiveUniformBlockiv $0 $1 UNIFORM_BLOCK_BINDING ?
GetActiveAttrib @program small 0|2|64 ? ? ? ?
GetActiveUniform @program small 1|2|64 ? ? ? ?
""")
stages = table(f"""
UseProgramStages @pipeline VERTEX_SHADER_BIT|FRAGMENT_SHADER_BIT|ALL_SHADER_BITS @program|@program|0 -> {PIPELINE}
ActiveShaderProgram @pipeline @program -> {PIPELINE}
UseProgram 0 -> CURRENT_PROGRAM
""")


def text(builder, stage):
    version = "#version 310 es\nprecision highp float;\n" if builder.api == "es2" else "#version 430\n"
    return Text([version + ("broken" if builder.is_bad() else builder.pick(SOURCES[stage]))])


def shader(builder, stage=None):
    stage = stage or builder.pick(list(SOURCES))
    made = builder.variable("shader", target=stage)
    builder.call("CreateShader", stage, result=made)
    builder.call("ShaderSource", made, 1, text(builder, stage), 0)
    builder.call("CompileShader", made)
    watch(builder, SHADER, [made])
    return made


def program(builder, purpose=None):
    purpose = purpose or builder.pick(["draw", "draw", "feedback", "compute"])
    made = builder.variable("program", target=purpose)
    builder.call("CreateProgram", result=made)
    for stage in ["COMPUTE_SHADER"] if purpose == "compute" else ["VERTEX_SHADER", "FRAGMENT_SHADER"]:
        part = shader(builder, stage)
        builder.call("AttachShader", made, part)
    if purpose == "feedback":
        builder.call("TransformFeedbackVaryings", made, 1, Text(["v"]), "INTERLEAVED_ATTRIBS")
    builder.call("LinkProgram", made)
    if builder.chance(0.7):
        builder.call("UseProgram", made)
    if builder.chance(0.3):
        builder.call("DeleteShader", part)
    watch(builder, PROGRAM, [made])


def separable(builder):
    stage, made = builder.pick(["VERTEX_SHADER", "FRAGMENT_SHADER"]), builder.variable("program")
    builder.call("CreateShaderProgramv", stage, 1, text(builder, stage), result=made)
    watch(builder, PROGRAM, [made])


def change_source(builder):
    changed = builder.object("shader")
    builder.call("ShaderSource", changed, 1, text(builder, changed.target), 0)
    watch(builder, SHADER, [changed])


def lookup(builder):
    function, names = builder.pick([("GetAttribLocation @program", "pc"), ("GetUniformBlockIndex @program", "BS"),
                                    ("GetFragDataLocation @program", "ov"), ("BindAttribLocation @program 0|2|3", "pc"),
                                    ("GetProgramResource{Index,Location} @program UNIFORM", UNIFORMS)])
    builder.call(function, Text([builder.pick(names)]))


def uniform(builder):
    owner, location = builder.object("program"), builder.variable("location")
    builder.call("GetUniformLocation", owner, Text([builder.pick(UNIFORMS)]), result=location)
    setter = builder.pick(["4f {} $1 unit", "4fv {} $1 1|2 unit*8", "1i {} $1 small"])
    builder.call(builder.pick(["Uniform" + setter.format(""), "ProgramUniform" + setter.format("$0")]),
                 earlier=[owner, location])
    watch(builder, "GetUniform{f,i}v $0 $1 ?", [owner, location])


def used(builder, purpose):
    chosen = builder.object("program", lambda variable: variable.target == purpose)
    builder.call("UseProgram", chosen)
    builder.need_state("CURRENT_PROGRAM", "=", chosen)


def dispatch(builder):
    used(builder, "compute")
    target, buffer = buffers.bound(builder, "SHADER_STORAGE_BUFFER")
    buffers.need_parameter(builder, target, "BUFFER_SIZE", "=", buffer.size)
    builder.call("BindBufferBase", target, 0, buffer)
    builder.call("DispatchCompute", 1, 1, 1)
    builder.call("MemoryBarrier ALL_BARRIER_BITS")


def capture(builder):
    used(builder, "feedback")
    target, buffer = buffers.bound(builder, "TRANSFORM_FEEDBACK_BUFFER")
    builder.lines.append(DRAWABLE)
    builder.call("BindBufferBase", target, 0, buffer)
    builder.call("BeginTransformFeedback", "POINTS")
    builder.call("DrawArrays", "POINTS", 0, 3)
    builder.call("PauseTransformFeedback" if builder.chance(0.2) else "EndTransformFeedback")
    watch(builder, FEEDBACK_STATE)


# Feedback is left paused, if at all. While it is active, other uses of its buffer are undefined.
feedback_calls = table(f"""
{{Pause,End}}TransformFeedback -> {FEEDBACK_STATE}
BindBufferBase TRANSFORM_FEEDBACK_BUFFER index @buffer -> Geti TRANSFORM_FEEDBACK_BUFFER_BINDING $1 ?
TransformFeedbackBufferBase @feedback|0 index @buffer
        -> GetTransformFeedbacki_v $0 TRANSFORM_FEEDBACK_BUFFER_BINDING $1 ?
""")

PROGRAMS = [program, shader, change_source, calls, calls, calls, calls, lookup, uniform, uniform]
PIPELINES = [*life("pipeline"), separable, separable, stages, stages, stages, calls, uniform]
FEEDBACK = [*life("feedback"), feedback_calls, feedback_calls, capture, capture, buffers.contents]
COMPUTE = [dispatch, dispatch, uniform, buffers.store, buffers.contents]
