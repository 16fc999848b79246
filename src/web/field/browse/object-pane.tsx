import { type ReactNode, useState } from "react";
import type { Hierarchy } from "../../../content/hierarchy.ts";
import type { ContentObject } from "../../../content/objects.ts";
import { packageIdOf, packageRole } from "../../../content/work.ts";
import { usePlant } from "../field-context.ts";
import { PackageBar } from "../package/package-bar.tsx";
import { TaskList } from "../package/task-list.tsx";
import { Tabs } from "../tabs.tsx";
import { Details } from "./details.tsx";
import { HistoryList } from "./history-list.tsx";
import { ObjectList } from "./object-list.tsx";

interface ObjectPaneProps {
  hierarchy: Hierarchy;
  trail: ContentObject[];
  object: ContentObject;
  /** The list of its children, where no other pane shows it. */
  contents: ReactNode;
}

export function ObjectPane({ hierarchy, trail, object, contents }: ObjectPaneProps): ReactNode {
  const { model } = usePlant();
  const isPackage = packageRole(model, object) !== undefined;
  const path = [...trail, object];
  const isNoTask = (child: ContentObject): boolean => packageIdOf(model, child) !== object.id;
  const others = isPackage && hierarchy.children(object).some(isNoTask) && (
    <ObjectList hierarchy={hierarchy} path={path} only={isNoTask} />
  );

  const panels = [
    { name: "Tasks", content: isPackage && <TaskList hierarchy={hierarchy} path={path} object={object} /> },
    { name: "Contents", content: contents || others },
    { name: "Details", content: <Details hierarchy={hierarchy} object={object} parent={trail.at(-1)} /> },
    { name: "History", content: <HistoryList object={object} /> },
  ].filter(({ content }) => content);
  const [chosen, setChosen] = useState<string>();
  const current = panels.find(({ name }) => name === chosen) ?? panels[0];

  return (
    <div className="column">
      <Tabs
        tabs={panels.map(({ name }) => ({ name, label: name }))}
        current={current?.name ?? ""}
        onChange={setChosen}
      />
      {current?.content}
      {isPackage && <PackageBar object={object} />}
    </div>
  );
}
