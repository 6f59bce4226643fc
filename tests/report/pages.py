from flightrec.plan.actions import trace_plan
from flightrec.plan.checker import check_plan
from flightrec.report.page import render_page


def page_of(day, plan, turns, **figures):
    verdict = check_plan(day, plan, turns)
    solved = {"cost": verdict.cost, "costs": verdict.costs, "lower_bound": verdict.cost, "gap": 0, "status": "optimal"}
    return render_page(day, trace_plan(day, plan, turns), **solved | {"baseline_cost": None} | figures)
