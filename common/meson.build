subdir('link')
subdir('frames')
subdir('gl')
