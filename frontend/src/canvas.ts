/** A picture that can be zoomed, and keeps its zoom and its place when the server draws it anew. */

const STEP = 1.25;
const SMALLEST_AT_FIRST = 0.9;

const KEY = `hazop.canvas.${location.pathname}`;
const kept: { zoom?: number; place?: [number, number] } = document.querySelector("form#argument") ? JSON.parse(sessionStorage.getItem(KEY) ?? "{}") : {};
let { zoom, place } = kept; // until the user chooses a zoom, as much as fits and can be read

const canvas = () => document.querySelector<HTMLElement>("[data-canvas]");

function fitting(holder: HTMLElement, picture: SVGSVGElement): number {
  const { width, height } = picture.viewBox.baseVal;
  return Math.min((holder.clientWidth - 20) / width, (holder.clientHeight - 20) / height, Number(holder.dataset["largest"] ?? 1));
}

export function showCanvas(): void {
  const [holder, picture] = [canvas(), canvas()?.querySelector("svg")];
  if (!holder || !picture) return;
  picture.style.width = `${picture.viewBox.baseVal.width * (zoom ?? Math.max(fitting(holder, picture), SMALLEST_AT_FIRST))}px`;
  if (place) holder.scrollTo(...place);
  const first = place ? null : picture.querySelector("a, [data-first]"); // a flow chart's first step, or a bow-tie's knot
  const [marked, frame] = [(picture.querySelector("[data-marked]") ?? first)?.getBoundingClientRect(), holder.getBoundingClientRect()];
  if (!marked) return;
  if (marked.left < frame.left || marked.right > frame.right) holder.scrollLeft += marked.left - frame.left - (frame.width - marked.width) / 2;
  if (marked.top < frame.top || marked.bottom > frame.bottom) holder.scrollTop += marked.top - frame.top - frame.height / 2;
}

export function bindCanvas(choose: (node: SVGElement) => void): void {
  showCanvas();
  addEventListener("pagehide", () => sessionStorage.setItem(KEY, JSON.stringify({ zoom, place })));
  document.addEventListener("scroll", ({ target }) => {
    if (target instanceof HTMLElement && target === canvas()) place = [target.scrollLeft, target.scrollTop];
  }, true);
  document.addEventListener("click", ({ target }) => {
    if (!(target instanceof Element)) return;
    const [node, way] = [target.closest<SVGElement>("[data-node]"), target.closest<HTMLElement>("[data-zoom]")?.dataset["zoom"]];
    const [holder, picture] = [canvas(), canvas()?.querySelector("svg")];
    if (node) choose(node);
    if (!way || !holder || !picture) return;
    const present = picture.getBoundingClientRect().width / picture.viewBox.baseVal.width;
    zoom = way === "fit" ? fitting(holder, picture) : Math.min(Math.max(present * (way === "in" ? STEP : 1 / STEP), 0.1), 3);
    showCanvas();
  });
  document.addEventListener("keydown", (event) => {
    if (!(event.target instanceof SVGElement && event.target.dataset["node"] && ["Enter", " "].includes(event.key))) return;
    event.preventDefault();
    choose(event.target);
  });
}
