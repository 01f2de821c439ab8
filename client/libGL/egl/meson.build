egl_sources = files(
  'configs.c', 'contexts.c', 'device.c', 'display.c', 'drawing.c', 'images.c', 'initialize.c', 'surface.c',
  'syncs.c', 'thread.c', 'vendor.c')
egl_deps = [dependency('egl').partial_dependency(compile_args: true), dependency('wayland-client')]
