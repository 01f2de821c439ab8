project('telegl', 'c',
  version: '0.1.0',
  meson_version: '>= 1.0',
  default_options: ['c_std=c11', 'warning_level=2', 'buildtype=debugoptimized'])

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_GNU_SOURCE', '-DTGL_VERSION="@0@"'.format(meson.project_version()),
  '-fvisibility=hidden', '-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wvla',
  language: 'c')

# Includes name their folder from the root: "common/stats.h".
root_include = include_directories('.')
threads = dependency('threads')
libm = cc.find_library('m')

subdir('proto')
subdir('common')
subdir('client')
if get_option('server')
  subdir('server')
endif
if get_option('tests') and get_option('server')
  subdir('tests')
endif
if get_option('fuzzers')
  subdir('tests/fuzz')
endif
subdir('deploy')
