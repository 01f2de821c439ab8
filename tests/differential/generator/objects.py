"""Making, binding and deleting the objects that are named alike."""
import dataclasses
import functools

from generator.rows import watch
from program import Line, Made

BUFFER_SIZES = (64, 256, 256, 256, 4096)


@dataclasses.dataclass
class Class:
    noun: str
    targets: str  # The domain of the first argument of glBind*, if it has one.
    binding: str  # The query for what is bound, with {} for the target.
    has_chosen_names: bool = False

    @property
    def plural(self):
        return "Queries" if self.noun == "Query" else self.noun + "s"


CLASSES = {
    "buffer": Class("Buffer", "buffer_target", "{}_BINDING", True),
    "texture": Class("Texture", "texture_target", "TEXTURE_BINDING_{}", True),
    "renderbuffer": Class("Renderbuffer", "RENDERBUFFER", "RENDERBUFFER_BINDING", True),
    "framebuffer": Class("Framebuffer", "framebuffer_target", "FRAMEBUFFER_BINDING READ_FRAMEBUFFER_BINDING", True),
    "array": Class("VertexArray", "", "VERTEX_ARRAY_BINDING, ELEMENT_ARRAY_BUFFER_BINDING"),
    "sampler": Class("Sampler", "index", "SAMPLER_BINDING"),
    "pipeline": Class("ProgramPipeline", "", "PROGRAM_PIPELINE_BINDING"),
    "feedback": Class("TransformFeedback", "TRANSFORM_FEEDBACK",
                      "TRANSFORM_FEEDBACK_BINDING, TRANSFORM_FEEDBACK_BUFFER_BINDING"),
    "query": Class("Query", "query_target", ""),
}


def suffix(builder, kind):
    """A program keeps to the EXT functions for framebuffers or to the others, since only the former are shared."""
    return "EXT" if kind.endswith(("framebuffer", "renderbuffer")) and builder.uses_ext_framebuffers else ""


def new_variable(builder, kind):
    targets = CLASSES[kind].targets
    variable = builder.variable(kind, target=targets and builder.value(targets), size=builder.pick(BUFFER_SIZES))
    if suffix(builder, kind):
        variable.context = None
    return variable


def bind_to(builder, kind, target, name):
    entry = CLASSES[kind]
    builder.call(f"Bind{entry.noun}{suffix(builder, kind)}", *([target] if entry.targets else []), name)
    watch(builder, entry.binding.format(str(target).removeprefix("TEXTURE_") if kind == "texture" else target))


def make(kind, builder):
    entry, variables = CLASSES[kind], [new_variable(builder, kind) for _ in range(builder.pick([1, 1, 1, 2, 3]))]
    # Mesa 22 gives a multisample texture other first filters when it is bound than when it is created.
    may_create = not suffix(builder, kind) and "MULTISAMPLE" not in str(variables[0].target)
    if builder.chance(0.25) and builder.has(f"Create{entry.plural}") and may_create:
        target = [variables[0].target] if kind in ("texture", "query") else []
        builder.call(f"Create{entry.plural}", *target, len(variables), Made(variables))
    else:
        builder.call(f"Gen{entry.plural}{suffix(builder, kind)}", len(variables), Made(variables))
    watch(builder, f"Is{entry.noun} $0", variables)
    if entry.binding and builder.chance(0.7):
        bind_to(builder, kind, variables[0].target, variables[0])


def choose_name(kind, builder):
    """Binds a name that the app chose. Large ones are far apart, since a driver may go on counting from them."""
    variable = new_variable(builder, kind)
    name = builder.pick([builder.random.randint(1, 17), 1000 * builder.random.randint(1, 60)])
    if name in builder.chosen_names:
        return
    builder.chosen_names.add(name)
    builder.call(f"Bind{CLASSES[kind].noun}{suffix(builder, kind)}", variable.target, name)
    builder.need("=", 1, f"Is{CLASSES[kind].noun}", name)
    builder.lines.append(Line(f"let {variable.index} {name}", f"{variable} = {name};", makes=[variable]))
    builder.lines[-1].chosen = name


def bind(kind, builder):
    entry, variable = CLASSES[kind], builder.object(kind)
    is_free = kind in ("buffer", "framebuffer", "sampler") or builder.is_bad()
    target = builder.value(entry.targets) if entry.targets and is_free else variable.target
    bind_to(builder, kind, target, builder.value("0|@" + kind) if builder.chance(0.3) else variable)


def delete(kind, builder):
    variables = [builder.object(kind) for _ in range(builder.pick([1, 1, 1, 2]))]
    # While a program is in use, Mesa 22 leaves a deleted pipeline bound, and then fails the next glUseProgram(0).
    if kind == "pipeline":
        builder.need_state("CURRENT_PROGRAM", "=", 0)
    count = -1 if builder.chance(builder.bad_rate / 2) else len(variables)
    builder.call(f"Delete{CLASSES[kind].plural}{suffix(builder, kind)}", count, variables)
    watch(builder, f"Is{CLASSES[kind].noun} $0", variables)


def churn(kind, builder):
    """Uses up names, so that they come round."""
    variables = [new_variable(builder, kind) for _ in range(builder.pick([5, 12, 15]))]
    builder.call(f"Gen{CLASSES[kind].plural}{suffix(builder, kind)}", len(variables), Made(variables))
    builder.call(f"Delete{CLASSES[kind].plural}{suffix(builder, kind)}", len(variables), variables)


def life(kind):
    """The actions that every class has, each as often as it should be picked."""
    actions = [make, make, delete, delete] + [bind] * 3 * bool(CLASSES[kind].binding)
    rare = [churn] + [choose_name] * 2 * CLASSES[kind].has_chosen_names
    return [*(functools.partial(action, kind) for action in actions), lambda builder: builder.pick(rare)(kind, builder)]
