"""HiGHS on the best models that we know for a limit on the team. Only its solves are timed, not what builds them."""

import time
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.spatial.distance import cdist
from solvers import Outcome
from towns import Case, Floats

Bools = NDArray[np.bool_]


def solve(cost: Floats, rows: sparse.sparray, least: Floats, upper: Floats, whole: int, limit: float) -> tuple[Outcome, Floats]:
    """Minimise under rows >= least. The first so many columns are whole."""
    import highspy

    solver, matrix = highspy.Highs(), sparse.csr_array(rows)  # type: ignore[no-untyped-call]
    for option, value in ("output_flag", False), ("threads", 1), ("mip_rel_gap", 0.0), ("time_limit", max(limit, 0.001)):
        solver.setOptionValue(option, value)
    solver.setOptionValue("mip_abs_gap", 0.999)  # every objective here is whole
    solver.addVars(len(cost), np.zeros(len(cost)), upper)
    solver.changeColsCost(len(cost), np.arange(len(cost)), cost)
    solver.changeColsIntegrality(whole, np.arange(whole), np.ones(whole, np.uint8))
    solver.addRows(len(least), least, np.full(len(least), np.inf), matrix.nnz, matrix.indptr, matrix.indices, matrix.data)
    start = time.perf_counter()
    solver.run()
    seconds, info, status = time.perf_counter() - start, solver.getInfo(), solver.getModelStatus()
    found = info.objective_function_value if info.objective_function_value < highspy.kHighsInf else None
    proved = status in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible)
    return Outcome(found, info.mip_dual_bound, proved, seconds), np.array(solver.getSolution().col_value[:whole])


def grouped(reach: Bools, *keys: Floats) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Return one task of each group that has the same sites and keys, and each task's group."""
    _, first, group = np.unique(np.column_stack([np.packbits(reach, axis=1), *keys]), axis=0, return_index=True, return_inverse=True)
    return first, group.ravel()


def serve(case: Case, reach: Bools, need: Floats, worth: Floats | None, limit: float, linked: bool) -> tuple[Outcome, Floats]:
    """Choose sites for groups of tasks. With worths, minimise what is undone; without, find any team that does all."""
    count, sites = reach.shape
    task, site = np.nonzero(reach)
    pairs = np.arange(len(task) if case.room else 0)
    width, undone = sites + len(pairs) + count, sites + len(pairs) + np.arange(count)

    def block(height: int, *terms: tuple[object, object, object]) -> sparse.sparray:
        entries = [np.broadcast_arrays(*map(np.asarray, term)) for term in terms]
        row, column, value = (np.concatenate([entry[k] for entry in entries]) for k in range(3))
        return sparse.coo_array((value.astype(float), (row, column)), shape=(height, width))

    all_sites, tasks = np.arange(sites), np.arange(count)
    supply = (task, sites + pairs, 1) if case.room else (task, site, need[task])
    rows = [block(count, supply, (tasks, undone, 1)), block(1, (0, all_sites, -1))]
    if case.room:
        rows.append(block(sites, (all_sites, all_sites, case.capacity), (site, sites + pairs, -1)))
        rows.append(block(len(pairs), (pairs, site, need[task]), (pairs, sites + pairs, -1)) if linked else block(count, (task, site, need[task]), (tasks, undone, 1)))
    least = np.concatenate([need, [-case.team], np.zeros(sum(r.shape[0] for r in rows[2:]))])
    if case.room and not linked:
        least[-count:] = need
    cost, upper = np.zeros(width), np.concatenate([np.ones(sites), need[task[pairs]], need * (worth is not None)])
    if worth is not None:
        cost[undone] = worth
    return solve(cost, sparse.vstack(rows), least, upper, sites, limit)


def most_cover(case: Case, limit: float, linked: bool) -> Outcome:
    """Tasks with the same sites are one row, if capacities do not tell them apart."""
    places, weights, sites = case.draw()
    reach = cdist(places, sites) <= case.radius * (1 + 1e-9)
    first, group = grouped(reach, weights) if case.room else grouped(reach)
    if case.room:
        return serve(case, reach[first], np.bincount(group).astype(float), weights[first], limit, linked)[0]
    return serve(case, reach[first], np.ones(len(first)), np.bincount(group, weights).astype(float), limit, linked)[0]


def least_radius(case: Case, limit: float, linked: bool) -> Outcome:
    """Bisect on the distances. Without capacities, a task gets its row only once a team has left it far."""
    places, _, sites = case.draw()
    distance = cdist(places, sites)
    active = np.arange(case.tasks if case.room else 1)
    low, high, seconds = distance.min(axis=1).max(), np.inf, 0.0
    while low < high and seconds < limit:
        radii = np.unique(distance[active])
        radii = np.append(low, radii[(radii > low) & (radii < high)])
        radius = radii[(len(radii) - 1) // 2]
        reach = distance[active] <= radius
        first, group = grouped(reach)
        need = np.bincount(group).astype(float) if case.room else np.ones(len(first))
        outcome, chosen = serve(case, reach[first], need, None, limit - seconds, linked)
        seconds += outcome.seconds
        if outcome.team is None:
            low = min(radii[radii > radius], default=high) if outcome.proved else low
        elif case.room:
            high = radius
        else:
            nearest = distance[:, chosen > 0.5]
            far, member = nearest.min(axis=1), nearest.argmin(axis=1)
            high = min(high, far.max())
            active = np.union1d(active, farthest(places, far, member, sites[chosen > 0.5], radius))
    return Outcome(None if high == np.inf else high, low, low >= high, seconds)


def farthest(places: Floats, far: Floats, member: NDArray[np.intp], team: Floats, radius: float) -> NDArray[np.intp]:
    """Return the farthest task beyond the radius in each quadrant around each member."""
    quadrant = 4 * member + (places > team[member]) @ np.array([1, 2])
    order = np.argsort(-far)
    order = order[far[order] > radius]
    picked: NDArray[np.intp] = order[np.unique(quadrant[order], return_index=True)[1]]
    return picked


def best_of_highs(case: Case, limit: float) -> Outcome:
    """With capacities, the faster of the models with a row for each pair and with a row for each task."""
    model = most_cover if case.radius else least_radius
    forms: Sequence[bool] = (False, True) if case.room else (False,)
    outcomes: list[Outcome] = []
    for linked in forms:
        outcomes.append(model(case, min([limit, *(o.seconds for o in outcomes if o.proved)]), linked))
    return min(outcomes, key=lambda o: (not o.proved, o.seconds))
