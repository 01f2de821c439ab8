libuv = dependency('libuv')
openssl = dependency('openssl', version: '>= 3.0')
link_sources = files(
  'address.c', 'awake.c', 'batch_compression.c', 'compression.c', 'connect.c', 'dial.c', 'framing.c', 'files.c',
  'link_loop.c', 'link_receive.c', 'link_send.c',
  'login.c', 'loop.c', 'outbox.c', 'payload.c', 'quantity.c', 'reconnect.c',
  'text.c', 'ticket.c', 'tls.c', 'wire.c')
link_deps = [proto_dep, descriptor_dep, libuv, openssl, threads, dependency('liblz4'), zstd_stream_dep]
link_dep = declare_dependency(
  link_with: static_library('link', link_sources, dependencies: link_deps, pic: true),
  dependencies: link_deps)
