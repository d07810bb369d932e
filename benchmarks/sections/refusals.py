import tempfile
from pathlib import Path

from sweep.excesses import excesses
from sweep.trials import Judge

from ..measuring import BenchError
from ..report import Report, Target, table


def run(_plan):
    """How soon a plant past each limit is refused."""
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name, (trial, _) in excesses(Path(folder)).items():
            outcome = Judge(megabytes=2000)(trial)
            if not outcome.refusal:
                raise BenchError(f"{trial} is not refused")
            rows.append((name, outcome.seconds, outcome.megabytes))
    text = "Processor time on one thread, with the address space capped at 2 GB. One run each."
    target = Target("the slowest refusal for size", "", max(row[1] for row in rows), "s", most=2)
    return Report("Refusals", [text, table(("past the limit on", "s", "MB"), rows)], [target])
