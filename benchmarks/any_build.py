"""Times whichever build its Python has, by public names alone: any_build.py FILE LIMIT"""

import json
import sys
import time

from maxdpll_backend import MaxDPLL, read

if __name__ == "__main__":
    wcnf = read(sys.argv[1])
    began, cpu_began = time.perf_counter(), time.process_time()
    result = MaxDPLL(wcnf).solve(time_limit=float(sys.argv[2]))
    times = time.perf_counter() - began, time.process_time() - cpu_began
    print(json.dumps([result.status, result.model, result.stats["nodes"], *times]))
