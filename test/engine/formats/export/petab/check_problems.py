"""Validates PEtab problems with the petab package, and simulates those of version 1 in libRoadRunner.

Usage: check_problems.py YAML...
Prints, for each, {"errors": [...], "simulations": [...], "noise": [...]}, with one number for each measurement.
"""
import functools
import json
import logging
import math
import sys
import warnings

import libsbml
import pandas
import petab.v1
import roadrunner
import sympy
from petab.v1.math import sympify_petab
from petab.versions import get_major_version

STEADY_TIME = 1e7


class Errors(logging.Handler):
    def __init__(self):
        super().__init__(logging.ERROR)
        self.messages = []

    def emit(self, record):
        self.messages.append(record.getMessage())


def value_of(cell, parameters):
    return parameters[cell] if cell in parameters else float(cell)


def settings_of(problem, condition, parameters):
    cells = problem.condition_df.loc[condition].drop("conditionName", errors="ignore").dropna()
    return {target: value_of(cell, parameters) for target, cell in cells.items()}


def started(problem, values):
    """A simulator of the model with these values in place of its own and of their initial assignments."""
    document = problem.model.sbml_document.clone()
    model = document.getModel()
    for name, value in values.items():
        if model.getElementBySId(name) is not None:
            model.removeInitialAssignment(name)
            assignment = model.createInitialAssignment()
            assignment.setSymbol(name)
            assignment.setMath(libsbml.parseL3Formula(repr(float(value))))
    simulator = roadrunner.RoadRunner(libsbml.writeSBMLToString(document))
    simulator.integrator.relative_tolerance, simulator.integrator.absolute_tolerance = 1e-10, 1e-14
    simulator.integrator.maximum_num_steps = 1_000_000
    return simulator


def selection(model, name):
    species = model.getSpecies(name)
    return f"[{name}]" if species is not None and not species.getHasOnlySubstanceUnits() else name


@functools.cache
def compiled(text):
    formula = sympify_petab(text)
    symbols = sorted(formula.free_symbols, key=str)
    return [symbol.name for symbol in symbols], sympy.lambdify(symbols, formula, "math", dummify=True)


def simulate_condition(problem, rest, condition, rows, parameters):
    model = problem.model.sbml_model
    settings = settings_of(problem, condition, parameters)
    steady = {}
    if rest:
        resting = started(problem, parameters | settings_of(problem, rest, parameters))
        resting.simulate(0, STEADY_TIME, 2)
        states = [s.getId() for s in model.getListOfSpecies() if model.getAssignmentRuleByVariable(s.getId()) is None]
        states += [rule.getVariable() for rule in model.getListOfRules() if rule.isRate()]
        steady = {name: resting[selection(model, name)] for name in states}
    simulator, now = started(problem, parameters | steady | settings), 0
    for index, row in rows.sort_values("time").iterrows():
        time = min(row["time"], STEADY_TIME)
        if time > now:
            simulator.simulate(now, time, 2)
            now = time
        values = {n: v for n, v in (parameters | settings).items() if model.getElementBySId(n) is None} | {"time": now}
        for kind in ("observable", "noise"):
            overrides = petab.v1.split_parameter_replacement_list(row.get(f"{kind}Parameters"))
            for number, cell in enumerate(overrides, 1):
                values[f"{kind}Parameter{number}_{row['observableId']}"] = value_of(cell, parameters)

        def evaluate(column):
            names, function = compiled(problem.observable_df.loc[row["observableId"], column])
            return float(function(*[values[n] if n in values else simulator[selection(model, n)] for n in names]))

        values[row["observableId"]] = evaluate("observableFormula")
        yield index, (values[row["observableId"]], evaluate("noiseFormula"))


def simulate(problem):
    parameters = problem.parameter_df["nominalValue"].astype(float).to_dict()
    table = problem.measurement_df
    rests = table.get("preequilibrationConditionId", pandas.Series("", table.index)).fillna("")
    found = {}
    for (rest, condition), rows in table.groupby([rests, "simulationConditionId"]):
        found.update(simulate_condition(problem, rest, condition, rows, parameters))
    return [[value if math.isfinite(value) else None for value in found[index]] for index in table.index]


def check(path):
    if get_major_version(path) == 2:
        from petab.v2.lint import ValidationIssueSeverity, lint_problem

        return {"errors": [str(issue) for issue in lint_problem(path) if issue.level >= ValidationIssueSeverity.ERROR]}
    errors = Errors()
    logging.getLogger("petab").addHandler(errors)
    petab.v1.yaml.validate(path)
    problem = petab.v1.Problem.from_yaml(path)
    if petab.v1.lint_problem(problem):
        errors.messages.append("the problem is not valid")
    rows = simulate(problem)
    return {"errors": errors.messages[:], "simulations": [row[0] for row in rows], "noise": [row[1] for row in rows]}


warnings.simplefilter("ignore")
print(json.dumps([check(path) for path in sys.argv[1:]]))
