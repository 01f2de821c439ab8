"""What one check found on one driver."""
import dataclasses
import json


@dataclasses.dataclass
class Outcome:
    """Of `total` things that the driver does by itself, those that TeleGL does otherwise, with or without a reason."""
    renderer: str = ""
    total: int = 0
    explained: dict = dataclasses.field(default_factory=dict)
    faults: list = dataclasses.field(default_factory=list)

    def add_difference(self, text, reason):
        if reason:
            self.explained.setdefault(reason, []).append(text)
        else:
            self.faults.append(text)

    def equal(self):
        return self.total - len(self.faults) - sum(map(len, self.explained.values()))

    def save(self, path):
        path.write_text(json.dumps(dataclasses.asdict(self), indent=1))

    @classmethod
    def load(cls, path):
        return cls(**json.loads(path.read_text())) if path.exists() else None
