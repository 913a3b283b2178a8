import { byId, element } from "./dom";
import { counted, totalBadge } from "./format";
import type { Parts } from "./parts";
import type { Total } from "./types";

/** The procedures and steps, each with its total. A click shows only its rows. */
export function bindTree({ study, view, editor, selection }: Parts): void {
  const node = (label: string, total: Total, name: "step" | "procedure" | "", value = "") => {
    const isCurrent = name ? view.link.get(name) === value : !view.link.has("step") && !view.link.has("procedure");
    const onclick = () => {
      for (const key of ["step", "procedure"]) view.setLinkFilter(key, key === name ? value : null);
      view.arrange();
      selection.select({ row: 0, column: selection.active.column });
      editor.focus();
    };
    const figures = element("small", {}, `${counted(total.rows, "row")} `, ...totalBadge(total, study.catalogue.limits, "letter"));
    return element("button", { className: name, ariaCurrent: String(isCurrent), onclick }, element("span", {}, label), figures);
  };
  let drawn = "";
  const draw = () => {
    const { summary } = study;
    const state = byId("tree").hidden ? drawn : JSON.stringify([summary, String(view.link)]);
    if (state === drawn) return;
    drawn = state;
    byId("outline").replaceChildren(
      node("All rows", summary, ""),
      ...summary.procedures.flatMap((procedure) => [
        node(procedure.label, procedure, "procedure", String(procedure.id)),
        ...procedure.steps.map((step) => node(step.label, step, "step", String(step.id))),
      ]),
      ...(summary.without_step.rows && summary.procedures.length ? [node("No step", summary.without_step, "step", "none")] : []),
    );
  };
  selection.changed.on(draw);
  draw();
}
