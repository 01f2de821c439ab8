present_sources = files(
  'feedback.c',
  'frame_file.c',
  'hud.c',
  'pacer.c',
  'presenter.c',
  'shared_memory.c',
  'surface.c',
  'wayland_output.c',
  'x11_display.c',
  'x11_output.c',
)
present_deps = [frames_dep, threads, dependency('libpng'), dependency('xcb'), dependency('xcb-randr'), dependency('xcb-shm'),
  dependency('wayland-client'), dependency('wayland-egl-backend')]
