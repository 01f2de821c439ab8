e2e_sources += files(
  'attrib_location_test.c',
  'frag_data_test.c',
  'link_failure_test.c',
  'link_test.c',
  'reflection_test.c',
)
