"""One timed solve of an MPS file by SCIP, HiGHS or CP-SAT, on one thread.

Each runs in a process of its own, since highspy and OR-Tools each bring a HiGHS library.
"""

import json
import sys
import time
from collections.abc import Callable
from typing import NamedTuple

GAP = 1e-4


class Job(NamedTuple):
    solver: str
    file: str
    seconds: float
    seed: int = 0
    strengthen: bool = False  # In place, which only SCIP allows.


class Answer(NamedTuple):
    solved: bool
    seconds: float  # CPU time, without reading the file.
    dual_bound: float
    values: dict[str, float]  # Empty without a solution.


def by_scip(job: Job) -> Answer:
    from pyscipopt import Model

    from cats_core.scip import strengthen

    def read() -> Model:
        model = Model()
        model.hideOutput()
        model.readProblem(job.file)
        model.setParams({"limits/gap": GAP, "randomization/randomseedshift": job.seed})
        model.setParams({"timing/statistictiming": False, "limits/time": job.seconds})
        return model

    if job.strengthen:
        strengthen(read())  # Loads the compiled kernels.
    model, start = read(), time.process_time()
    if job.strengthen:
        strengthen(model)
    model.optimize()
    seconds = time.process_time() - start
    values = {x.name: model.getVal(x) for x in model.getVars()} if model.getNSols() else {}
    return Answer(model.getStatus() != "timelimit", seconds, model.getDualbound(), values)


def by_highs(job: Job) -> Answer:
    import highspy

    highs = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": GAP, "random_seed": job.seed}
    for name, value in (options | {"time_limit": float(job.seconds)}).items():
        highs.setOptionValue(name, value)
    highs.readModel(job.file)
    start = time.process_time()
    highs.run()
    seconds, solution = time.process_time() - start, highs.getSolution()
    values = zip(highs.getLp().col_names_, solution.col_value, strict=True)
    solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    bound = highs.getInfo().mip_dual_bound
    return Answer(solved, seconds, bound, dict(values) if solution.value_valid else {})


def by_cp_sat(job: Job) -> Answer:
    from ortools.linear_solver.python import model_builder

    model, solver = model_builder.Model(), model_builder.Solver("sat")
    model.import_from_mps_file(job.file)
    solver.set_time_limit_in_seconds(job.seconds)
    solver.set_solver_specific_parameters(
        f"num_workers: 1 relative_gap_limit: {GAP} random_seed: {job.seed + 1}"  # Its default is 1.
    )
    start = time.process_time()
    status = solver.solve(model)
    seconds = time.process_time() - start
    if status.name not in ("OPTIMAL", "FEASIBLE"):
        return Answer(False, seconds, float("nan"), {})
    values = {x.name: float(solver.value(x)) for x in model.get_variables()}
    return Answer(status.name == "OPTIMAL", seconds, float(solver.best_objective_bound), values)


SOLVERS: dict[str, Callable[[Job], Answer]] = {
    "SCIP": by_scip,
    "HiGHS": by_highs,
    "CP-SAT": by_cp_sat,
}

if __name__ == "__main__":
    given = Job(*json.loads(sys.argv[1]))
    print(json.dumps(SOLVERS[given.solver](given)))
