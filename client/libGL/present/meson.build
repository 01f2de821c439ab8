present_sources = files(
  'feedback.c',
  'frame_file.c',
  'hud.c',
  'pacer.c',
  'presenter.c',
  'refresh.c',
  'shared_memory.c',
  'surface.c',
  'thread.c',
  'wayland_output.c',
  'x11_display.c',
  'x11_image.c',
  'x11_output.c',
  'x11_overdraw.c',
  'x11_painter.c',
)
present_deps = [frames_dep, threads, dependency('libpng'), dependency('xcb'), dependency('xcb-randr'), dependency('xcb-shm'),
  dependency('xcb-damage'), dependency('xcb-xfixes'), dependency('wayland-client'), dependency('wayland-egl-backend')]
