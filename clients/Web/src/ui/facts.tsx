import type { JSX } from "preact";

/** One with no text is left out. */
export type Fact = readonly [label: string, text: string | false | undefined];

/** A fact with no label goes on from the one before. */
export function Facts({ facts, id }: { facts: Fact[]; id?: string }): JSX.Element {
  const groups: { label: string; texts: string[] }[] = [];
  for (const [label, text] of facts) {
    if (!text) continue;
    if (label || groups.length === 0) groups.push({ label, texts: [] });
    groups[groups.length - 1].texts.push(text);
  }
  return (
    <dl class="facts" id={id}>
      {groups.map(({ label, texts }, index) => (
        <div key={index}>
          <dt>{label}</dt>
          {texts.map((text, line) => (
            <dd key={line}>{text}</dd>
          ))}
        </div>
      ))}
    </dl>
  );
}
