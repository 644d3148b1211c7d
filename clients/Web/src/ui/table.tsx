import type { ComponentChildren, JSX } from "preact";

export interface Row {
  key: string | number;
  cells: ComponentChildren[];
  class?: string;
}

interface Props {
  /** What a screen reader calls it. */
  name: string;
  headings: string[];
  rows: Row[];
  /** Shows every row at once. On a phone, each row is then a block of its own. */
  isWhole?: boolean;
}

/** It scrolls, so the keyboard must be able to reach it. */
export function Table({ name, headings, rows, isWhole }: Props): JSX.Element {
  return (
    <div class={isWhole ? "scroll whole" : "scroll"} tabIndex={0} role="group" aria-label={name}>
      <table>
        <thead>
          <tr>
            {headings.map((heading, column) => (
              <th key={column}>{heading}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={row.key} class={row.class}>
              {row.cells.map((cell, column) => (
                <td key={column} data-heading={headings[column]}>
                  {cell}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
