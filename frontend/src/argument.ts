import { bindCanvas } from "./canvas";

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
}
