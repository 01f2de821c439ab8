unit_sources += files('decoder_test.c')
unit_deps += [renderer_dep]
