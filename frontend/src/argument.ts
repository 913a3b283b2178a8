import { bindCanvas } from "./canvas";
import { guardTyping } from "./typing";

/** Choosing another node saves what was typed for this one. */
export function bindArgument(form: HTMLFormElement): void {
  bindCanvas(({ dataset }) => {
    const [node, button] = [dataset["node"] ?? "", document.getElementById("choose") as HTMLButtonElement];
    if (!form.hasAttribute("data-saves")) {
      const query = new URLSearchParams(location.search);
      query.set("node", node);
      return location.assign(`?${query}`);
    }
    button.value = `select ${node}`;
    form.requestSubmit(button);
    button.value = "save";
  });
  guardTyping();
  // So that the keyboard goes on from the node that it chose.
  if (location.search && !location.hash) form.querySelector("[data-marked]")?.closest<SVGElement>("[data-node]")?.focus({ preventScroll: true });
}
