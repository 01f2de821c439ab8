"""The live counters of a `telegl run`, laid out as in common/stats.h, where new fields go at the end."""
import ctypes
from collections import Counter


class Function(ctypes.Structure):
    _fields_ = [("key", ctypes.c_uint64), ("round_trips", ctypes.c_uint64), ("name", ctypes.c_char * 64)]


class Counters(ctypes.Structure):
    _fields_ = [(name, ctypes.c_uint64) for name in (
        "sessions", "unnoticed_failures", "calls", "round_trips", "bytes_sent", "bytes_received", "frames_swapped",
        "frames_presented", "first_frame_ns", "last_frame_ns")]
    _fields_ += [("renderer", ctypes.c_char * 256), ("functions", Function * 256)]

    @classmethod
    def read(cls, path):
        data = path.read_bytes()
        if len(data) < ctypes.sizeof(cls):
            raise SystemExit("tests/apps/counters.py is out of step with common/stats.h")
        return cls.from_buffer_copy(data)

    def waits(self):
        return +Counter({function.name.decode(): function.round_trips for function in self.functions})
