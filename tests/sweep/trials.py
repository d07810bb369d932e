"""One run of the generator, and the verdict on it."""

import os
import resource
import shlex
import signal
import subprocess
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

from running import FLORIGEN

from .knobs import as_toml
from .soundness import Glb, UnsoundError


@dataclass(frozen=True)
class Trial:
    subject: object
    settings: tuple = ()  # of keys and values

    def arguments(self):
        pairs = [*self.subject.settings.items(), *self.settings]
        return [str(self.subject.plant), *(f"--set={k}={as_toml(value)}" for k, value in pairs)]

    def __str__(self):
        return shlex.join(self.arguments())


@dataclass(frozen=True)
class Outcome:
    trial: Trial
    seconds: float  # of the processor
    megabytes: float
    digest: str = ""
    refusal: str = ""
    fault: str = ""


@dataclass(frozen=True)
class Judge:
    """A run that takes more than `patience` seconds of the processor hangs."""

    patience: int = 600
    megabytes: int | None = None  # the sanitizers need all of the address space
    cache: str | None = None  # without it, the same maps take much of each run

    def _limit(self, process):
        resource.prlimit(process, resource.RLIMIT_CPU, (self.patience, self.patience + 1))
        resource.prlimit(process, resource.RLIMIT_CORE, (0, 0))
        if self.megabytes:
            resource.prlimit(process, resource.RLIMIT_AS, (self.megabytes * 10**6,) * 2)

    def __call__(self, trial):
        with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as log:
            output = Path(folder, "plant.glb")
            command = [FLORIGEN, "generate", *trial.arguments(), "--threads=1", "-o", output]
            command += ["--cache", self.cache] if self.cache else []
            process = subprocess.Popen(command, stdout=log, stderr=log, env=os.environ)
            self._limit(process.pid)
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = code = os.waitstatus_to_exitcode(status)
            log.seek(0)
            lines = log.read().decode(errors="replace").splitlines()
            outcome = Outcome(trial, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000)
            if code == 2 and len(lines) == 1 and not os.listdir(folder):
                return replace(outcome, refusal=lines[0])
            if code == -signal.SIGXCPU:
                return replace(outcome, fault="it hangs")
            if code != 0 or lines:
                return replace(outcome, fault=f"exit {code}: " + "\n".join(lines[:12]))
            try:
                glb = Glb(output.read_bytes())
                glb.check()
            except UnsoundError as fault:
                return replace(outcome, fault=str(fault))
            return replace(outcome, digest=glb.digest())

    def in_halves(self, trial):
        """One setting that is refused must not hide the others. A fault is narrowed down too."""
        outcome = self(trial)
        if outcome.digest or len(trial.settings) <= 1:
            return [outcome]
        middle = len(trial.settings) // 2
        halves = (trial.settings[:middle], trial.settings[middle:])
        parts = [each for half in halves for each in self.in_halves(Trial(trial.subject, half))]
        return parts if any(each.fault for each in parts) else [outcome, *parts]
