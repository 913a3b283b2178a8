/** How numbers and levels are shown. It matches risk_engine/numbers.py. */

import { element } from "./dom";
import type { Level, Total } from "./types";

const LEVEL_LABELS = {
  acceptable: "Acceptable",
  acceptable_with_mitigation: "Acceptable with mitigation",
  unacceptable: "Unacceptable",
};

export function levelLabel(level: Level | null): string {
  return level ? LEVEL_LABELS[level] : "Unassessed";
}

function exponential(value: number, digits: number): string {
  return value === 0 ? "0" : value.toExponential(digits - 1).replace("+", "").replace(/e0$/, "");
}

/** Three digits, or as many more as keep the value on its own side of each bound. */
export function scientific(value: number, bounds: number[]): string {
  const side = (digits: number, bound: number) =>
    Math.sign(Number(exponential(value, digits)) - Number(exponential(bound, 12)));
  let digits = 3;
  while (digits < 12 && bounds.some((bound) => side(digits, bound) !== side(12, bound))) digits += 1;
  return exponential(value, digits);
}

/** Text that reads back as the same number. */
export function exact(value: number): string {
  return value === 0 || (value >= 1e-3 && value < 1e7) ? String(value) : value.toExponential().replace("+", "");
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

export function fold(text: string): string {
  return text.normalize("NFKC").toLowerCase();
}

/** As the server compares names: in any letter case, spacing and width. */
export function isSameName(first: string, second: string): boolean {
  const plain = (name: string) => fold(name).replace(/[\s_-]+/g, " ").trim();
  return plain(first) === plain(second);
}

/** A total never stands without the count of the rows that it leaves out. */
export function totalBadge(total: Total, limits: number[], style: "word" | "letter"): (HTMLElement | string)[] {
  const leftOut = total.left_out ? [` ${total.left_out.toLocaleString("en")} left out`] : [];
  if (total.total_risk === null || total.level === null) return leftOut;
  const label = levelLabel(total.level);
  const letter = { acceptable: "A", acceptable_with_mitigation: "M", unacceptable: "U" }[total.level];
  const text = `${scientific(total.total_risk, limits)} ${style === "word" ? label : letter}`;
  return [element("span", { className: `level ${total.level}`, title: label }, text), ...leftOut];
}
