"""SCIP, HiGHS and GLPK behind one signature.

They are called directly, since CVXPY's own calls leave the copying of a model off the clock,
and blur a time-out, Ctrl-C and a failure into one error.
"""

import math
import pickle
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import highspy
import numpy as np
import pyscipopt
from scipy import sparse

from taktbook.core.deadline import Deadline
from taktbook.core.errors import RunError
from taktbook.core.matrix_model import MatrixModel

_LEAN_NODES = 10_000
_GLPK_GRACE = 0.15  # seconds past its limit, after which GLPK is stopped from outside


@dataclass(frozen=True)
class Search:
    """How to search, as far as the solver can be told: see `solve_milp`."""

    gap: float
    seed: int
    lean: bool


@dataclass(frozen=True)
class Reply:
    """The best point, and a lower bound that includes the objective's constant."""

    point: np.ndarray | None = None
    bound: float = -math.inf
    infeasible: bool = False


def scip(model: MatrixModel, deadline: Deadline, search: Search) -> Reply:
    solver = pyscipopt.Model()
    solver.hideOutput()
    columns = []
    for cost, lower, upper, integer in zip(
        model.cost, model.lower, model.upper, model.integer, strict=True
    ):
        if deadline.expired:
            return Reply()
        kind = ("B" if (lower, upper) == (0, 1) else "I") if integer else "C"
        columns.append(solver.addVar(vtype=kind, lb=lower, ub=upper, obj=cost))
    solver.addObjoffset(model.constant)
    terms = [pyscipopt.scip.Term(column) for column in columns]
    starts, places, values = model.rows.indptr, model.rows.indices, model.rows.data
    for row, rhs in enumerate(model.rhs):
        if deadline.expired:
            return Reply()
        span = slice(starts[row], starts[row + 1])
        entries = zip(places[span].tolist(), values[span].tolist(), strict=True)
        total = pyscipopt.Expr({terms[place]: value for place, value in entries})
        solver.addCons(pyscipopt.ExprCons(total, rhs if row < model.equalities else None, rhs))
    if not search.lean:
        return _optimise(solver, columns, deadline, search)
    _branch_plainly(solver)
    first = _optimise(solver, columns, deadline.share(0.5), search)
    if solver.getStatus() not in ("nodelimit", "timelimit") or deadline.expired:
        return first
    solver.freeTransform()  # keeps the points found so far
    solver.resetParams()
    second = _optimise(solver, columns, deadline, search)
    point = first.point if second.point is None else second.point
    return Reply(point, max(first.bound, second.bound), second.infeasible)


def _optimise(
    solver: pyscipopt.Model, columns: list[pyscipopt.Variable], deadline: Deadline, search: Search
) -> Reply:
    solver.setParam("limits/time", min(deadline.remaining, solver.infinity()))
    solver.setParam("limits/gap", search.gap)
    solver.setParam("lp/threads", 1)
    solver.setParam("randomization/randomseedshift", search.seed)
    solver.optimizeNogil()
    if solver.getStatus() == "userinterrupt":
        raise KeyboardInterrupt
    if solver.getStatus() == "infeasible":
        return Reply(infeasible=True)
    best = solver.getBestSol() if solver.getNSols() else None
    point = None if best is None else np.array([best[column] for column in columns])
    bound = solver.getDualbound()
    return Reply(point, -math.inf if solver.isInfinity(abs(bound)) else bound)


def _branch_plainly(solver: pyscipopt.Model) -> None:
    solver.setParam("limits/nodes", _LEAN_NODES)
    solver.setSeparating(pyscipopt.SCIP_PARAMSETTING.OFF)
    solver.setHeuristics(pyscipopt.SCIP_PARAMSETTING.FAST)
    solver.setParam("presolving/maxrestarts", 0)
    # A variable that presolving has substituted away cannot be branched on.
    solver.setParam("presolving/donotaggr", True)
    solver.setParam("presolving/donotmultaggr", True)
    for variable in solver.getVars():
        if variable.vtype() == "BINARY":
            solver.chgVarBranchPriority(variable, 1)


def load_highs(model: MatrixModel) -> highspy.Highs:
    """A silent HiGHS that holds `model`."""
    solver = highspy.Highs()
    solver.silent()
    at_least = np.where(np.arange(len(model.rhs)) < model.equalities, model.rhs, -np.inf)
    rows = model.rows
    status = solver.passModel(
        *rows.shape[::-1],
        rows.nnz,
        int(highspy.MatrixFormat.kRowwise),
        int(highspy.ObjSense.kMinimize),
        model.constant,
        *(model.cost, model.lower, model.upper, at_least, model.rhs),
        *(rows.indptr.astype(np.int32), rows.indices.astype(np.int32), rows.data),
        model.integer.astype(np.int32),
    )
    if status == highspy.HighsStatus.kError:
        raise RunError("HiGHS refuses the model: its numbers are too large.")
    return solver


def highs(model: MatrixModel, deadline: Deadline, search: Search) -> Reply:
    solver = load_highs(model)
    options = {
        "threads": 1,
        "random_seed": search.seed,
        "mip_rel_gap": search.gap,
        "mip_abs_gap": 1e-9,
    }
    for name, value in (options | {"time_limit": deadline.remaining}).items():
        solver.setOptionValue(name, value)
    solver.HandleUserInterrupt = True
    # A thread of its own leaves this one free for Ctrl-C, and has its own count of HiGHS threads.
    with ThreadPoolExecutor(1) as thread:
        try:
            thread.submit(solver.run).result()
        finally:
            solver.cancelSolve()
    status, info = solver.getModelStatus(), solver.getInfo()
    if status == highspy.HighsModelStatus.kInfeasible:
        return Reply(infeasible=True)
    found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    point = np.array(solver.getSolution().col_value) if found else None
    optimal = status == highspy.HighsModelStatus.kOptimal
    if model.integer.any() and (optimal or status == highspy.HighsModelStatus.kTimeLimit):
        return Reply(point, info.mip_dual_bound)
    return Reply(point, info.objective_function_value if optimal else -math.inf)


def glpk(model: MatrixModel, deadline: Deadline, search: Search) -> Reply:
    """CVXOPT passes on no seed and no bound, so only a search to the end proves anything."""
    size, split = len(model.cost), model.equalities
    identity = sparse.eye_array(size, format="csr")
    # The bounds become rows; the empty row is there because CVXOPT insists on one inequality.
    rows = sparse.vstack([model.rows[split:], identity, -identity, sparse.csr_array((1, size))])
    rhs = np.concatenate([model.rhs[split:], model.upper, -model.lower, [0]])
    blocks = [
        _triplets(rows.tocsr()[np.isfinite(rhs)], rhs[np.isfinite(rhs)]),
        _triplets(model.rows[:split], model.rhs[:split]),
    ]
    integer, seconds = np.flatnonzero(model.integer).tolist(), deadline.remaining
    try:
        process = subprocess.run(
            [sys.executable, "-P", str(Path(__file__).with_name("glpk_process.py"))],
            input=pickle.dumps((model.cost.tolist(), blocks, integer, time.time() + seconds)),
            capture_output=True,
            timeout=seconds + _GLPK_GRACE if seconds < 1e6 else None,
        )
    except subprocess.TimeoutExpired:
        return Reply()
    if process.returncode:
        raise RunError(f"GLPK failed: {process.stderr.decode(errors='replace').strip()[-200:]}")
    status, values = pickle.loads(process.stdout)
    if status not in ("optimal", "feasible"):
        infeasible = status in ("infeasible problem", "LP relaxation is primal infeasible")
        return Reply(infeasible=infeasible)
    point = np.array(values)
    return Reply(point, model.cost @ point + model.constant if status == "optimal" else -math.inf)


def _triplets(rows: sparse.csr_array, rhs: np.ndarray) -> tuple[list[float], ...]:
    entries = rows.tocoo()
    return entries.data.tolist(), entries.row.tolist(), entries.col.tolist(), rhs.tolist()
