present_sources = files(
  'frame_file.c',
  'pacer.c',
  'presenter.c',
  'shared_memory.c',
  'surface.c',
  'x11_display.c',
  'x11_output.c',
)
present_deps = [frames_dep, threads, dependency('libpng'), dependency('xcb'), dependency('xcb-randr'), dependency('xcb-shm')]
