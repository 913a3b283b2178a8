import { openColumnMenu } from "./columnMenu";
import type { Parts } from "./parts";
import { openRowMenu } from "./rowMenu";

export function bindPointer(parts: Parts): void {
  const { grid, selection, editor, columns } = parts;
  let dragging: "cells" | "rows" | null = null;

  grid.container.addEventListener("mousedown", (event) => {
    const place = grid.placeOf(event.target);
    event.preventDefault(); // the focus stays in the editor
    editor.focus();
    if (!place) return;
    editor.commit();
    const { top, bottom, left, right } = selection.bounds;
    if (event.button !== 0 && place.row >= top && place.row <= bottom && place.column >= left && place.column <= right) return;
    dragging = event.button !== 0 ? null : place.column === 0 ? "rows" : "cells";
    const start = event.shiftKey ? selection.active : place;
    if (dragging === "rows") selection.select({ ...start, column: 0 }, { ...place, column: Infinity }, null);
    else selection.select(start, place, place);
  }, true);

  grid.container.addEventListener("mousemove", (event) => {
    const place = dragging && event.buttons === 1 ? grid.placeOf(event.target) : null;
    if (!place || (place.row === selection.end.row && place.column === selection.end.column)) return;
    if (dragging === "rows") selection.select(selection.active, { ...place, column: Infinity }, place);
    else selection.extendTo(place);
  });
  addEventListener("mouseup", () => (dragging = null));

  grid.container.addEventListener("dblclick", (event) => {
    const { kind, name } = selection.column;
    if (grid.placeOf(event.target)) editor.open((kind !== "text" && kind !== "number") || name === "guide_word");
  });

  grid.container.addEventListener("click", (event) => {
    const header = (event.target as Element).closest(".ag-header-cell-label")?.closest(".ag-header-cell");
    if (header) openColumnMenu(parts, Number(header.getAttribute("col-id")));
  });

  grid.container.addEventListener("mouseover", (event) => {
    const header = (event.target as Element).closest<HTMLElement>(".ag-header-cell");
    if (header) header.title = `${columns.visible[Number(header.getAttribute("col-id"))]?.help}. Click to sort or filter.`;
  });

  grid.container.addEventListener("contextmenu", (event) => {
    if (!grid.placeOf(event.target) || !parts.canEdit) return;
    event.preventDefault();
    openRowMenu(parts, new DOMRect(event.clientX, event.clientY));
  });
}
