import { element } from "./dom";
import type { Parts } from "./parts";
import { openPopup } from "./popup";

export function openRowMenu({ commands }: Parts, anchor: DOMRect): void {
  const items: [string, string, () => void][] = [
    ["Insert below", "Ctrl+Enter", () => commands.insert("below")],
    ["Insert above", "Ctrl+Shift+Enter", () => commands.insert("above")],
    ["Duplicate", "Ctrl+Shift+D", () => commands.duplicate()],
    ["Move up", "Alt+Shift+↑", () => commands.move(-1)],
    ["Move down", "Alt+Shift+↓", () => commands.move(1)],
    ["Fill down", "Ctrl+D", () => commands.fillDown()],
    ["Clear cells", "Delete", () => commands.clear()],
    ["Delete rows", "Ctrl+Delete", () => commands.deleteRows()],
  ];
  const buttons = items.map(([label, keys, run]) => {
    const onclick = () => {
      popup.close();
      run();
    };
    return element("button", { role: "menuitem", className: "item", onclick }, element("span", {}, label), element("small", {}, keys));
  });
  const popup = openPopup(anchor, "menu", "Rows", buttons);
}
