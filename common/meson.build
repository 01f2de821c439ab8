descriptor_dep = declare_dependency(
  link_with: static_library('descriptor', 'descriptor.c', include_directories: root_include, pic: true))

subdir('link')
subdir('frames')
subdir('gl')
