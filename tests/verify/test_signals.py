"""Ctrl-C reaches every long step of a check, even from Python, where no watchdog ends the process.

Each step here would run for many minutes, so returning at all shows that the signal was seen.
"""

import os
import random
import signal

import numpy as np
import pytest
from support import random_netlist

from netgen import jit
from netgen.netlist import Kind, Netlist
from netgen.passes import lower
from netgen.simulation import bitsliced
from netgen.simulation.bitsliced import run_slices, to_words
from netgen.simulation.branches import run_branches
from netgen.simulation.sparse import Simulator
from netgen.threads import in_parallel
from netgen.verify.methods.simulation.expectations import Expectations
from netgen.verify.methods.simulation.expected_states import try_all


def repeated(netlist, times):
    return Netlist(netlist.wires, netlist.gates.repeated(times))


def dense(times):
    return repeated(random_netlist(random.Random(0), 16, 100, [Kind.U]), times)


def bit_sliced(size):
    netlist = repeated(random_netlist(random.Random(0), 8, 100), 20 * size)
    run_slices(netlist, np.zeros((8, 2000 * size), dtype=np.uint64))


def clifford_t(size):
    half = lower(random_netlist(random.Random(0), 8, 20), "clifford+t")
    identity = repeated(Netlist.of(8, [*half.gates, *half.gates.inverse()]), 10 * size)
    states = np.zeros((20_000 * size, 1), dtype=np.uint64)
    try_all(identity, Expectations(states, states), np.inf)


def sparse_in_threads(size):
    in_parallel("test", lambda _: Simulator(dense(size)).state_after(0), range(2 * size))


def all_outcomes(size):
    run_branches(dense(size), to_words([0], 16), np.inf)


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize("step", [bit_sliced, clifford_t, sparse_in_threads, all_outcomes])
def test_a_long_step_is_interrupted(step, monkeypatch):
    monkeypatch.setattr(bitsliced, "_integer_work_left", [0])
    earlier = signal.signal(signal.SIGALRM, signal.default_int_handler)  # Acts as Ctrl-C does.
    try:
        with jit.forced("compiled"):
            step(1)  # Compiles the kernels, so that the signal arrives while they run.
            signal.setitimer(signal.ITIMER_REAL, 0.4, 10)
            with pytest.raises(KeyboardInterrupt):
                step(1000)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, earlier)
