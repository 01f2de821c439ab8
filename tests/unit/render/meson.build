unit_sources += files(
  'decoder_test.c', 'objects_test.c', 'pnames_test.c', 'protocol_test.c', 'rig.c', 'uniform_list_test.c')
unit_deps += [renderer_dep]
