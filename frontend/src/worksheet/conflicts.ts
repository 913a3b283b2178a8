import { valueLines } from "./cells";
import type { Column, Columns } from "./columns";
import { byId, element } from "./dom";
import { EXTRA } from "./server";
import type { Study } from "./study";
import type { Conflict, Operation } from "./types";

/** Shows both values of each cell that two people changed, and asks which stay. */
export function askAboutConflicts(study: Study, columns: Columns, conflicts: Conflict[], operation: Operation): Promise<"mine" | "theirs"> {
  const dialog = byId<HTMLDialogElement>("conflict");
  const lines = conflicts.map(({ id, ref, field, value, changed_by }) => {
    // An own column may have been added, renamed or deleted since this page last heard.
    const unknown: Column = { name: field, label: field.slice(EXTRA.length), kind: "text", help: "", width: 0 };
    const column = field === "deleted" ? null : (columns.named(field) ?? unknown);
    const cells = operation.update?.find((row) => row.id === id)?.cells ?? {};
    const theirs = column ? valueLines(study, column, value).map(([text]) => text).join("\n") || "(Blank)" : "The row is deleted";
    const mine = column ? cells[field] || "(Blank)" : `Bring it back. ${Object.values(cells).join(" | ")}`;
    const texts = [`Row ${ref}${column ? `, ${column.label}` : ""}`, changed_by ? `${theirs} (${changed_by})` : theirs, mine];
    return element("tr", {}, ...texts.map((text) => element("td", {}, text)));
  });
  dialog.querySelector("tbody")?.replaceChildren(...lines);
  return new Promise((resolve) => {
    // Someone who is typing fast must not answer by accident, so no button has the focus and Escape does nothing.
    const ask = () => {
      dialog.returnValue = "";
      dialog.showModal();
      dialog.focus();
    };
    dialog.onclose = () => (dialog.returnValue ? resolve(dialog.returnValue === "mine" ? "mine" : "theirs") : ask());
    ask();
  });
}
