"""Write api.md from the docstrings of every name in each public folder's `__all__`."""

import dataclasses
import enum
import inspect
import re
from functools import cached_property
from importlib import import_module
from pathlib import Path

from netgen.public_names import EVERYDAY, MOVED

FOLDERS = [
    "jobs",
    "formats",
    "passes",
    "optimiser",
    "synthesis",
    "verify",
    "simulation",
    "analysis",
    "drawing",
    "schumacher",
    "compression",
    "netlist",
    "logic",
    "lowering",
    "lang",
    "arithmetic",
]
MISSING = "(no docstring)"
OPENING = """# API reference

This page is made from the docstrings by `python docs/make_api_reference.py`. Every name here keeps
working in later releases, and everything else in the package may change.

`import netgen` offers the everyday names directly: {everyday}.

Functions raise the errors at the [end of this page](#netgen), which are all `NetgenError`s.
"""


def reference() -> str:
    everyday = ", ".join(f"`{name}`" for names in EVERYDAY.values() for name in names)
    parts, seen = [OPENING.format(everyday=everyday)], {}
    for package in [*(f"netgen.{folder}" for folder in FOLDERS), "netgen"]:
        module = import_module(package)
        late = EVERYDAY if package == "netgen" else MOVED.get(package, {})
        moved = [name for names in late.values() for name in names]
        parts.append(f"## {package}\n\n{inspect.getdoc(module).splitlines()[0]}\n")
        repeated = [] if package == "netgen" else list(moved)
        names = set(module.__all__) - {*moved, "__version__"}
        for name in sorted(names, key=lambda name: (name.lower(), name)):
            value = getattr(module, name)
            if seen.setdefault(id(value), package) == package:
                parts += entries(name, value)
            else:
                repeated.append(name)
        if repeated:
            parts.append(f"Also importable from here: {', '.join(f'`{n}`' for n in repeated)}.\n")
        if package == "netgen.netlist":
            dag = import_module("netgen.netlist.dag")
            for name in ("gate_graph", "from_graph"):
                parts += entries(f"dag.{name}", getattr(dag, name))
    return "\n".join(parts)


def entries(name: str, value: object) -> list[str]:
    parts = [f"### `{name}{parameters(value)}`\n\n{prose(value)}\n"]
    if isinstance(value, enum.EnumMeta):
        return [*parts, f"Members: {', '.join(f'`{member}`' for member in value.__members__)}.\n"]
    members = []
    for key, member in vars(value).items() if inspect.isclass(value) else ():
        is_property = isinstance(member, property | cached_property)
        if key[0] != "_" and (is_property or inspect.isfunction(getattr(value, key))):
            shown = member if is_property else getattr(value, key)
            body = "\n".join(f"  {line}".rstrip() for line in prose(shown).splitlines()).lstrip()
            members.append(f"- `{key}{'' if is_property else parameters(shown)}`: {body}")
    return [*parts, "\n".join(members) + "\n"] if members else parts


def parameters(value: object) -> str:
    """The signature without its annotations, which the prose explains better."""
    is_error = inspect.isclass(value) and issubclass(value, BaseException)
    if is_error or isinstance(value, enum.EnumMeta):
        return ""
    signature = inspect.signature(value)
    bare = [
        each.replace(annotation=each.empty)
        for each in signature.parameters.values()
        if each.name not in ("self", "cls") and each.name[0] != "_"
    ]
    text = str(signature.replace(parameters=bare, return_annotation=signature.empty))
    return re.sub(r"=<[^>]*>", "=...", text)


def prose(value: object) -> str:
    """A docstring as Markdown: each item of Args, Returns and Raises becomes a bullet."""
    text = inspect.cleandoc(value.__doc__ or "")
    is_generated = dataclasses.is_dataclass(value) or hasattr(value, "_fields")
    if not text or (is_generated and text.startswith(f"{value.__name__}(")):
        return MISSING
    paragraphs = []
    for paragraph in text.split("\n\n"):
        heading, _, body = paragraph.partition("\n")
        items = [" ".join(item.split()) for item in re.split(r"\n(?=    \S)", body)]
        if heading in ("Args:", "Attributes:", "Raises:"):
            verb = "Raises " if heading == "Raises:" else ""
            named = (item.partition(": ") for item in items)
            paragraph = "\n".join(f"- {verb}`{name}`: {meaning}" for name, _, meaning in named)
        elif heading in ("Returns:", "Yields:"):
            paragraph = f"- {heading} {' '.join(items)}"
        joint = (
            "\n"
            if paragraph[0] == "-" and paragraphs and paragraphs[-1].lstrip()[0] == "-"
            else "\n\n"
        )
        paragraphs.append(joint + paragraph)
    return "".join(paragraphs).lstrip()


if __name__ == "__main__":
    Path(__file__).with_name("api.md").write_text(reference(), encoding="utf-8", newline="\n")
