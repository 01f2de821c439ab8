"""Results on disk: lines of name, command, verdict and seconds, with tabs between. A later line wins."""
import re
import threading

from suites import read_rows


def read_verdicts(path):
    # A run that was killed may have left half a line.
    return {row[0]: row[2] for row in read_rows(path) if len(row) == 4}


def miss_log(folder, name):
    return folder / "misses" / (re.sub(r"[^\w@.+-]", "_", name)[-200:] + ".txt")


class Results:
    def __init__(self, path):
        self.verdicts = read_verdicts(path) if path.exists() else {}
        self._file = path.open("a", buffering=1)
        self._lock = threading.Lock()
        if self._file.tell() and not path.read_bytes().endswith(b"\n"):
            self._file.write("\n")

    def add(self, name, command, verdict, seconds):
        with self._lock:
            self.verdicts[name] = verdict
            self._file.write(f"{name}\t{command}\t{verdict}\t{seconds:.2f}\n")
