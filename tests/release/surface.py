"""Describe what users can rely on: names, import paths, arguments, notebook parameters and flags.

To record a release, run this file in a checkout of it and keep the output beside it as ``COMMIT.json``.
"""

import ast
import dataclasses
import inspect
import json
from functools import cached_property
from importlib import import_module
from pathlib import Path

#: Every public name of these is promised. Of other modules, only what the notebooks use is.
WHOLE = ("hetsync_lib", "hetsync_lib.api", "hetsync_lib.figures")
DEFINED_IN = ("hetsync_lib.report", "hetsync_lib.paper.parameters", "hetsync_lib.explorers")
#: Classes that the notebooks never name, but whose members they read.
RETURNED = ("paper.cases:Example", "paper.evidence:Comparison", "paper.evidence:Tally", "paper.ledger:Claim")


def arguments(function):
    """Spell a signature as words: ``*`` marks an argument that is keyword-only, ``=`` an optional one."""
    marks = {"KEYWORD_ONLY": "*", "VAR_POSITIONAL": "...", "VAR_KEYWORD": "**"}
    words = []
    for name, argument in inspect.signature(function).parameters.items():
        optional = "" if argument.default is argument.empty else "="
        words.append(marks.get(argument.kind.name, "") + name + optional)
    return " ".join(words)


def members(kind):
    """Return a class's public methods with their arguments, and its attributes with ``None``."""
    found = {}
    if dataclasses.is_dataclass(kind):
        found = dict.fromkeys(field.name for field in dataclasses.fields(kind))
    for base in kind.__mro__:
        if not base.__module__.startswith("hetsync_lib"):
            continue
        found |= dict.fromkeys(_assigned_to_self(base))
        for name, member in vars(base).items():
            plain = isinstance(member, property | cached_property) or not callable(getattr(kind, name, None))
            found.setdefault(name, None if plain else arguments(getattr(kind, name)))
    return {name: found[name] for name in sorted(found) if not name.startswith("_")}


def describe(thing):
    """Return the arguments of a function, the arguments and members of a class, or nothing for a constant."""
    if inspect.isclass(thing) and not issubclass(thing, Exception):
        return {"arguments": arguments(thing), "members": members(thing)}
    if callable(thing) and not inspect.isclass(thing):
        return {"arguments": arguments(thing)}
    return {}


def resolve(path):
    module, name = path.split(":")
    return getattr(import_module(module), name)


def notebook_parameters(root):
    from hetsync_lib.cli.parameters import declared_parameters

    return {path.name: list(declared_parameters(path)) for path in sorted(root.glob("notebooks/*.ipynb"))}


def flags():
    from hetsync_lib.cli import main

    commands = {"": main, **main.commands}
    return {name: [flag for p in command.params for flag in p.opts] for name, command in commands.items()}


def _assigned_to_self(kind):
    for node in ast.walk(ast.parse(inspect.getsource(kind))):
        stored = isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store)
        if stored and getattr(node.value, "id", "") == "self":
            yield node.attr


def _used_by_notebooks(root):
    for path in root.glob("[bn]*/*.ipynb"):
        cells = json.loads(path.read_bytes())["cells"]
        code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
        nodes, modules = list(ast.walk(ast.parse(code))), {}
        for node in nodes:
            if isinstance(node, ast.ImportFrom) and node.module.startswith("hetsync_lib"):
                for alias in node.names:
                    try:
                        modules[alias.name] = import_module(f"{node.module}.{alias.name}").__name__
                    except ModuleNotFoundError:
                        yield f"{node.module}:{alias.name}"
        for node in nodes:
            if isinstance(node, ast.Attribute) and getattr(node.value, "id", "") in modules:
                yield f"{modules[node.value.id]}:{node.attr}"


def record(root):
    paths = {"hetsync_lib:explore", "hetsync_lib:figures", *(f"hetsync_lib.{path}" for path in RETURNED)}
    paths.update(_used_by_notebooks(root))
    paths.update(f"{module}:{name}" for module in WHOLE for name in import_module(module).__all__)
    paths.update(f"hetsync_lib.readers:{name}" for name in import_module("hetsync_lib.readers").__all__)
    for module in DEFINED_IN:
        for name, thing in vars(import_module(module)).items():
            if not name.startswith("_") and getattr(thing, "__module__", "") == module:
                paths.add(f"{module}:{name}")
    homes = {}
    for path in sorted(paths):
        thing, name = resolve(path), path.split(":")[1]
        home = f"{thing.__module__}:{name}" if callable(thing) else path
        entry = homes.setdefault(home, {"paths": [home], **describe(thing)})
        if path != home:
            entry["paths"].append(path)
    return {"names": list(homes.values()), "notebooks": notebook_parameters(root), "flags": flags()}


if __name__ == "__main__":
    print(json.dumps(record(Path.cwd()), indent=1, ensure_ascii=False))
