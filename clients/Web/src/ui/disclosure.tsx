import type { ComponentChildren, JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";

interface Props {
  title: string;
  class?: string;
  id?: string;
  startsOpen?: boolean;
  /** Its content costs nothing, so it is there while closed, and a printout shows it. */
  isPrinted?: boolean;
  children: ComponentChildren;
}

/** Details behind a heading. Most ask the server for nothing until they are opened. */
export function Disclosure({ title, class: className, id, startsOpen, isPrinted, children }: Props): JSX.Element {
  const [isOpen, setOpen] = useState(Boolean(startsOpen));
  const element = useRef<HTMLDetailsElement>(null);
  useEffect(() => {
    const open = () => isPrinted && element.current?.toggleAttribute("open", true);
    addEventListener("beforeprint", open);
    return () => removeEventListener("beforeprint", open);
  }, [isPrinted]);
  return (
    <details ref={element} id={id} class={className} open={isOpen} onToggle={(e) => setOpen(e.currentTarget.open)}>
      <summary>{title}</summary>
      {(isOpen || isPrinted) && children}
    </details>
  );
}
