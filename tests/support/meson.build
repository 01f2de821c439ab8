jansson = dependency('jansson')
support_args = [
  '-DTGL_BUILD_DIR="@0@"'.format(meson.project_build_root()),
  '-DTGL_SOURCE_DIR="@0@"'.format(meson.project_source_root()),
]
support_dep = declare_dependency(
  link_with: static_library('support', 'process.c', 'services.c',
    c_args: support_args, include_directories: root_include, dependencies: jansson),
  compile_args: support_args,
  include_directories: root_include,
  dependencies: [criterion, jansson, threads, libm])

context_sources = files('checks.c', 'context.c', 'drawing.c')
scenario_sources = context_sources + files('e2e_main.c', 'scenario.c', 'scenario_test.c')
scenario_deps = declare_dependency(
  compile_args: '-DGL_GLEXT_PROTOTYPES=',
  dependencies: [dependency('gl'), dependency('egl'), dependency('x11')])

slowlink = executable('slowlink', 'slowlink.c', include_directories: root_include, dependencies: threads)
