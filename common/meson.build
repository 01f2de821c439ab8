descriptor_dep = declare_dependency(
  link_with: static_library('descriptor', 'descriptor.c', include_directories: root_include, pic: true))
libzstd = dependency('libzstd')
zstd_stream_dep = declare_dependency(dependencies: libzstd,
  link_with: static_library('zstd_stream', 'zstd_stream.c', include_directories: root_include, dependencies: libzstd,
    pic: true))

subdir('link')
subdir('frames')
subdir('gl')
