/** Any picture on a page downloads as SVG or PNG. */

const SHARPNESS = 2;
const MOST_PIXELS = 64e6; // what every browser's canvas can hold
const LONGEST_SIDE = 16_000;

function asText(picture: SVGSVGElement): string {
  const copy = picture.cloneNode(true) as SVGSVGElement;
  copy.removeAttribute("style");
  copy.querySelector('[data-marked="only"]')?.remove();
  for (const [name, value] of Object.entries({ fill: "white", stroke: "#1C2430", "stroke-width": "1" })) copy.querySelector("[data-marked]")?.setAttribute(name, value);
  for (const link of copy.querySelectorAll("[href]")) link.removeAttribute("href");
  return new XMLSerializer().serializeToString(copy);
}

async function asPng(picture: SVGSVGElement): Promise<Blob | null> {
  const { width, height } = picture.viewBox.baseVal;
  const scale = Math.min(SHARPNESS, Math.sqrt(MOST_PIXELS / (width * height)), LONGEST_SIDE / Math.max(width, height));
  const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(asText(picture))}` });
  await image.decode();
  const canvas = Object.assign(document.createElement("canvas"), { width: width * scale, height: height * scale });
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve) => canvas.toBlob(resolve));
}

export function bindDownloads(): void {
  document.addEventListener("click", async ({ target }) => {
    const button = target instanceof Element ? target.closest<HTMLElement>("[data-save]") : null;
    const picture = button?.closest("figure, .board")?.querySelector("svg");
    if (!button || !picture) return;
    const kind = button.dataset["save"];
    const blob = kind === "svg" ? new Blob([asText(picture)], { type: "image/svg+xml" }) : await asPng(picture);
    if (!blob) return;
    const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: `${picture.ariaLabel}.${kind}` });
    link.click();
    URL.revokeObjectURL(link.href);
  });
}
