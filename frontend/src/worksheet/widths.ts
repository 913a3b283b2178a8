/** Shares the window's width among the columns, so that a column set needs no sideways scrolling. */

import type { Column } from "./columns";

type Dragged = Record<string, number>;

// What the heading's longest word, or a usual value, needs. By name, or else by kind.
const LEAST: Record<string, number> = {
  deviation: 124, text: 96, number: 74, step: 96, guide_word: 84, hep: 98, psfs: 104, psf_value: 48, analysis: 72, precondition_rate: 86,
  severity: 88, severity_ratio: 66, likelihood_class: 78, mitigations: 150, residual_risk_general: 96,
  result: 86, "result.risk": 78, "result.level": 96, "result.residual_level": 96,
};
const PROSE = ["text", "step", "hep", "psfs", "analysis", "mitigations"];
const MOST_GROWTH = 1.8; // of prose, which alone reads better for more room
// A squeezed level makes every row a line taller, so it gets what is left over first.
const SERVED_IN_TURN = [(column: Column) => column.name === "result.level", (column: Column) => column.name !== "result.level"];

const sum = (numbers: number[]) => numbers.reduce((total, number) => total + number, 0);

function least(column: Column, dragged: Dragged): number {
  return dragged[column.name] ?? Math.min(column.width, LEAST[column.name] ?? LEAST[column.kind] ?? column.width);
}

export function fits(columns: Column[], room: number, dragged: Dragged): boolean {
  return sum(columns.map((column) => least(column, dragged))) <= room;
}

/** Columns that cannot fit keep their usual widths: squeezed, they would scroll all the same, and in taller rows. */
export function fitted(columns: Column[], room: number, dragged: Dragged): number[] {
  if (!fits(columns, room, {})) return columns.map((column) => column.width);
  const most = (column: Column) => dragged[column.name] ?? column.width * (PROSE.includes(column.kind) ? MOST_GROWTH : 1);
  let widths = columns.map((column) => least(column, dragged));
  for (const isServed of SERVED_IN_TURN) {
    const wishes = columns.map((column, index) => (isServed(column) ? most(column) - (widths[index] ?? 0) : 0));
    const share = Math.min(1, Math.max(0, room - sum(widths)) / (sum(wishes) || 1));
    widths = widths.map((width, index) => width + Math.floor((wishes[index] ?? 0) * share));
  }
  return widths;
}
