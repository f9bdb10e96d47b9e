"""A process that imports the large libraries once, and forks a kernel for each line of its input.

It is run as a script, and imports nothing of porperm. It ends with its input, and its kernels end
with it.
"""

import gc
import json
import os
import signal
import sys
from importlib import import_module

LIBRARIES = """
ipykernel.kernelapp ipykernel.debugger ipywidgets joblib pandas scipy.optimize scipy.stats
matplotlib.pyplot matplotlib.backends.backend_agg matplotlib.backends.backend_pdf
"""


def wait_to_be_a_kernel() -> None:
    """Return only in a fork, which has the folder, variables and arguments that were asked for."""
    os.environ["JPY_PARENT_PID"] = str(os.getpid())
    os.environ["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"  # as ipykernel does
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    for name in LIBRARIES.split():
        import_module(name)
    # A first use sets up numba's compiler, and the grammar of matplotlib's formulas.
    import_module("numba").njit(lambda: 0)()
    import_module("matplotlib.mathtext").MathTextParser("path").parse("$k$")
    gc.freeze()  # or each kernel would walk through, and so copy, all of these
    gc.set_threshold(50_000)  # a figure is very many objects, and little of it is garbage
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # leave no zombies
    for line in sys.stdin:
        if os.fork() == 0:
            os.setsid()  # before the answer, since Jupyter signals a kernel's whole group
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            with answers:
                print(os.getpid(), file=answers)
            os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
            folder, variables, sys.argv[1:] = json.loads(line)
            os.chdir(folder)
            os.environ.update(variables)
            return
    os._exit(0)


if __name__ == "__main__":
    wait_to_be_a_kernel()
    import_module("ipykernel.kernelapp").launch_new_instance()
