"""What the processes of an isolated run exchange."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

Message = dict[str, Any]

TAIL_BYTES = 2000


def send(pipe: IO[bytes], **message: Any) -> None:
    pipe.write(json.dumps(message).encode() + b"\n")
    pipe.flush()


def receive(pipe: IO[bytes]) -> Message | None:
    """The next message, or None once the other side has gone."""
    line = pipe.readline()
    return json.loads(line) if line.endswith(b"\n") else None


@dataclass(frozen=True)
class Mailbox:
    """A private temporary folder. All but `output` lies in `run`, which is made anew for each run."""

    folder: Path

    @property
    def output(self) -> Path:
        """The solver's standard output and standard error."""
        return self.folder / "output"

    @property
    def run(self) -> Path:
        return self.folder / "run"

    @property
    def question(self) -> Path:
        return self.run / "question"

    @property
    def answer(self) -> Path:
        return self.run / "answer"

    @property
    def progress(self) -> Path:
        """The latest state of the clock. It appears when the clock starts."""
        return self.run / "progress"

    @property
    def stopped(self) -> Path:
        """Appears when the clock stops."""
        return self.run / "stopped"

    def output_tail(self) -> str:
        with self.output.open("rb") as file:
            file.seek(max(0, self.output.stat().st_size - 20 * TAIL_BYTES))
            text = file.read(20 * TAIL_BYTES).decode(errors="replace").replace("\0", "")
        # Python ends its report of a crash with a list that can be longer than the whole tail.
        return re.sub(r"(?m)^Extension modules: .*", "", text).strip()[-TAIL_BYTES:]

    def trim_output(self, above: int = 0) -> None:
        """Empty the output. With `above`, do so only if it has more bytes than that, and keep its tail."""
        if self.output.stat().st_size > above:
            tail = self.output_tail() if above else ""
            # Cutting a file to nothing makes ext4 flush it, which can stall for seconds.
            with self.output.open("r+b") as file:
                file.truncate(file.write(tail.encode() or b"\n"))
