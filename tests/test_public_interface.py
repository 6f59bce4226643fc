"""What users may rely on is listed in public_interface.txt. Lines are added to it on purpose, and never changed."""

import dataclasses
import inspect
import re
from functools import cached_property
from pathlib import Path

import pytest
import typer

import flightrec
import flightrec.testing
from flightrec.cli.main import app
from flightrec.scenario.errors import Fault
from flightrec.scenario.schema import PLAN, SCHEMAS
from flightrec.scenario.settings import Costs, Settings


def call_form(function):
    signature = inspect.signature(function)
    public = [p.replace(annotation=p.empty) for p in signature.parameters.values() if not p.name.startswith("_")]
    return str(inspect.Signature([p for p in public if p.name != "self"]))


def describe(name, thing):
    if not callable(thing):
        yield from (f"{name}: {item}" for item in thing)
        return
    yield name + call_form(thing)
    if inspect.isclass(thing):
        ours = [base for base in thing.__mro__ if base.__module__.startswith("flightrec")]
        for member in sorted({member for base in ours for member in (*vars(base), *inspect.get_annotations(base))}):
            if not member.startswith("_"):
                value = getattr(thing, member, None)
                is_method = inspect.isfunction(value) or inspect.ismethod(value)
                yield f"{name}.{member}{call_form(value) if is_method else ''}"


def commands(line="flightrec", command=None):
    command = command or typer.main.get_command(app)
    yield line, command
    for name, inner in getattr(command, "commands", {}).items():
        yield from commands(f"{line} {name}", inner)


def interface():
    for module in (flightrec, flightrec.testing):
        for name in module.__all__:
            yield from describe(f"{module.__name__}.{name}", getattr(module, name))
    for handed_out in (Fault, Settings, Costs):
        yield from describe(handed_out.__name__, handed_out)
    for name, schema in (SCHEMAS | {"plan": PLAN}).items():
        yield from (f"table {name}: {field.name} {field.type}" for field in schema)
    for line, command in commands():
        arguments = [p.metavar or p.name.upper() for p in command.params if p.param_type_name == "argument"]
        yield " ".join(["$", line, *arguments])
        for option in (p for p in command.params if p.param_type_name == "option"):
            default = " (required)" if option.required else "" if option.default is None else f" = {option.default}"
            yield f"$ {line} {'/'.join(option.opts + option.secondary_opts)}{default}"


def test_the_interface_is_the_listed_one():
    assert list(interface()) == Path(__file__).with_name("public_interface.txt").read_text().splitlines()


def test_no_other_name_looks_public():
    assert sorted(flightrec._HOMES) == dir(flightrec) == flightrec.__all__
    assert [name for name in dir(flightrec.testing) if not name.startswith("_")] == flightrec.testing.__all__


def test_whatever_solves_takes_the_same_limits():
    limits = {"time_limit": 60, "gap": 1e-4, "threads": None}
    functions = [getattr(flightrec, name) for name in flightrec.__all__]
    options = [inspect.signature(f).parameters.values() for f in functions if inspect.isfunction(f)]
    options += [command.params for _, command in commands()]
    found = [{option.name: option.default for option in each if option.name in limits} for each in options]
    assert [each for each in found if each.keys() - {"threads"}] == [limits] * 12


@pytest.mark.parametrize(
    "call",
    [
        lambda path: flightrec.check(path, []),
        lambda path: flightrec.check_routes(path, []),
        lambda path: flightrec.replan(path, [], start="09:00"),
        lambda path: flightrec.what_if(path, close="hubs"),
        lambda path: flightrec.write_scenario(path, "out"),
        lambda path: flightrec.testing.assert_valid_route(path, {}),
        lambda path: flightrec.explain(path, [], "F1"),
        lambda path: flightrec.recover(path),
    ],
)
def test_a_path_in_place_of_a_scenario_is_told_what_to_call(call):
    with pytest.raises(TypeError, match=r"not str; flightrec\.read_scenario"):
        call("folder")


def documented_things():
    """Each public function and class, and each public method and property of those classes."""
    names = [(module, name) for module in (flightrec, flightrec.testing) for name in module.__all__]
    things = [getattr(module, name) for module, name in names]
    for thing in filter(callable, [*things, Fault, Settings, Costs]):
        yield pytest.param(thing, id=thing.__name__)
        ours = [base for base in getattr(thing, "__mro__", ()) if base.__module__.startswith("flightrec")]
        for name in sorted({name for base in ours for name in vars(base) if not name.startswith("_")}):
            member = getattr(thing, name)
            if inspect.isfunction(member) or inspect.ismethod(member) or isinstance(member, property | cached_property):
                yield pytest.param(member, id=f"{thing.__name__}.{name}")


def sections(thing):
    """The indented text under each heading of a docstring."""
    return dict(re.findall(r"^(\w+):\n((?: {4}.*\n)+)", inspect.cleandoc(thing.__doc__) + "\n", re.MULTILINE))


def entries(section):
    return re.findall(r"^ {4}(\S+): \S", section, re.MULTILINE)


def parameter_names(thing):
    stars = {inspect.Parameter.VAR_POSITIONAL: "*", inspect.Parameter.VAR_KEYWORD: "**"}
    parameters = inspect.signature(thing).parameters.values()
    return [stars.get(p.kind, "") + p.name for p in parameters if p.name != "self" and not p.name.startswith("_")]


@pytest.mark.parametrize("thing", list(documented_things()))
def test_a_docstring_gives_the_arguments_and_the_result(thing):
    assert thing.__doc__
    found = sections(thing)
    assert found.keys() <= {"Args", "Attributes", "Returns", "Raises"}
    if dataclasses.is_dataclass(thing):  # its fields are its constructor's arguments too
        public = [field.name for field in dataclasses.fields(thing) if not field.name.startswith("_")]
        assert entries(found.get("Attributes", "")) == public
    elif callable(thing):
        assert entries(found.get("Args", "")) == parameter_names(thing)
        returns = not inspect.isclass(thing) and inspect.signature(thing).return_annotation is not None
        assert ("Returns" in found) == returns
