"""Usage: simulate.py TIMES FILE... Runs exported files as a modeller would, and prints their outputs as JSON."""

import json
import re
import runpy
import sys

import libsbml
import roadrunner


def run_sbml(path, times):
    document = libsbml.readSBMLFromFile(path)
    document.checkConsistency()
    findings = [document.getError(index) for index in range(document.getNumErrors())]
    errors = [finding.getMessage() for finding in findings if finding.getSeverity() >= libsbml.LIBSBML_SEV_ERROR]
    outputs = re.findall(r'<output id="(\w+)"', document.getModel().getAnnotationString())
    runner = roadrunner.RoadRunner(path)
    runner.integrator.relative_tolerance = 1e-10
    table = runner.simulate(times=times, selections=outputs)
    return {"errors": errors, "outputs": [list(column) for column in zip(*table.tolist())]}


def run_python(path, times):
    module = runpy.run_path(path)
    choices = [{"experiment": name} for name in module.get("EXPERIMENTS", [])] or [{}]
    tables = [module["simulate"](times, rtol=1e-10, **choice) for choice in choices]
    return {"errors": [], "outputs": [column.tolist() for table in tables for column in table.values()]}


times = json.loads(sys.argv[1])
print(json.dumps([(run_sbml if path.endswith(".xml") else run_python)(path, times) for path in sys.argv[2:]]))
