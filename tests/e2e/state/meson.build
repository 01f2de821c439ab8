e2e_sources += files(
  'coherence_test.c', 'distant_test.c', 'found_test.c', 'lifetime_test.c', 'list_test.c', 'ordering_test.c',
  'readback_test.c')
