import { Button } from "@mantine/core";
import { useMediaQuery } from "@mantine/hooks";
import { IconHandFinger, IconScan, IconZoomQuestion } from "@tabler/icons-react";
import { type ReactNode, useRef } from "react";
import { Link, useLocation } from "wouter";
import { packageRole } from "../../../content/work.ts";
import { Notice } from "../../ui/states.tsx";
import { usePlant } from "../field-context.ts";
import { Frame } from "../frame.tsx";
import { Tabs } from "../tabs.tsx";
import { ObjectList } from "./object-list.tsx";
import { ObjectPane } from "./object-pane.tsx";
import { destinationOf, type Place, useGoTo, usePlace } from "./place.ts";
import { Trail } from "./trail.tsx";

/** One pane on a phone. On a wide screen a list on the left, and on the right the object that is open. */
export function BrowsePage(): ReactNode {
  const { model, display } = usePlant();
  const place = usePlace();
  const goTo = useGoTo();
  const isWide = useMediaQuery("(min-width: 56em)", undefined, { getInitialValueInEffect: false });
  const { hierarchy, trail, object } = place;
  // Coming back up, the list shows the row that the user went in by.
  const visited = useRef<string[]>([]);
  const path = object ? [...trail, object] : [];
  if (path.some(({ id }, depth) => visited.current[depth] !== id)) visited.current = path.map(({ id }) => id);

  if (place.isMissing) return <MissingObject />;
  const listsChildren = !object || (!packageRole(model, object) && hierarchy.childCount(object) > 0);
  const listPath = listsChildren ? path : trail;
  const list = (
    <>
      {listPath.length === 0 && <ViewTabs place={place} />}
      <ObjectList
        key={listPath.at(-1)?.id ?? hierarchy.view.name}
        hierarchy={hierarchy}
        path={listPath}
        selected={listsChildren ? undefined : object?.id}
        reveal={visited.current[listPath.length]}
      />
    </>
  );

  return (
    <Frame
      title={object ? display.title(object) : model.definition.name}
      onBack={object && (() => goTo(destinationOf(hierarchy, trail)))}
    >
      <div className="way-bar">
        {object && <Trail hierarchy={hierarchy} trail={trail} />}
        <Button
          component={Link}
          href="/scan"
          variant="subtle"
          radius={0}
          h="var(--touch)"
          flex={object ? "none" : 1}
          leftSection={<IconScan />}
        >
          Scan
        </Button>
      </div>
      <div className="panes">
        {(isWide || !object) && <div className={isWide ? "column side-pane" : "column"}>{list}</div>}
        {object ? (
          <ObjectPane
            key={object.id}
            hierarchy={hierarchy}
            trail={trail}
            object={object}
            contents={listsChildren && !isWide ? list : undefined}
          />
        ) : (
          isWide && (
            <Notice icon={IconHandFinger} title="Choose something on the left">
              All of it is on this device, and works without a network.
            </Notice>
          )
        )}
      </div>
    </Frame>
  );
}

function ViewTabs({ place }: { place: Place }): ReactNode {
  const { views } = usePlant().model.definition;
  const [, navigate] = useLocation();
  return (
    <Tabs
      tabs={views}
      current={place.hierarchy.view.name}
      onChange={(name) => navigate(`/views/${encodeURIComponent(name)}`)}
    />
  );
}

function MissingObject(): ReactNode {
  const home = (
    <Button component={Link} href="/" size="lg" variant="default" mt="sm">
      Go to the start
    </Button>
  );
  return (
    <Frame title="Not found">
      <Notice icon={IconZoomQuestion} title="This object is not on this device" action={home}>
        If it is new, it will appear here after the next sync.
      </Notice>
    </Frame>
  );
}
