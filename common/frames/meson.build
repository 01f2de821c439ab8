frames_sources = files('damage.c', 'decoder.c', 'encoder.c', 'jpeg_writer.c', 'kernels.c', 'kernels_avx2.c',
  'part_writer.c', 'tile_pixels.c')
frames_libraries = [proto_dep, dependency('liblz4'), zstd_stream_dep, dependency('libturbojpeg'),
  dependency('libjpeg'), libm]
frames_dep = declare_dependency(
  link_with: static_library('frames', frames_sources, dependencies: frames_libraries, pic: true),
  dependencies: frames_libraries)
