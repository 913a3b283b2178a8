import json
from typing import Any

import risk_engine
from hazop_app.cli.errors import CommandError
from hazop_app.cli.reading import content_of, printable, use_utf8
from hazop_app.formats.analysis_files import read_analysis_file
from hazop_app.formats.analysis_json import result_json
from hazop_app.formats.reading.sheet import UnreadableError
from hazop_app.formats.wording import output_text
from risk_engine import AnalysisError, AnalysisResult
from risk_engine.result import Definition


def run(files: list[str], output: str) -> None:
    definitions, origins = _read(files)
    try:
        results = risk_engine.analyse(definitions)
    except AnalysisError as error:
        raise CommandError(printable(f"{origins.get(error.analysis, files[0])}: {error}")) from None
    use_utf8()
    if output == "json":
        listed: dict[str, Any] = {name: result_json(result) for name, result in results.items()}
        print(json.dumps({"analyses": listed}, ensure_ascii=False))
    else:
        print("\n\n".join(_as_text(name, result) for name, result in results.items()))


def _read(files: list[str]) -> tuple[dict[str, Definition], dict[str, str]]:
    """The files' analyses may link to each other. With the file of each."""
    definitions: dict[str, Definition] = {}
    origins: dict[str, str] = {}
    for file in dict.fromkeys(files):
        try:
            found = read_analysis_file(content_of(file))
        except UnreadableError as error:
            raise CommandError(printable(f"{file}: {error}")) from None
        if repeated := [name for name in found if name in definitions]:
            raise CommandError(printable(f"{file}: “{repeated[0]}” is in {origins[repeated[0]]} too."))
        definitions |= found
        origins |= dict.fromkeys(found, file)
    return definitions, origins


def _as_text(name: str, result: AnalysisResult) -> str:
    target = {True: ", meets its target", False: ", misses its target", None: ""}[result.meets_target]
    lines = [f"{name} ({result.definition['method']}): {result.kinds['value']} {output_text(result.value)}{target}"]
    width = max(map(len, result.outputs), default=0)
    lines += [f"  {output:{width}}  {output_text(value)}" for output, value in result.outputs.items()]
    return "\n".join([*lines, *(f"  warning: {printable(warning)}" for warning in result.warnings)])
