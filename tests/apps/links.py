"""The benchmark's starts of an app, and the link between client and server in each."""
import contextlib
import json
import signal
import time
from dataclasses import dataclass

from servers import LINK_LIFETIME_S, service


@dataclass(frozen=True)
class Link:
    round_trip_ms: int = 0  # With 0 there is no relay
    down_mbit: int = 0
    up_mbit: int = 0


HOME = Link(30, 50, 10)
# In the order in which they run. "first" finds every cache empty, and fills them for the starts after it.
STARTS = {"local": None, "first": HOME, "30ms": HOME, "loopback": Link(), "1ms": Link(1, 1000, 1000),
          "100ms": Link(100, 50, 10)}


class Relay(contextlib.ExitStack):
    """The way to a server on 127.0.0.1 across a link. The client connects to `address`."""

    def __init__(self, build, server, link, log):
        super().__init__()
        self.process, self.address, self.log = None, server, log
        if link.round_trip_ms:
            self.process, self.address = self.enter_context(service(
                [build / "tests/support/slowlink", 0, server.rpartition(":")[2], link.round_trip_ms,
                 f"{link.down_mbit}:{link.up_mbit}", LINK_LIFETIME_S], log))

    def bytes_up(self):
        """All that has reached the server so far, or 0 without a relay."""
        if not self.process:
            return 0
        known = len(self.log.read_text())
        self.process.send_signal(signal.SIGUSR2)
        while not (news := self.log.read_text()[known:]).endswith("}\n"):
            if self.process.poll() is not None:
                raise SystemExit(f"the relay has ended:\n{self.log.read_text()}")
            time.sleep(0.001)
        return json.loads(news)["bytes_up"]
