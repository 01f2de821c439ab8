# A relative path keeps an installed tree working wherever it is moved.
library_directory = run_command('realpath', '-ms', '--relative-to', get_option('prefix') / get_option('bindir'),
  get_option('prefix') / get_option('libdir') / 'telegl', check: true).stdout().strip()

telegl = executable('telegl',
  'doctor.c', 'launch.c', 'login.c', 'main.c', 'private_server.c', 'probe.c', 'probe_context.c',
  'run.c', 'stats_file.c', '../say.c',
  c_args: '-DTGL_LIBRARY_DIRECTORY="@0@"'.format(library_directory),
  dependencies: [link_dep, dependency('jansson'), dependency('xcb'), dependency('x11')],
  install: true)
