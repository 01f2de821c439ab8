e2e_sources += files('quality_test.c', 'swap_test.c', 'window_picture.c', 'window_test.c', 'x_drawing_test.c')
e2e_deps += dependency('libpng')
