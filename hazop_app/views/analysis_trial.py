"""What a definition gives, and its form, with nothing saved."""

from typing import Any

from hazop_app import diagrams
from hazop_app.formats.cells import analysis_links
from hazop_app.formats.tree_tables import tree_tables
from hazop_app.formats.wording import output_text
from hazop_app.models import Analysis
from hazop_app.services.catalogue import Catalogue
from hazop_app.views.analysis_form import Form
from risk_engine import AnalysisError, AnalysisResult
from risk_engine.analyses import links
from risk_engine.analyses.evaluation import charts_of, update
from risk_engine.analyses.reading import method_of, read_inputs
from risk_engine.analyses.shape import label_at, shape, typed_shape
from risk_engine.result import Definition, split_link

_NEW = "New analysis?"


class Trial:
    def __init__(
        self, catalogue: Catalogue, record: Analysis | None, definition: Definition, errors: dict[str, str]
    ) -> None:
        self.catalogue, self.definition, self.name = catalogue, definition, record.name if record else _NEW
        self.stored = catalogue.library.analyses
        self.definitions = {key: result.definition for key, result in self.stored.items()} | {self.name: definition}
        known = {key: result for key, result in self.stored.items() if result.definition == self.definitions[key]}
        self.results: dict[str, AnalysisResult] = {}
        self.errors = errors
        try:
            self.results = update(self.definitions, known, catalogue.criteria, self.name)
        except AnalysisError as error:
            own = (
                error.errors if error.analysis == self.name else {"": f"Another analysis would no longer work. {error}"}
            )
            self.errors = own | errors

    def context(self, editor: Any) -> dict[str, Any]:
        method, result, criteria = method_of(self.definition), self.results.get(self.name), self.catalogue.criteria
        form = Form(self.definition, self._offered_links())
        context: dict[str, Any] = {
            "errors": self.errors,
            "faults": [
                (label_at(shape(method), path.removeprefix("node.")), text) for path, text in self.errors.items()
            ],
            "blocks": form.blocks(typed_shape(method), self.definition),
            "result": result,
            "moved": [
                (key, self.stored[key].value, item.value)
                for key, item in self.results.items()
                if key in self.stored and item.value is not None and item.value != self.stored[key].value
            ],
        }
        if result:
            charts = charts_of(self.name, self.results, criteria, without_tree=bool(editor))
            context |= {"drawings": list(map(diagrams.draw, charts)), "tables": list(tree_tables(result, criteria))}
        if editor:
            blocks = context["blocks"]
            context |= {
                name: [block for block in blocks if block.node.is_required == is_needed]
                for name, is_needed in (("first_blocks", True), ("blocks", False))
            }
            inputs = result and read_inputs(self.definition, self.results, criteria)
            context |= {
                "editor": editor,
                "node_blocks": form.blocks(editor.fields(), editor.values(), "node."),
                "tree": editor.draw(inputs, result),
            }
        return context

    def _offered_links(self) -> dict[str, list[tuple[str, str]]]:
        """None that would form a cycle, and no frequency for a probability."""
        library, barred = self.catalogue.library, {self.name, *links.dependants(self.definitions, [self.name])}
        offered: dict[str, list[tuple[str, str]]] = {"probability": [], "frequency": []}
        for link in analysis_links(library):
            if split_link(link)[0] not in barred and (output := library.output(link)):
                for kind in dict.fromkeys([output.kind, "frequency"]):
                    offered[kind].append((link, f"From {link} ({output_text(output.value)})"))
        return offered
