"""Plant soundness faults in the checker, one at a time, and see whether the tests catch each.

    python benchmarks/planted_faults.py [WORD]

Each fault is planted in a copy of the source, and names the tests that should catch it, so a run
takes a few minutes. Those tests must first pass without any fault. With WORD, only the faults whose
description has it are planted. The exit status is 1 if any fault is missed.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
COPIED = ("netgen", "templates", "tests", "pyproject.toml")
TESTS_FAILED = 1

DRIVER, LIFTING = "verify/driver.py", "verify/methods/lifting.py"
SIMULATION, SWEEPING = "verify/methods/simulation/", "logic/sat/sweeping.py"
BY_DRIVER, BY_GIVING_UP = "verify/test_driver.py::test_", "verify/test_giving_up.py::test_"
BY_PHASES = "verify/prover/test_proofs_with_phases.py::test_"
BY_FUNCTIONS = "verify/functions/test_function_comparison.py::test_"
BY_COMMAND = "cli/test_verify.py::test_differences_are_found"


class Fault(NamedTuple):
    description: str
    file: str
    right: str
    wrong: str
    test: str


FAULTS = [
    Fault(
        "A method that gives up has proved",
        DRIVER,
        "obstacle = error\n            continue",
        "return _Settled(Equal(), method)",
        "verify/test_starved.py::test_logic_against_logic",
    ),
    Fault(
        "Running out of time is a proof",
        DRIVER,
        "obstacle = error\n            break",
        "return _Settled(Equal(), method)",
        BY_DRIVER + "the_time_limit_holds_without_a_proof_and_leaves_the_samples",
    ),
    Fault(
        "No samples follow a proof",
        DRIVER,
        "witness = simulation.follow_up(question)",
        "witness = None",
        BY_DRIVER + "a_fault_in_lifting_is_caught_by_the_samples_after_the_proof",
    ),
    Fault(
        "A witness is believed without a replay",
        DRIVER,
        "    return shown and _Settled(",
        '    shown = shown or (Counterexample("", "", ""), ())\n    return _Settled(',
        BY_DRIVER + "a_witness_counts_only_if_a_simulator_shows_it",
    ),
    Fault(
        "A simulated difference is dropped if the replay fails",
        DRIVER,
        "isinstance(finding, Witness) and method.simulates",
        "False",
        BY_DRIVER + "a_simulated_difference_that_cannot_be_replayed_is_no_pass",
    ),
    Fault(
        "Samples are called a proof",
        DRIVER,
        "Check(finding.strength,",
        'Check("proved",',
        BY_DRIVER + "samples_are_never_a_proof",
    ),
    Fault(
        "Marked ancillas are not checked",
        DRIVER,
        "if check and question.ancillas:",
        "if False:",
        BY_COMMAND + "[a marked ancilla stays set-]",
    ),
    Fault(
        "Sampled ancillas go unmentioned",
        DRIVER,
        "return check.assuming(ANCILLAS_SAMPLED)",
        "return check",
        BY_DRIVER + "ancillas_that_were_only_sampled_are_named_in_the_verdict",
    ),
    Fault(
        "A reference of only don't-cares passes",
        "verify/dont_cares.py",
        "if share == 1:",
        "if False:",
        BY_DRIVER + "a_check_that_compared_nothing_is_refused",
    ),
    Fault(
        "A witness outside the subset counts",
        "verify/question.py",
        "return is_held and (",
        "return is_held or (",
        BY_DRIVER + "a_witness_outside_the_subset_is_no_difference",
    ),
    Fault(
        "The sweeper's spent budget is a proof",
        SWEEPING,
        'raise Undecided("the solver found no proof with the work allowed")',
        "return None",
        BY_DRIVER + "a_spent_budget_is_no_proof",
    ),
    Fault(
        "The sweeper merges nodes that the solver gave up on",
        SWEEPING,
        "if answer is False:",
        "if not answer:",
        BY_GIVING_UP + "a_solver_that_never_answers_proves_nothing",
    ),
    Fault(
        "A window that the solver gave up on is false",
        "logic/sat/solver.py",
        "_CONFLICTS_PER_WINDOW) is False:",
        "_CONFLICTS_PER_WINDOW) is not True:",
        BY_GIVING_UP + "a_solver_that_never_answers_proves_nothing",
    ),
    Fault(
        "A formula that the solver gave up on is false",
        "logic/symbolic.py",
        'raise Undecided("the solver gave up")',
        "return None",
        BY_GIVING_UP + "a_solver_that_never_answers_proves_nothing",
    ),
    Fault(
        "The clause of an AND lacks a factor",
        "logic/sat/clauses.py",
        "for factor in factors)])",
        "for factor in factors[1:])])",
        BY_FUNCTIONS + "sweeping_agrees_with_truth_tables",
    ),
    Fault(
        "The miter takes an unknown output as right",
        "verify/methods/miter.py",
        "graph.or_(graph.xor(wanted, value), is_unknown)",
        "graph.xor(wanted, value)",
        BY_FUNCTIONS + "sweeping_agrees_with_truth_tables",
    ),
    Fault(
        "A circuit that was lifted in part counts as whole",
        LIFTING,
        "if lifted.stop < len(netlist.gates):",
        "if False:",
        BY_GIVING_UP + "no_budget_proves_circuits_whose_last_gates_differ[lift_both]",
    ),
    Fault(
        "Phases that are too complex count as constant",
        LIFTING,
        'raise Undecided("the phases could not be compared with the work allowed")',
        "return Variation()",
        BY_GIVING_UP + "phases_that_are_too_complex_are_not_taken_as_constant",
    ),
    Fault(
        "Phases are skipped against a function",
        LIFTING,
        "if question.compares_phases:",
        "if False:",
        BY_GIVING_UP + "phases_that_are_too_complex_are_not_taken_as_constant",
    ),
    Fault(
        "Any phase of a measured circuit counts as global",
        LIFTING,
        "kept=lifted.outcomes",
        "kept={*lifted.outcomes, *lifted.inputs}",
        BY_PHASES + "corrections_of_several_gates_are_proved_up_to_a_sign_on_each_outcome",
    ),
    Fault(
        "An output is compared on one outcome only",
        LIFTING,
        "    if any(lifted.outputs[qubit] not in known",
        "    known = defaultdict(int, known)\n    if any(False",
        BY_GIVING_UP + "an_output_that_depends_on_an_outcome_is_not_proved",
    ),
    Fault(
        "Lifting's rounding is left out of the tolerance",
        LIFTING,
        "    return error\n",
        "    return 0.0\n",
        BY_PHASES + "an_inexact_angle_is_in_the_tolerance_or_is_a_difference",
    ),
    Fault(
        "Running in step ignores what is left over",
        "verify/methods/in_step.py",
        "if not bound <= TOLERANCE:",
        "if False:",
        BY_GIVING_UP + "no_budget_proves_circuits_whose_last_gates_differ[in_step]",
    ),
    Fault(
        "Rotations that are left over count as cancelled",
        "verify/rotations/cancelling.py",
        "_cancel_in_front(ours, theirs, budget)):\n            return False",
        "_cancel_in_front(ours, theirs, budget)):\n            return True",
        BY_GIVING_UP + "no_budget_proves_circuits_whose_last_gates_differ[rotations]",
    ),
    Fault(
        "A hint of the optimiser may change a phase",
        "verify/rotations/circuits.py",
        " or any(eighths % 8 for _, eighths in difference)",
        "",
        "verify/test_rotations.py::test_no_hint_proves_circuits_that_differ",
    ),
    Fault(
        "Measured bits are skipped once the qubits agree",
        "verify/methods/reductions.py",
        "isinstance(finding, Witness) or not question.bits:",
        "True:",
        BY_DRIVER + "measured_bits_are_compared_however_long_the_circuits_are[2]",
    ),
    Fault(
        "Final measurements erase the phases of other qubits too",
        "verify/methods/reductions.py",
        "return finding if is_all_measured else None",
        "return finding",
        BY_GIVING_UP + "final_measurements_erase_only_the_phases_of_measured_qubits",
    ),
    Fault(
        "A stage of the optimiser is trusted",
        "verify/methods/stages.py",
        "if not isinstance(link, Equal):\n            return None",
        "if not isinstance(link, Equal):\n            continue",
        BY_DRIVER + "stages_are_not_trusted",
    ),
    Fault(
        "A sampled gate leaves an export proved",
        "verify/methods/gate_lists.py",
        'if part.strength == "samples":',
        "if False:",
        BY_GIVING_UP + "a_wide_gate_that_was_only_sampled_makes_an_export_only_sampled",
    ),
    Fault(
        "Only the first batch of all inputs is run",
        SIMULATION + "inputs.py",
        "for start in range(0, total, words):",
        "for start in range(1):",
        BY_GIVING_UP + "every_batch_of_inputs_is_run",
    ),
    Fault(
        "Drawn outcomes count as all outcomes",
        SIMULATION + "amplitudes.py",
        "if not tried.all_outcomes:",
        "if False:",
        BY_GIVING_UP + "some_inputs_or_some_outcomes_are_only_samples",
    ),
    Fault(
        "Inputs that were given up count as run",
        SIMULATION + "amplitudes.py",
        "is_all = is_all and tried.inputs == len(starts)",
        "pass",
        BY_GIVING_UP + "some_inputs_or_some_outcomes_are_only_samples",
    ),
    Fault(
        "A Hadamard keeps the sign of Y",
        "verify/rotations/product.py",
        "self._high_phase ^= self.x[qubit] & self.z[qubit]",
        "pass",
        "verify/test_rotations.py::test_h_and_cnot_act_directly_as_their_turns_do",
    ),
    Fault(
        "The tolerance is a thousand times too wide",
        "verify/verdict.py",
        "TOLERANCE = 1e-6",
        "TOLERANCE = 1e-3",
        BY_COMMAND + "[a small rotation-]",
    ),
    Fault(
        "Matching by label ignores the circuit's ancillas",
        "verify/ports/lines.py",
        "if circuit.wires[qubit].garbage}",
        "if qubit not in moves.values()}",
        "verify/test_labels.py::test_ancillas_must_still_end_at_0_and_labels_need_partners",
    ),
]


def run_tests(folder, tests):
    """Return pytest's exit status. Bytecode is not written, or a fault could outlive its file."""
    command = [sys.executable, "-B", "-m", "pytest", "-x", "-q", "-p", "no:cacheprovider"]
    paths = [f"tests/{test}" for test in dict.fromkeys(tests)]
    environment = os.environ | {"PYTHONPATH": str(folder)}
    run = subprocess.run(
        [*command, *paths], cwd=folder, env=environment, capture_output=True, check=False
    )
    return run.returncode, run.stdout.decode()


def planted(fault, text):
    if text.count(fault.right) != 1:
        raise ValueError(f"{fault.file} no longer has the one place for: {fault.description}")
    return text.replace(fault.right, fault.wrong)


def is_caught(fault, folder):
    path = folder / "netgen" / fault.file
    text = path.read_text(encoding="utf-8")
    path.write_text(planted(fault, text), encoding="utf-8")
    try:
        status, output = run_tests(folder, [fault.test])
    finally:
        path.write_text(text, encoding="utf-8")
    # A fault that merely breaks the code would prove nothing about the tests.
    return status == TESTS_FAILED and not any(
        name in output for name in ("NameError", "SyntaxError")
    )


def main():
    word = " ".join(sys.argv[1:])
    faults = [fault for fault in FAULTS if word in fault.description]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for each in COPIED:
            (shutil.copytree if (ROOT / each).is_dir() else shutil.copy)(ROOT / each, folder / each)
        status, output = run_tests(folder, [fault.test for fault in faults])
        if status:
            sys.exit(f"The tests fail without any fault:\n{output}")
        missed = 0
        for fault in faults:
            caught = is_caught(fault, folder)
            missed += not caught
            print(
                f"{'caught' if caught else 'MISSED'}  {fault.description}: {fault.test}", flush=True
            )
    print(f"{len(faults) - missed} of {len(faults)} faults were caught.")
    sys.exit(1 if missed else 0)


if __name__ == "__main__":
    main()
