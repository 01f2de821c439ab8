# The interpreter has a fixed address, so that pointers to its memory are equal in every run.
libffi = dependency('libffi', required: false)
if libffi.found()
  executable('gl-interpreter',
    'interpreter/calls.c', 'interpreter/drawable.c', 'interpreter/main.c', 'interpreter/memory.c',
    'interpreter/threads.c', context_sources,
    link_args: '-no-pie', dependencies: [libffi, scenario_deps, support_dep])
endif
