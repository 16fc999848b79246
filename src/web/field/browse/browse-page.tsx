import { useMediaQuery } from "@mantine/hooks";
import { IconHandFinger } from "@tabler/icons-react";
import { type ReactNode, useRef } from "react";
import { Redirect, useLocation } from "wouter";
import type { ContentObject } from "../../../content/objects.ts";
import { t } from "../../ui/language.ts";
import { Notice } from "../../ui/states.tsx";
import { Area, useChoose } from "../area.tsx";
import { usePlant } from "../field-context.ts";
import { Frame } from "../frame.tsx";
import { FindLinks, Home, viewAddress } from "../home/home.tsx";
import { addressOfSpot } from "../hotspots/spots.ts";
import { LevelGate } from "./level.tsx";
import { ObjectList } from "./object-list.tsx";
import { ObjectPane } from "./object-pane.tsx";
import { destinationOf, useGoTo, usePlace } from "./place.ts";
import { Trail } from "./trail.tsx";

/** One pane on a phone. On a wide screen a list on the left, and on the right the object that is open. */
export function BrowsePage(): ReactNode {
  const { device, model, display } = usePlant();
  const { hierarchy, trail, object, missing, isStep } = usePlace();
  const goTo = useGoTo();
  const choose = useChoose();
  const [, navigate] = useLocation();
  const isWide = useMediaQuery("(min-width: 56em)", undefined, { getInitialValueInEffect: false });

  // Coming back up, the list shows the row that the user went in by.
  const visited = useRef<string[]>([]);
  const path = object ? [...trail, object] : [];
  if (path.some(({ id }, depth) => visited.current[depth] !== id)) visited.current = path.map(({ id }) => id);

  if (missing !== undefined) {
    return (
      <Frame title={t("Not found")} onBack={() => (isStep ? history.back() : navigate("/"))}>
        <LevelGate id={missing} />
      </Frame>
    );
  }
  if (object && model.has(object.class, "document")) return <Redirect to={`/documents/${object.id}`} replace />;
  if (object && model.has(object.class, "hotspot")) return <Redirect to={addressOfSpot(object)} replace />;

  const mayHaveChildren =
    !!object && (hierarchy.childCount(object) > 0 || (hierarchy.takesChildren(object) && !device.covers(object.id)));
  const hasChildArea =
    !object || (!model.class(object.class).work && (mayHaveChildren || !!choose("childArea", { object })?.isOwn));
  // A custom page places the children itself, so the side pane keeps the level above.
  const hasChildrenAside = hasChildArea && (!object || (isWide && !choose("contentArea", { object })?.template));
  function listOf(listPath: ContentObject[]): ReactNode {
    const parent = listPath.at(-1);
    const list = (
      <ObjectList
        key={parent?.id ?? hierarchy.view.name}
        hierarchy={hierarchy}
        path={listPath}
        selected={listPath === path ? undefined : object?.id}
        reveal={visited.current[listPath.length]}
      />
    );
    return parent ? (
      <Area selector="childArea" subject={{ object: parent }}>
        {list}
      </Area>
    ) : (
      list
    );
  }
  const sidePane = (isWide || !object) && (
    <div className={isWide ? "column side-pane" : "column"}>{listOf(hasChildrenAside ? path : trail)}</div>
  );

  if (!object) {
    return (
      <Home current={viewAddress(hierarchy.view.name)}>
        <div className="panes">
          {sidePane}
          {isWide && <Notice icon={IconHandFinger} title={t("Choose something on the left")} />}
        </div>
      </Home>
    );
  }
  return (
    <Frame
      title={display.title(object)}
      onBack={() => (isStep ? history.back() : goTo(destinationOf(hierarchy, trail)))}
    >
      <div className="way-bar">
        <Trail hierarchy={hierarchy} trail={trail} />
        <FindLinks />
      </div>
      <div className="panes">
        {sidePane}
        <Area selector="contentArea" subject={{ object }}>
          <ObjectPane
            key={object.id}
            hierarchy={hierarchy}
            trail={trail}
            object={object}
            contents={hasChildArea && !hasChildrenAside ? listOf(path) : undefined}
          />
        </Area>
      </div>
    </Frame>
  );
}
