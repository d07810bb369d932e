"""PYTHONPATH=tests python -m sweep PLAN: prints each fault and each slow refusal."""

import argparse
import random
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor

from .plans import PLANS
from .subjects import subjects
from .trials import Judge

parser = argparse.ArgumentParser(prog="sweep", description=__doc__)
parser.add_argument("plan", choices=PLANS)
parser.add_argument("--seed", type=int, default=1)
parser.add_argument("--share", type=float, default=1, help="of the plan's trials")
parser.add_argument("--patience", type=int, default=Judge.patience, help="seconds for a run")
parser.add_argument("--megabytes", type=int, help="a cap on each run's memory")
parser.add_argument("--jobs", type=int, default=2)
request = parser.parse_args()

chance = random.Random(request.seed)
trials = list(PLANS[request.plan](subjects(), chance))
trials = chance.sample(trials, round(request.share * len(trials)))
outcomes = []
with tempfile.TemporaryDirectory() as cache, ThreadPoolExecutor(request.jobs) as pool:
    judge = Judge(request.patience, request.megabytes, cache)
    for done, found in enumerate(pool.map(judge.in_halves, trials), 1):
        outcomes += found
        if done % 50 == 0:
            print(f"{done} of {len(trials)}", file=sys.stderr)
        for each in found:
            if each.fault or (each.refusal and (each.seconds > 2 or each.megabytes > 2000)):
                cost = f"{each.seconds:.1f} s, {each.megabytes:.0f} MB"
                print(f"{each.trial}\n  {cost}: {each.fault or each.refusal}", flush=True)
files, refusals, faults = (
    sum(bool(getattr(each, kind)) for each in outcomes) for kind in ("digest", "refusal", "fault")
)
seconds = sum(each.seconds for each in outcomes)
print(f"{len(trials)} trials, {seconds:.0f} s: {files} files, {refusals} refusals, {faults} faults")
sys.exit(1 if faults else 0)
