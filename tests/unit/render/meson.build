unit_sources += files('decoder_test.c', 'pnames_test.c')
unit_deps += [renderer_dep]
