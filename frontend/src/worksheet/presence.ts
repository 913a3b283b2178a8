import { byId, element } from "./dom";
import type { Parts } from "./parts";
import type { Colleague } from "./types";

const MOST_NAMED = 3;

/** Who else has the worksheet open: their names in the toolbar, and a tag on the row that each is on. */
export function bindPresence({ feed, grid, view, selection, study, editor }: Parts): void {
  let others: Colleague[] = [];
  let listed = "";

  const tagRows = () => {
    for (const cell of grid.container.querySelectorAll<HTMLElement>('.ag-cell[col-id="0"]')) {
      const id = view.ids[grid.placeOf(cell)?.row ?? -1];
      const names = others.filter(({ row }) => row && row === id).map(({ user }) => user).join(", ");
      if ((cell.dataset["others"] ?? "") !== names) cell.dataset["others"] = cell.title = names;
    }
  };
  const goTo = (id: number | null) => {
    const row = id ? view.ids.indexOf(id) : -1;
    if (row >= 0) selection.select({ row, column: selection.active.column });
    editor.focus();
  };
  const list = () => {
    const labels = others.map(({ user, row }) => [user, study.saved.get(row ?? 0)?.ref].filter(Boolean).join(", row "));
    if (listed === labels.join()) return;
    listed = labels.join();
    const named = others.slice(0, MOST_NAMED).map(({ row }, index) =>
      element("button", { className: "chip", title: "Also here. Click to go to their row.", onclick: () => goTo(row) }, element("span", {}, labels[index] ?? "")),
    );
    const rest = labels.slice(MOST_NAMED);
    byId("others").replaceChildren(...named, ...(rest.length ? [element("span", { title: rest.join("\n") }, `+${rest.length}`)] : []));
  };

  selection.changed.on(() => (feed.currentRow = selection.id));
  feed.currentRow = selection.id;
  grid.painted.on(tagRows);
  feed.heardOfOthers.on((colleagues) => {
    others = colleagues;
    list();
    tagRows();
  });
}
