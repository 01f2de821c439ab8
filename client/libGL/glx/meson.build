glx_sources = files(
  'configs.c', 'contexts.c', 'drawable.c', 'drawing.c', 'fonts.c', 'functions.c', 'queries.c', 'screen.c', 'sgi.c', 'sync_control.c',
  'vendor.c',
  '../platform/binding.c', '../platform/config.c', '../platform/handle.c', '../platform/offer.c', '../platform/x11.c',
  '../platform/symbols.c', '../platform/xlib_display.c')
glx_deps = [dependency('x11'), dependency('x11-xcb'), dependency('xcb'), dependency('libglvnd')]
