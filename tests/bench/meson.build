# `ninja bench-programs` builds these, as tests/bench/run does. Each is left out while a library that it needs is missing.
bench_programs = [slowlink]

xcb_damage = dependency('xcb-damage', required: false)
if xcb_damage.found()
  bench_programs += shared_module('probe', 'probe.c', 'watcher.c', name_prefix: '', link_args: '-Wl,-soname,libGL.so',
    include_directories: root_include, build_by_default: false,
    dependencies: [xcb_damage, dependency('xcb-shm'), dependency('xcb'), scenario_deps, threads])
endif

bench_programs += executable('workload', 'workload.c',
  include_directories: root_include, dependencies: [scenario_deps, threads], build_by_default: false)

bench_programs += executable('object-paths', 'object_paths.c', context_sources,
  dependencies: [scenario_deps, support_dep], build_by_default: false)

h264_deps = [dependency('x264', required: false), dependency('openh264', required: false)]
if h264_deps[0].found() and h264_deps[1].found()
  bench_programs += executable('codecs', 'codecs.c', 'x264_encoder.c',
    dependencies: [frames_dep, h264_deps], build_by_default: false)
endif

alias_target('bench-programs', bench_programs)
