"""Makes the program of a seed.

Each program has only a few features, and keeps to a few values of each domain. That makes calls meet that would hardly
ever meet in a program of everything.
"""
import functools
import random

from generator import arrays, buffers, contexts, framebuffers, lists, objects, programs, queries, state, textures
from generator.builder import Builder
from generator.rows import ask, ask_again
from program import Program

OLD, NEW, ALL = ("compat", "es1"), ("compat", "core", "es2"), ("compat", "core", "es1", "es2")


def made(*kinds):
    return [functools.partial(objects.make, kind) for kind in kinds]


def program_for(purpose):
    return functools.partial(programs.program, purpose=purpose)


STORES = [*made("buffer"), buffers.store, *made("buffer"), buffers.store]
# For each feature: its APIs, the actions that start a program with it, and those to pick from afterwards.
FEATURES = {
    "enables": (ALL, [], [state.enables]),
    "raster": (ALL, [], [state.raster] * 6 + [state.any_state]),
    "fixed-function": (OLD, [], [state.fixed_function]),
    "matrices": (OLD, [], [state.matrices]),
    "stacks": (("compat",), [], [state.stacks]),
    "lists": (("compat",), [lists.make, lists.make], lists.LISTS),
    "foreign-calls": (("core", "es2"), [], [state.foreign_call, state.any_state]),
    "buffers": (ALL, STORES, buffers.BUFFERS),
    "mappings": (NEW, STORES, buffers.MAPPINGS),
    "textures": (ALL, made("texture"), textures.TEXTURES),
    "compressed": (NEW, [*made("texture"), textures.compressed_image], textures.COMPRESSED),
    "samplers": (NEW, made("sampler"), textures.SAMPLERS),
    "pixels": (ALL, [*made("texture"), textures.image], textures.PIXELS),
    "framebuffers": (NEW, [*made("texture", "renderbuffer", "framebuffer"), textures.image,
                           framebuffers.renderbuffer_storage], framebuffers.FRAMEBUFFERS),
    "arrays": (ALL, made("array", "buffer"), arrays.ARRAYS),
    "draws": (ALL, [*STORES, *made("array"), program_for("draw"), arrays.pointer], arrays.DRAWS),
    "sampling": (ALL, [*STORES, *made("array", "texture"), textures.image, program_for("draw"), arrays.pointer],
                 arrays.SAMPLING),
    "programs": (NEW, [programs.program], programs.PROGRAMS),
    "pipelines": (NEW, [*made("pipeline"), programs.separable], programs.PIPELINES),
    "feedback": (NEW, [*STORES, *made("array"), program_for("feedback"), arrays.pointer], programs.FEEDBACK),
    "compute": (NEW, [*STORES, program_for("compute")], programs.COMPUTE),
    "queries": (NEW, made("query"), queries.QUERIES),
    "syncs": (NEW, [], contexts.SYNCS),
    "contexts": (ALL, [], contexts.CONTEXTS),
}
# These matter most together with others, so a program has them more often.
COMBINING = ("stacks", "lists", "contexts")


def get_error(builder):
    builder.call("GetError")


def generate(seed, only_api=None, without=()):
    chooser = random.Random(-seed - 1)
    api = chooser.choice(["compat"] * 10 + ["core"] * 5 + ["es2"] * 4 + ["es1"])
    builder = Builder(seed, only_api or api)
    possible = [name for name, (apis, _, _) in FEATURES.items() if builder.api in apis and name not in without]
    chosen = chooser.choices(possible, k=chooser.randint(1, 4))
    chosen += [name for name in COMBINING if name in possible and chooser.random() < 0.35]
    error_rate, query_rate = chooser.choice([0, 0.05, 0.3, 1, 1]), chooser.choice([0.2, 0.5, 0.7])

    def run(action):
        if builder.step(action) and builder.chance(error_rate):
            builder.step(get_error)

    for name in dict.fromkeys(chosen) if builder.chance(0.85) else ():
        for action in FEATURES[name][1]:
            run(action)
    for _ in range(chooser.choice([30, 80, 160])):
        run(builder.pick(FEATURES[builder.pick(chosen)][2]))
        while builder.chance(query_rate):
            run(ask_again)
    for query, earlier in builder.random.sample(builder.queries, min(40, len(builder.queries))):
        run(functools.partial(ask, query=query, earlier=earlier))
    run(framebuffers.look)
    builder.step(get_error)
    return Program(seed, builder.api, chooser.choice([1, 2, 2]) if "contexts" in chosen else 1, builder.steps)
