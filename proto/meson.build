protoc_c = find_program('protoc-c')
proto_files = files('link.proto', 'frames.proto', 'telegl.proto')
proto_sources = []
proto_headers = []
foreach name : ['link', 'frames', 'telegl']
  target = custom_target(name + '.pb-c',
    input: name + '.proto',
    output: [name + '.pb-c.c', name + '.pb-c.h'],
    depend_files: proto_files,
    command: [protoc_c, '--proto_path=@CURRENT_SOURCE_DIR@', '--c_out=@OUTDIR@', '@INPUT@'])
  proto_sources += target[0]
  proto_headers += target[1]
endforeach

protobuf_c = dependency('libprotobuf-c')
proto_dep = declare_dependency(
  sources: proto_headers,
  link_with: static_library('proto', proto_sources, proto_headers, dependencies: protobuf_c, pic: true),
  include_directories: [root_include, include_directories('.')],
  dependencies: protobuf_c)
