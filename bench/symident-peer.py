"""Runs symident on the model given as JSON on standard input, and reports like report-usage.cjs."""
import json
import os
import re
import resource
import sys
from pathlib import Path

import symident

data = json.load(sys.stdin)
model = symident.Model(data["states"], data["outputs"], known_inputs=data["inputs"], fixed=data["known"])
if sys.argv[1] == "local":
    symident.detect(model, reconstruct=False, gauge=False)
else:
    analysis = symident.detect(model, reconstruct=True, gauge=None)
    if analysis.symmetries:
        analysis.reduce(allow_checked=True)

usage = resource.getrusage(resource.RUSAGE_SELF)
if sys.platform == "linux":
    kilobytes = int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1])
else:
    kilobytes = usage.ru_maxrss / 1024
os.write(3, json.dumps([usage.ru_utime + usage.ru_stime, kilobytes]).encode())
