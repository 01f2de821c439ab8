frame_sender_sources = files('frame_sender.c')
frame_sender_deps = [frames_dep, threads]
