"""Names, signatures and flags."""

import inspect
import json
import typing
from functools import cached_property, partial
from pathlib import Path

import typer

import ldpcgen
from ldpcgen import Hardware, design, rtl, sim
from ldpcgen.cli import app, execute, main

from .samples import released

# Objects with no public name, each by the way that leads to it.
REACHED = """built_in_codes compare compare.rows estimate_floor.endings export lower_floor
    place_and_route recommend reproduce reproduce.distances run run.saving survey synthesize verify
    Design.stages Design.stages.check Design.stages.variable Design.stages.variable.quantizers
    Design.stages.variable.trees"""
PLUMBING = """another ports description connect gather scatter unsatisfied received netlist role
    spec layout elaborate module_name memory_attributes src_loc llr_quantizer model_config
    model_copy model_post_init require_information require_quantized"""
# Members that serve the flow itself. As a constructor's parameters they still count.
MAY_CHANGE = {
    ldpcgen.Code: "blocks blocks_at graph standing_blocks",
    ldpcgen.Design: """amplitudes blocks channel channel_levels channel_model kind quality rules
        tables ties""",
    ldpcgen.Family: """arithmetic code has_rows listed members own_codes prototypes
        require_consistent schedule specimen""",
    ldpcgen.Hardware: "suited",
    ldpcgen.RateMatching: "shape",
    sim.FloorPoint: "followed_by",
}


def default(value):
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(default, value))}]"
    if isinstance(value, Hardware) and value == Hardware():
        return "Hardware()"
    if hasattr(value, "model_dump"):
        # Without the name of its class, which need not be public.
        return json.dumps(value.model_dump())
    return (
        "a function" if callable(value) else str(value) if isinstance(value, Path) else repr(value)
    )


def signature(function):
    given = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    given = [p for p in given if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    return {
        "in order": " ".join(p.name for p in given if p.kind != p.KEYWORD_ONLY),
        "by name": " ".join(p.name for p in given if p.kind != p.POSITIONAL_ONLY),
        "must be given": " ".join(p.name for p in given if p.default is p.empty),
        "defaults": {p.name: default(p.default) for p in given if p.default is not p.empty},
    }


def is_ours(kind):
    return isinstance(kind, type) and kind.__module__.startswith("ldpcgen")


def members(kind):
    own = [base for base in kind.__mro__ if is_ours(base)]
    names = {name for base in own for name in (*vars(base), *inspect.get_annotations(base))}
    found = {}
    for name in sorted(names - {*PLUMBING.split(), *MAY_CHANGE.get(kind, "").split()}):
        if not name.startswith("_"):
            member = getattr(kind, name, None)
            is_method = inspect.isfunction(member) or inspect.ismethod(member)
            found[name] = signature(member) if is_method else "attribute"
    return found | ({"in order": " ".join(kind._fields)} if issubclass(kind, tuple) else {})


def reached(way):
    def within(hint):
        return [hint] if is_ours(hint) else [k for h in typing.get_args(hint) for k in within(h)]

    public = {name: getattr(ldpcgen, name) for name in ldpcgen.__all__}
    first, *steps = way.split(".")
    hints, found = partial(typing.get_type_hints, localns=public), public[first]
    if not is_ours(found):
        found = within(hints(found)["return"])[0]
    for step in steps:
        member = getattr(found, step, None)
        if isinstance(member, property | cached_property):
            hint = hints(getattr(member, "fget", None) or member.func)["return"]
        else:
            hint = hints(found)[step]
        found = within(hint)[0]
    return found


def names():
    found = {"cli": {"execute": signature(execute), "main": signature(main)}}
    for package in (ldpcgen, design, sim, rtl):
        found[package.__name__] = {}
        for name in package.__all__:
            value = getattr(package, name)
            if is_ours(value) and issubclass(value, Exception):
                facts = {base.__name__: "base" for base in value.__mro__[1:] if not is_ours(base)}
            elif is_ours(value) and not hasattr(value, "elaborate"):
                facts = signature(value) | {"members": members(value)}
            else:
                facts = signature(value)
            found[package.__name__][name] = facts
    found["reached"] = {way: members(reached(way)) for way in REACHED.split()}
    found["Candidate.hardware"] = default(ldpcgen.Candidate("", released("regular bp")).hardware)
    return found


def flags():
    def usage(command):
        found = {"must be given": " ".join(p.opts[0] for p in command.params if p.required)}
        arguments = [p for p in command.params if p.param_type_name == "argument"]
        found["in order"] = " ".join(f"{p.name}..." if p.nargs < 0 else p.name for p in arguments)
        for p in command.params:
            for flag in (*p.opts, *p.secondary_opts) if p not in arguments else ():
                long = p.secondary_opts[0] if flag in p.secondary_opts else p.opts[0]
                found[flag] = {"means": long, "takes a value": not p.is_flag}
                found[flag] |= {} if p.required else {"default": default(p.default)}
        return found

    top = typer.main.get_command(app)
    found = {name: usage(command) for name, command in top.commands.items()}
    return found | {
        "ldpcgen": usage(top),
        "help": dict.fromkeys(top.context_settings["help_option_names"], True),
    }
