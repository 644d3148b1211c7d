import type { JSX } from "preact";
import type { FlatPath, ShimPiece } from "../api/messages";
import { boxAround, type Point } from "../map/mapped-joint";

/** In SVG, y runs down. */
const pointsOf = (path: FlatPath | undefined): Point[] => path?.x.map((x, index) => [x, -path.y[index]]) ?? [];

const stepsOf = ({ outline }: ShimPiece) => outline.map((edge) => `M${pointsOf(edge).join("L")}Z`).join("");

function thickestOf({ flatNodes, thicknesses }: ShimPiece): Point {
  const most = thicknesses.reduce((one, other) => Math.max(one, other));
  return pointsOf(flatNodes)[thicknesses.indexOf(most)];
}

/** The pieces between one pair of parts, laid flat, with their holes. A name stands where its piece is thickest. */
export function Outlines({ pieces, between }: { pieces: ShimPiece[]; between: string }): JSX.Element {
  const { left, right, bottom, top } = boxAround(pieces.flatMap(({ outline }) => outline.flatMap(pointsOf)));
  const [width, height] = [right - left, top - bottom];
  const letter = Math.max(width, 2.5 * height) / 60;
  const view = [left - 2 * letter, bottom - 2 * letter, width + 4 * letter, height + 4 * letter];
  return (
    <figure>
      <figcaption>
        <b>Between {between}.</b> The pieces lie within {width.toFixed(0)} × {height.toFixed(0)} mm. A ring is a hole.
      </figcaption>
      <svg class="outlines" viewBox={view.join(" ")} role="img" aria-label={`Outlines of the shims between ${between}`}>
        {pieces.map((piece) => (
          <path key={piece.name} class={piece.liquid ? "liquid" : "solid"} d={stepsOf(piece)} />
        ))}
        {pieces
          .flatMap(({ flatHoles }) => pointsOf(flatHoles))
          .map(([x, y], index) => (
            <circle key={index} cx={x} cy={y} r={letter / 4} />
          ))}
        {pieces.map((piece) => {
          const [x, y] = thickestOf(piece);
          return (
            <text key={piece.name} x={x} y={y} font-size={letter}>
              {piece.name}
            </text>
          );
        })}
      </svg>
    </figure>
  );
}
