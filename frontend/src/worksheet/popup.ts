import { byId, element } from "./dom";

export interface Popup {
  box: HTMLElement;
  close: () => void;
}

/** A small pane under `anchor`. It closes on Escape or when the focus leaves, and gives the focus back to the grid. */
export function openPopup(anchor: DOMRect, role: "menu" | "dialog", label: string, children: HTMLElement[]): Popup {
  const box = element("div", { className: "popup", role, ariaLabel: label, tabIndex: -1 }, ...children);
  let isOpen = true;
  const dismiss = () => {
    if (!isOpen) return;
    isOpen = false;
    box.remove();
  };
  const close = () => {
    dismiss();
    byId("editor").focus({ preventScroll: true });
  };
  box.addEventListener("focusout", (event) => {
    if (!box.contains(event.relatedTarget as Node | null) && document.hasFocus()) dismiss();
  });
  box.addEventListener("keydown", (event) => {
    const stops = [...box.querySelectorAll<HTMLElement>("button:enabled, input")];
    const step = { ArrowDown: 1, ArrowUp: -1, Tab: event.shiftKey ? -1 : 1 }[event.key];
    if (event.key === "Escape") close();
    else if (step) stops.at((stops.indexOf(document.activeElement as HTMLElement) + step) % stops.length)?.focus();
    else return;
    event.preventDefault();
  });
  byId("main").append(box);
  box.style.left = `${Math.max(4, Math.min(anchor.left, innerWidth - box.offsetWidth - 4))}px`;
  box.style.top = `${Math.max(4, Math.min(anchor.bottom + 2, innerHeight - box.offsetHeight - 4))}px`;
  (box.querySelector<HTMLElement>("button, input") ?? box).focus();
  return { box, close };
}

export function checkbox(label: string, checked: boolean, onChange: (checked: boolean) => void, detail = ""): HTMLElement {
  const input = element("input", { type: "checkbox", checked, onchange: () => onChange(input.checked) });
  return element("label", {}, input, element("span", {}, label), element("small", {}, detail));
}
