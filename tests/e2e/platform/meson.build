wayland_scanner = find_program('wayland-scanner')
xdg_shell = dependency('wayland-protocols').get_variable('pkgdatadir') / 'stable/xdg-shell/xdg-shell.xml'
foreach part : [['client-header', 'xdg-shell.h'], ['private-code', 'xdg-shell.c']]
  e2e_sources += custom_target(part[1],
    input: xdg_shell, output: part[1], command: [wayland_scanner, part[0], '@INPUT@', '@OUTPUT@'])
endforeach

e2e_sources += files(
  'descriptors_test.c',
  'egl_test.c',
  'egl_x11_test.c',
  'glx_configs_test.c',
  'glx_drawables_test.c',
  'life_test.c',
  'loading_test.c',
  'sync_control_test.c',
  'visuals_test.c',
  'wayland_test.c',
  'x11_checks.c',
)
e2e_deps += [dependency('xcb'), dependency('x11-xcb'), dependency('wayland-client'), dependency('wayland-egl')]
e2e_programs += executable('guest', 'guest.c',
  include_directories: root_include, dependencies: dependency('x11'), export_dynamic: true)
