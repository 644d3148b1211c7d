import type { ComponentChildren, JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { addressOf, type Route, routeOf } from "./routes";

const hrefOf = (route: Route) => location.pathname + addressOf(route);

/** Opens a view, so that Back returns to this one. */
export function go(route: Route, state: unknown = null): void {
  history.pushState(state, "", hrefOf(route));
  dispatchEvent(new PopStateEvent("popstate"));
  scrollTo(0, 0);
}

/** Notes a view's present state in the address, for Back and for a reload. */
export function remember(route: Route, state: unknown = history.state): void {
  history.replaceState(state, "", hrefOf(route));
}

/** The view that was opened last. `visit` counts the openings, so that each one starts afresh from its address. */
export function useRoute(): { route: Route; visit: number } {
  const [opened, setOpened] = useState(() => ({ route: routeOf(location), visit: 0 }));
  useEffect(() => {
    const open = () => setOpened(({ visit }) => ({ route: routeOf(location), visit: visit + 1 }));
    addEventListener("popstate", open);
    return () => removeEventListener("popstate", open);
  }, []);
  return opened;
}

export function useTitle(title: string): void {
  useEffect(() => {
    document.title = `${title} · FixtureMesh`;
  }, [title]);
}

interface LinkProps {
  to: Route;
  class?: string;
  isCurrent?: boolean;
  children: ComponentChildren;
}

export function Link({ to, class: className, isCurrent, children }: LinkProps): JSX.Element {
  function follow(event: MouseEvent) {
    const wantsAnotherTab = event.ctrlKey || event.metaKey || event.shiftKey;
    if (wantsAnotherTab) return;
    event.preventDefault();
    go(to);
  }
  return (
    <a href={hrefOf(to)} class={className} aria-current={isCurrent && "page"} onClick={follow}>
      {children}
    </a>
  );
}
