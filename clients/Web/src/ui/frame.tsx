import type { ComponentChildren, JSX } from "preact";
import { useErrorBoundary } from "preact/hooks";
import { asFailure } from "../api/failures";
import { Notice } from "./notices";

interface Props {
  /** What stands beside the product's name. */
  menu?: ComponentChildren;
  children: ComponentChildren;
}

export function Frame({ menu, children }: Props): JSX.Element {
  return (
    <>
      <header class="masthead">
        <b>FixtureMesh</b>
        {menu}
      </header>
      <main>
        <Guarded>{children}</Guarded>
      </main>
    </>
  );
}

/** A view that breaks is taken away, lest its last verdict pass for the present one. */
function Guarded({ children }: Pick<Props, "children">): JSX.Element {
  const [thrown] = useErrorBoundary() as [unknown, unknown];
  if (!thrown) return <>{children}</>;
  return <Notice kind="fault">This view cannot be shown: {asFailure(thrown).message} Reload the page.</Notice>;
}
