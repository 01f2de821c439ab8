unit_sources += files('draw_extent_test.c', 'id_map_test.c', 'runs_test.c', 'sizes_test.c', 'store_test.c')
unit_deps += gl_common_dep
