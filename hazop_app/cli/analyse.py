import json
from dataclasses import asdict
from typing import Any

import risk_engine
from hazop_app.cli.errors import CommandError
from hazop_app.cli.reading import content_of, printable, use_utf8
from hazop_app.formats.analysis_files import read_analysis_files
from hazop_app.formats.analysis_json import result_json
from hazop_app.formats.reading.sheet import UnreadableError
from hazop_app.formats.wording import counted, output_text
from risk_engine import AnalysisError, AnalysisResult, TooLargeError


def run(files: list[str], output: str, cut_sets: bool, samples: int | None, seed: int) -> None:
    try:
        found = read_analysis_files({file: content_of(file) for file in files})
    except UnreadableError as error:
        raise CommandError(printable(str(error))) from None
    try:
        results = risk_engine.analyse({name: definition for name, (definition, _) in found.items()})
        listed = {name: result_json(result) for name, result in results.items()}
        for name, spread in (
            risk_engine.sample_analyses(results, samples, seed) if samples is not None else {}
        ).items():
            listed[name]["uncertainty"] = asdict(spread)
    except (AnalysisError, TooLargeError) as error:
        _, file = found.get(getattr(error, "analysis", ""), (None, files[0]))
        raise CommandError(printable(f"{file}: {error}")) from None
    for name in (name for name, result in results.items() if cut_sets and result.definition["method"] == "fault_tree"):
        listed[name] |= _cut_sets(name, results)
    use_utf8()
    if output == "json":
        print(json.dumps({"analyses": listed}, ensure_ascii=False))
    else:
        print("\n\n".join(_as_text(name, result, listed[name]) for name, result in results.items()))


def _cut_sets(name: str, results: dict[str, AnalysisResult]) -> dict[str, Any]:
    """The probability stands without them."""
    try:
        return {"cut_sets": risk_engine.cut_sets(results, name)}
    except TooLargeError as error:
        return {"cut_sets": None, "warnings": [*results[name].warnings, f"Its cut sets were not found. {error}"]}


def _as_text(name: str, result: AnalysisResult, listed: dict[str, Any]) -> str:
    target = {True: ", meets its target", False: ", misses its target", None: ""}[result.meets_target]
    lines = [f"{name} ({result.definition['method']}): {result.kinds['value']} {output_text(result.value)}{target}"]
    width = max(map(len, result.outputs), default=0)
    lines += [f"  {output:{width}}  {output_text(value)}" for output, value in result.outputs.items()]
    if spread := listed.get("uncertainty"):
        lines.append("  " + ", ".join(f"{key} {output_text(value)}" for key, value in spread.items()))
    if sets := listed.get("cut_sets"):
        lines.append(f"  {counted(sets['count'], 'minimal cut set')}")
        lines += [f"    {output_text(item['probability']):>9}  {', '.join(item['events'])}" for item in sets["top"]]
    return "\n".join([*lines, *(f"  warning: {printable(warning)}" for warning in listed["warnings"])])
