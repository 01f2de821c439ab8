"""Compares TeleGL's JPEG tiles with H.264 at one PSNR, on captured frames."""
import os
import shutil
import statistics

import glmark
from rig import Figure

PSNR = 35
BYTES_PER_S = 20e6 / 8
FRAMES = 60
SETTINGS = {"jpeg": (20, 40, 60, 75, 90), "x264": (46, 39, 32, 25, 18), "openh264": (46, 39, 32, 25, 18)}


def cost_at_psnr(rig, codec, files):
    """Bytes, encoding time and decoding time for a frame, and whether the codec reaches the PSNR at all."""
    import numpy  # Not before the command has installed it.
    points = []
    for setting in SETTINGS[codec]:
        output = rig.run(rig.local, [rig.build / "tests/bench/codecs", codec, str(setting), str(glmark.WIDTH),
                                     str(glmark.HEIGHT), *files])
        points.append([float(word) for word in output.split()])
        if points[-1][1] >= PSNR:
            break
    size, psnr, encoding, decoding = zip(*points)
    return [numpy.interp(PSNR, psnr, values) for values in (size, encoding, decoding)], psnr[-1] >= PSNR


def h264(rig):
    """the score that each codec would allow at 20 Mbit/s, from its bytes and its CPU time"""
    shared, apart, short = ({codec: [] for codec in SETTINGS} for _ in range(3))
    for scene in rig.scenes:
        local_rate, = glmark.frame_rates(rig, rig.local, [scene])
        captured = rig.probe(rig.local, glmark.command([scene]), frames=FRAMES, step_ns=round(1e9 / local_rate),
                             watch_ms=1, grab_every=1, lockstep=1)
        files = sorted(captured.directory.glob("0*.bgra"))
        render_s = (captured.cpu_ns[-1] - captured.cpu_ns[9]) / (FRAMES - 10) / 1e9
        for codec in SETTINGS:
            (size, encoding_s, decoding_s), reached = cost_at_psnr(rig, codec, files)
            apart[codec].append(min(local_rate, BYTES_PER_S / size, 1 / encoding_s, 1 / decoding_s))
            shared[codec].append(min(apart[codec][-1], os.cpu_count() / (render_s + encoding_s + decoding_s)))
            short[codec] += [] if reached else [scene.split(":")[0]]
        shutil.rmtree(captured.directory)
    for codec in "x264", "openh264":
        for name, rates in ("sharing the cores", shared), ("with cores of its own", apart):
            listed = ["{} {}".format(each, " ".join(f"{rate:.0f}" for rate in rates[each])) for each in (codec, "jpeg")]
            yield Figure(f"Score with {codec} ÷ with JPEG at {PSNR} dB, {name}",
                         statistics.mean(rates[codec]) / statistics.mean(rates["jpeg"]),
                         detail="; ".join([*listed, *(f"below the PSNR in {scene}" for scene in short[codec])]))
