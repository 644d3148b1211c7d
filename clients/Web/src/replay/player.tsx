import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";

interface Props {
  /** What one position is called, such as "Step". */
  name: string;
  first: number;
  last: number;
  at: number;
  position: string;
  onMove: (to: number) => void;
  /** Whether the picture of this position has arrived. Playing waits for it, and so waits through an outage. */
  isShown: boolean;
  milliseconds: number;
  /** The positions that Shift and the outer buttons jump between, ascending. */
  improvements?: number[];
}

/** A slider with its buttons. */
export function Player(props: Props): JSX.Element {
  const { name, first, last, at, position, onMove, isShown, milliseconds, improvements } = props;
  const [wantsToPlay, setPlaying] = useState(false);
  const isPlaying = wantsToPlay && at < last;
  useEffect(() => {
    if (!isPlaying || !isShown) return undefined;
    const timer = setTimeout(() => onMove(at + 1), milliseconds);
    return () => clearTimeout(timer);
  }, [isPlaying, isShown, at, onMove, milliseconds]);

  function moveTo(wanted: number) {
    setPlaying(false);
    onMove(Math.min(Math.max(wanted, first), last));
  }
  function toggle() {
    if (at === last) onMove(first);
    setPlaying(!isPlaying);
  }
  const jumpBack = () => moveTo(improvements?.findLast((each) => each < at) ?? first);
  const jumpOn = () => moveTo(improvements?.find((each) => each > at) ?? last);
  function press(event: KeyboardEvent) {
    const jump = event.shiftKey && improvements && { ArrowLeft: jumpBack, ArrowRight: jumpOn }[event.key];
    if (!jump) return;
    event.preventDefault();
    jump();
  }

  const unit = name.toLowerCase();
  return (
    <div class="player unprinted">
      <div class="buttons">
        {improvements && (
          <button type="button" aria-label="Previous improvement" onClick={jumpBack}>
            «
          </button>
        )}
        <button type="button" aria-label={`Previous ${unit}`} onClick={() => moveTo(at - 1)}>
          ‹
        </button>
        <button type="button" aria-label={`${isPlaying ? "Pause" : "Play"} the ${unit}s`} onClick={toggle}>
          {isPlaying ? "Pause" : "Play"}
        </button>
        <button type="button" aria-label={`Next ${unit}`} onClick={() => moveTo(at + 1)}>
          ›
        </button>
        {improvements && (
          <button type="button" aria-label="Next improvement" onClick={jumpOn}>
            »
          </button>
        )}
      </div>
      <input
        type="range"
        min={first}
        max={last}
        value={at}
        aria-label={name}
        aria-valuetext={position}
        onKeyDown={press}
        onInput={(event) => moveTo(event.currentTarget.valueAsNumber)}
      />
      <span class="position">{position}</span>
    </div>
  );
}
