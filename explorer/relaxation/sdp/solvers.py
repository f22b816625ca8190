from importlib import import_module

installed_solvers = import_module("explorer.relaxation.solvers.registry").installed_solvers
