"""An argument's nodes in words, for telling two versions apart."""

from hazop_app.formats.argument import Argument


def node_texts(argument: Argument) -> dict[str, str]:
    """By label."""
    texts: dict[str, str] = {}
    for key, node in argument.nodes.items():
        evidence = node.evidence.model_dump(exclude_defaults=True) if node.evidence else {}
        given = {
            "": f"{node.kind.capitalize()}{', undeveloped' * node.undeveloped}: {node.text}",
            ", supported by": ", ".join(node.supported_by),
            ", in the context of": ", ".join(node.in_context_of),
            ", evidence": "; ".join(
                f"{name.replace('_', ' ')} {', '.join(value) if isinstance(value, tuple) else value}"
                for name, value in evidence.items()
            ),
            ", other keys": "; ".join(f"{name}: {value}" for name, value in node.extra.items()),
        }
        texts |= {key + label: text for label, text in given.items() if text}
    return texts
