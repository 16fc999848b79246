import { Fragment, type MouseEvent, type ReactNode } from "react";
import { nearest } from "../../../content/hotspots-geometry.ts";
import { t } from "../../ui/language.ts";
import { Area } from "../area.tsx";
import { placedAt, SpotFace } from "./spot-face.tsx";
import { useSpotState } from "./spot-state.ts";
import type { ShownSpot } from "./spots.ts";

/** Half of what a glove covers. */
const REACH_PIXELS = 28;

interface SpotLayerProps {
  spots: ShownSpot[];
  /** The one that the user has looked for. */
  sought: ShownSpot | undefined;
  onOpen(spot: ShownSpot): void;
}

/** The spots of one page, over its sheet. */
export function SpotLayer({ spots, sought, onOpen }: SpotLayerProps): ReactNode {
  const stateOf = useSpotState();
  return (
    <TapArea spots={spots} onTap={(spot) => spot && onOpen(spot)}>
      {spots.map((spot) => {
        const { id, kind, shape, label, target, property, box } = spot;
        const state = stateOf(spot);
        const name = state.text ? `${label}: ${state.text}` : label;
        return (
          <Fragment key={id}>
            <button
              type="button"
              className="spot"
              style={placedAt(box)}
              aria-label={name}
              title={name}
              aria-current={id === sought?.id ? "location" : undefined}
              data-spot={id}
              data-shape={shape}
            />
            {/* Beside the button, since a template may bring controls of its own. */}
            <div className="spot spot-look" style={placedAt(box)} data-shape={shape}>
              <Area
                selector="hotSpot"
                subject={{ spot: { kind, shape, label, target, property, open: () => onOpen(spot) } }}
              >
                <SpotFace spot={spot} state={state} />
              </Area>
            </div>
          </Fragment>
        );
      })}
    </TapArea>
  );
}

interface TapAreaProps {
  spots: ShownSpot[];
  /** Gets no spot for a tap that was near none. */
  onTap(spot: ShownSpot | undefined): void;
  children: ReactNode;
}

/** Takes the taps for all spots, so that one beside a small spot counts, and a large spot hides no small one. */
export function TapArea({ spots, onTap, children }: TapAreaProps): ReactNode {
  function tap({ currentTarget, target, clientX, clientY, detail }: MouseEvent<HTMLElement>): void {
    // React passes up the clicks on a template's controls, and in its dialogs too.
    if (!(target instanceof Element) || !currentTarget.contains(target) || target.closest(".spot-look")) return;
    const pressed = target.closest<HTMLElement>("[data-spot]")?.dataset.spot;
    const sheet = currentTarget.getBoundingClientRect();
    const point = { x: (100 * (clientX - sheet.left)) / sheet.width, y: (100 * (clientY - sheet.top)) / sheet.height };
    const isByKey = detail === 0;
    onTap(isByKey ? spots.find(({ id }) => id === pressed) : nearest(spots, point, sheet, REACH_PIXELS));
  }
  return (
    // biome-ignore lint/a11y/useKeyWithClickEvents: the buttons inside turn keys into clicks
    <fieldset className="spots" aria-label={t("Hotspots")} onClick={tap}>
      {children}
    </fieldset>
  );
}
