/** The filters that a link can carry, such as one from a cell of the overview's matrix. */

import { isSameName, levelLabel } from "./format";
import type { Study } from "./study";
import type { Level, Row } from "./types";

export interface Filter {
  label: string;
  matches: (row: Row) => boolean;
}

export function linkFilter(study: Study, name: string, text: string): Filter | null {
  const id = Number(text);
  const named = (field: string, value: unknown) => study.choice(field, value)?.name ?? text;
  const lists = (field: string, value: unknown) => (row: Row) => [row[field]].flat().includes(value);
  switch (name) {
    case "step":
      if (text === "none") return { label: "No step", matches: (row) => row["step"] === null };
      return { label: named("step", id), matches: lists("step", id) };
    case "procedure": {
      const procedure = study.summary.procedures.find((item) => item.id === id);
      const steps = new Set<unknown>(procedure?.steps.map((step) => step.id));
      return { label: procedure?.label ?? text, matches: (row) => steps.has(row["step"]) };
    }
    case "hep":
    case "severity":
      return { label: named(name, text), matches: lists(name, text) };
    case "analysis":
      return { label: text, matches: (row) => String(row[name]).split(".")[0] === text };
    case "psf":
      return { label: named("psfs", text), matches: lists("psfs", text) };
    case "mitigation":
      return { label: named("mitigations", id), matches: lists("mitigations", id) };
    case "guide_word":
      return { label: text, matches: (row) => isSameName(String(row[name]), text) };
    case "likelihood_class":
    case "residual_likelihood_class": {
      const label = named("likelihood_class", text) + (name === "likelihood_class" ? "" : " after mitigation");
      return { label, matches: (row) => row.assessment[name] === text };
    }
    case "level": {
      const level = text === "unassessed" ? null : (text as Level);
      return { label: levelLabel(level) ?? text, matches: (row) => row.assessment.level === level };
    }
    case "left_out":
      return { label: "Left out of the total", matches: (row) => row.assessment.risk === null };
    default:
      return null;
  }
}
