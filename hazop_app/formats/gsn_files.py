"""Arguments in the YAML of gsn2x: a mapping from each node's id to its text and links, and a file for each module."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import PurePosixPath
from typing import Any

import yaml

from hazop_app.formats.argument import PREFIXES, Argument, ArgumentError, Node, kind_of, read_argument
from hazop_app.formats.reading.encodings import decode
from hazop_app.formats.reading.sheet import UnreadableError
from risk_engine import AnalysisError
from risk_engine.plain_yaml import read_yaml

MOST_BYTES = 2 * 2**20
_LINKS = {"supportedBy": "supported_by", "inContextOf": "in_context_of"}
_EVIDENCE = "hazopEvidence"  # as text, since gsn2x takes a key that it does not know for a layer of text
_FIRST_KEY = re.compile(r"""(?:\s|#.*+|---|%YAML.*+)*+["']?[^\s,;:"'{]+["']?:(\s|$)""")


def holds_argument(content: bytes) -> bool:
    start = content[:50_000].replace(b"\0", b"").decode("ascii", "ignore").replace("\r", "\n")
    return bool(_FIRST_KEY.match(start) and re.search(r"(?m)(^[ \t]+|[{,] ?)(text|supportedBy) *:", start))


def read_gsn(files: Mapping[str, bytes], encoding: str = "") -> list[Argument]:
    """A file and those that it `uses` are one argument. If none uses another, they all are."""
    if sum(map(len, files.values())) > MOST_BYTES:
        raise UnreadableError(f"Files of arguments can have {MOST_BYTES // 2**20} MB together.")
    parts = {base_name(name): _read_file(base_name(name), content, encoding) for name, content in files.items()}
    used = {name for file, part in parts.items() for name in files_used(part) if name != file}
    groups = [[file] for file in parts if file not in used] if used else [list(parts)]
    for group in groups:
        for file in group:
            group += [name for name in files_used(parts[file]) if name in parts and name not in group]
    if left := parts.keys() - {file for group in groups for file in group}:
        raise UnreadableError(f"{min(left)}: The modules use each other in a circle.")
    return [joined(*(parts[file] for file in group)) for group in groups]


def base_name(path: str) -> str:
    return PurePosixPath(path.replace("\\", "/")).name


def files_used(argument: Argument) -> list[str]:
    listed = [module.get("uses") for module in argument.modules.values()]
    return [base_name(str(name)) for names in listed if isinstance(names, list) for name in names]


def joined(first: Argument, *others: Argument) -> Argument:
    """A file that is there already is replaced."""
    nodes, modules = dict(first.nodes), dict(first.modules)
    for other in others:
        nodes = {key: node for key, node in nodes.items() if node.module not in other.modules}
        if twice := [key for key in other.nodes if key in nodes]:
            raise UnreadableError(
                f"{other.nodes[twice[0]].module}: {twice[0]} is in {nodes[twice[0]].module or 'the argument'} too."
            )
        nodes, modules = nodes | other.nodes, modules | other.modules
    try:
        return read_argument({"name": first.name, "nodes": nodes, "modules": modules})
    except ArgumentError as error:
        raise UnreadableError(str(error)) from None


def _read_file(file: str, content: bytes, encoding: str) -> Argument:
    try:
        document = read_yaml(decode(content, encoding)[0], texts=("text", "name"))
        if not isinstance(document, dict):
            raise ArgumentError("", "A mapping from each node's id to its text and links is needed.")
        module = document.pop("module", None) or {}
        if not isinstance(module, dict):
            raise ArgumentError(
                "module", "A mapping such as “name: Main” is needed, with a plain space after the colon."
            )
        nodes = {key: _node(key, values) | {"module": file} for key, values in document.items()}
        name = module.get("name")
        return read_argument(
            {"name": str(name or file.partition(".")[0] or file), "nodes": nodes, "modules": {file: module}}
        )
    except (AnalysisError, ArgumentError, UnreadableError) as error:
        raise UnreadableError(f"{file}: {str(error).removeprefix('nodes.')}") from None


def _node(key: str, given: Any) -> dict[str, Any]:
    if not isinstance(given, dict):
        raise ArgumentError(key, "A mapping with its text is needed.")
    extra = dict(given)
    kind = str(extra.pop("nodeType", "") or "").lower() or kind_of(
        key.removeprefix("C") if "challenges" in extra else key
    )
    if not kind:
        raise ArgumentError(
            key, f"An id starts with one of {', '.join(PREFIXES.values())}, or the node has a nodeType."
        )
    node = {
        "kind": kind.removeprefix("counter"),
        "text": extra.pop("text", None) or "",
        "undeveloped": extra.pop("undeveloped", None) or False,
    }
    if kind.startswith("counter"):
        extra["nodeType"] = given["nodeType"]
    for theirs, ours in _LINKS.items():
        links = extra.pop(theirs, None) or []
        node[ours] = [str(item) for item in (links if isinstance(links, list) else [links])]
    with suppress(KeyError, TypeError, ValueError, RecursionError):
        node["evidence"] = json.loads(extra[_EVIDENCE])
        del extra[_EVIDENCE]
    return node | {"extra": extra}


def write_gsn(argument: Argument, file: str = "") -> str:
    """One of its modules, or by default the whole in one file. Its evidence must go by name."""
    first = next(iter(argument.modules), "")
    module = dict(argument.modules.get(file or first, {}))
    if not file and len(argument.modules) > 1:
        module.pop("uses", None)
    if file in ("", first) and (module or argument.name != first.partition(".")[0]):
        module["name"] = argument.name
    nodes = {key: _as_written(key, node) for key, node in argument.nodes.items() if file in ("", node.module or first)}
    return yaml.safe_dump(
        ({"module": module} if module else {}) | nodes, sort_keys=False, allow_unicode=True, width=120
    )


def _as_written(key: str, node: Node) -> dict[str, Any]:
    written: dict[str, Any] = {"text": node.text}
    kept_kind = str(node.extra.get("nodeType", "")).lower().removeprefix("counter")
    if kept_kind == node.kind:
        written["nodeType"] = node.extra["nodeType"]
    elif kept_kind or kind_of(key.removeprefix("C") if "challenges" in node.extra else key) != node.kind:
        written["nodeType"] = node.kind.capitalize()
    written |= {theirs: list(getattr(node, ours)) for theirs, ours in _LINKS.items() if getattr(node, ours)}
    if node.undeveloped:
        written["undeveloped"] = True
    if node.evidence:
        written[_EVIDENCE] = node.evidence.model_dump_json(exclude_defaults=True)
    return written | {name: value for name, value in node.extra.items() if name not in written}
