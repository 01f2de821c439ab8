e2e_sources += files(
  'coherence_test.c', 'distant_test.c', 'found_test.c', 'lifetime_test.c', 'list_test.c', 'ordering_test.c',
  'pnames_test.c', 'readback_test.c', 'thrift_test.c')
e2e_deps += declare_dependency(compile_args: '-DTGL_GL_REGISTRY="@0@"'.format(gl_registry))
