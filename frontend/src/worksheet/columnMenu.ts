import { element } from "./dom";
import { fold } from "./format";
import type { Parts } from "./parts";
import { checkbox, openPopup } from "./popup";

const MOST_LISTED = 200;

/** Sorting by a column, and filtering by its values. */
export function openColumnMenu({ study, view, columns, grid, editor }: Parts, index: number): void {
  const column = columns.visible[index];
  if (!column) return;
  const counts = new Map<string, number>();
  for (const id of study.order) for (const text of view.items(id, column)) counts.set(text, (counts.get(text) ?? 0) + 1);
  const texts = [...counts.keys()].sort((a, b) => (counts.get(b) ?? 0) - (counts.get(a) ?? 0));
  const ticked = new Set(view.allowedTexts.get(column.name));
  const search = element("input", { type: "search", placeholder: "Contains…", ariaLabel: "Values that contain" });
  const list = element("div", { className: "choices" });
  const matching = () => texts.filter((text) => fold(text).includes(fold(search.value.trim())));

  const draw = () => {
    const boxes = matching().slice(0, MOST_LISTED).map((text) =>
      checkbox(text || "(Blank)", ticked.has(text), (on) => void (on ? ticked.add(text) : ticked.delete(text)), String(counts.get(text))),
    );
    list.replaceChildren(...boxes);
  };
  const then = (change: () => void) => () => {
    popup.close();
    change();
    view.arrange();
  };
  const apply = then(() => view.filterColumn(column, ticked.size ? ticked : search.value.trim() ? new Set(matching()) : null));
  const sort = (label: string, direction: 1 | -1) =>
    element("button", { className: "item", onclick: then(() => (view.sort = { column, direction })) }, label);

  search.oninput = draw;
  draw();
  const anchor = (grid.headerOf(index) ?? editor.input).getBoundingClientRect();
  const popup = openPopup(anchor, "dialog", `Sort or filter by ${column.label}`, [
    sort("Sort, lowest first", 1),
    sort("Sort, highest first", -1),
    element("h2", {}, "Show only"),
    search,
    list,
    element(
      "div",
      { className: "inline" },
      element("button", { className: "primary", onclick: apply }, "Filter"),
      element("button", { onclick: then(() => view.filterColumn(column, null)) }, "Show all"),
    ),
  ]);
  popup.box.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.isComposing || !(event.target instanceof HTMLInputElement)) return;
    event.preventDefault();
    apply();
  });
}
