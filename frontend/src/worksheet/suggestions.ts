import type { Column } from "./columns";
import { byId, element } from "./dom";
import { fold } from "./format";
import { EXTRA } from "./server";
import type { Study } from "./study";

interface Offer {
  name: string;
  detail?: string;
  group?: string;
}

const MOST_COMPLETIONS = 8;
const MOST_CHOICES = 100;
const NO_MATCH = 5;

export function holdsList(column: Column): boolean {
  return column.kind === "psfs" || column.kind === "mitigations";
}

/** The list under a cell that is being edited: the library's entries, or what the project already says. */
export class Suggestions {
  private list = element("ul", { id: "suggestions", role: "listbox", ariaLabel: "Suggestions", hidden: true, tabIndex: 0 });
  private offers: (Offer & { folded: string })[] = [];
  private shown: Offer[] = [];
  private index = -1;
  private column: Column | null = null;

  constructor(private study: Study, private input: HTMLElement, pick: () => void) {
    byId("sheet").append(this.list);
    this.list.addEventListener("mousedown", (event) => {
      event.preventDefault();
      const option = (event.target as Element).closest("li");
      if (!option) return;
      this.highlight([...this.list.children].indexOf(option));
      pick();
    });
  }

  get isOpen(): boolean {
    return !this.list.hidden;
  }

  get highlighted(): string | undefined {
    return this.isOpen ? this.shown[this.index]?.name : undefined;
  }

  prepare(column: Column): void {
    this.column = column;
    const unique = new Map(this.offersFor(column).map((offer) => [fold(offer.name), offer]));
    this.offers = [...unique].map(([folded, offer]) => ({ ...offer, folded }));
  }

  /** With `all`, an empty query lists everything. */
  show(typed: string, taken: string[], all: boolean): void {
    const { column } = this;
    const query = fold(typed.trim());
    const isFreeText = column?.kind === "text" && column.name !== "guide_word";
    if (!column || (isFreeText && !all && query.length < 2)) return this.close();
    const ranked = this.offers
      .filter((offer) => !taken.includes(offer.name) && !(isFreeText && offer.folded === query))
      .map((offer) => ({ offer, rank: rank(query, offer) }))
      .filter((item) => item.rank < NO_MATCH)
      .sort((a, b) => a.rank - b.rank)
      .slice(0, isFreeText && !all ? MOST_COMPLETIONS : MOST_CHOICES);
    this.shown = ranked.map((item) => item.offer);
    const best = ranked[0]?.rank ?? NO_MATCH;
    if (column.kind === "mitigations" && query && best > 0) this.shown.push({ name: typed.trim(), detail: "Add as new" });
    if (!this.shown.length) return this.close();
    this.list.replaceChildren(
      ...this.shown.map(({ name, detail = "", group = "" }, index) =>
        element("li", { id: `suggestion-${index}`, role: "option" }, element("span", {}, name), element("small", {}, group), element("b", {}, detail)),
      ),
    );
    this.list.hidden = false;
    this.input.setAttribute("aria-controls", this.list.id);
    // Enter takes the best match only where the typing clearly points at it; free text is never replaced unasked.
    // Digits under HEP or PSFs are a value in the wrong column, not part of a name such as “5 minutes”.
    const isNumber = (column.kind === "hep" || column.kind === "psfs") && !/\p{L}{2}/u.test(query) && /\d/.test(query);
    const isClear = query !== "" && !isFreeText && !isNumber && best <= (column.kind === "text" ? 1 : 2);
    // Several whole words are a new mitigation's name, which must not earn the credit of a longer one.
    const isNewName = column.kind === "mitigations" && best > 0 && query.includes(" ") && `${ranked[0]?.offer.folded} `.includes(`${query} `);
    this.highlight(isNewName ? this.shown.length - 1 : isClear ? 0 : -1);
  }

  step(direction: number): void {
    this.highlight(Math.max(-1, Math.min(this.index + direction, this.shown.length - 1)));
  }

  place(anchor: DOMRect): void {
    if (!this.isOpen) return;
    const below = innerHeight - anchor.bottom;
    const goesUp = below < Math.min(this.list.scrollHeight, 220) && anchor.top > below;
    Object.assign(this.list.style, {
      left: `${Math.max(0, Math.min(anchor.left, innerWidth - this.list.offsetWidth - 8))}px`,
      top: goesUp ? "" : `${anchor.bottom + 2}px`,
      bottom: goesUp ? `${innerHeight - anchor.top + 2}px` : "",
      maxHeight: `${Math.min(320, (goesUp ? anchor.top : below) - 12)}px`,
    });
  }

  close(): void {
    this.list.hidden = true;
    this.input.removeAttribute("aria-activedescendant");
    this.input.removeAttribute("aria-controls");
  }

  private highlight(index: number): void {
    this.index = index;
    [...this.list.children].forEach((option, place) => (option.ariaSelected = String(place === index)));
    this.list.children[index]?.scrollIntoView({ block: "nearest" });
    if (index < 0) this.input.removeAttribute("aria-activedescendant");
    else this.input.setAttribute("aria-activedescendant", `suggestion-${index}`);
  }

  private offersFor(column: Column): Offer[] {
    if (column.kind === "flag") return [{ name: "Yes" }, { name: "No" }];
    const listed: Offer[] = this.study.catalogue.choices[column.name] ?? [];
    if (column.kind !== "text") return listed;
    const said = new Set<unknown>();
    const own = column.name.startsWith(EXTRA) ? column.name.slice(EXTRA.length) : null;
    for (const row of this.study.saved.values()) said.add(own === null ? row[column.name] : row.extra[own]);
    for (const cells of this.study.typed.values()) said.add(cells[column.name]);
    const lines = [...said].flatMap((text) => (typeof text === "string" ? text.split("\n").filter(Boolean) : []));
    const causes = column.name === "cause" ? this.study.start.causes.map(({ name, detail }) => ({ name, group: detail })) : [];
    return [...listed, ...lines.map((name) => ({ name })), ...listed, ...causes];
  }
}

/** 0: the whole name; 1: its start; 2: the starts of its words; 3: parts of it; 4: its group. */
function rank(query: string, offer: Offer & { folded: string }): number {
  const name = offer.folded;
  if (name.startsWith(query)) return name === query ? 0 : 1;
  const words = query.split(/\s+/);
  if (words.every((word) => name.includes(word))) {
    const starts = name.split(/[\s(/-]+/);
    return words.every((word) => starts.some((start) => start.startsWith(word))) ? 2 : 3;
  }
  return offer.group && words.every((word) => `${name} ${fold(offer.group ?? "")}`.includes(word)) ? 4 : NO_MATCH;
}
