import { type ReactNode, useMemo, useState } from "react";
import { Problem } from "../../../base/problem.ts";
import { documentClassFor } from "../../../content/creations.ts";
import { documentsOf } from "../../../content/documents.ts";
import type { Hierarchy } from "../../../content/hierarchy.ts";
import type { ContentObject } from "../../../content/objects.ts";
import { isInTemplate, packageIdOf, packageRole, subPackagesOf, tasksOf } from "../../../content/work.ts";
import { t } from "../../ui/language.ts";
import { Area } from "../area.tsx";
import { DocumentList } from "../documents/document-list.tsx";
import { usePlant } from "../field-context.ts";
import { DeliveryBar } from "../package/delivery.tsx";
import { FigureBar } from "../package/figures.tsx";
import { PackageBar } from "../package/package-bar.tsx";
import { TaskList } from "../package/task-list.tsx";
import { ExchangeBar } from "../sync/exchange-bar.tsx";
import { Tabs } from "../tabs.tsx";
import { Details } from "./details.tsx";
import { HistoryList } from "./history-list.tsx";
import { LockBar } from "./lock-bar.tsx";
import { ObjectList } from "./object-list.tsx";

interface ObjectPaneProps {
  hierarchy: Hierarchy;
  trail: ContentObject[];
  object: ContentObject;
  /** The list of its children, where no other pane shows it. */
  contents: ReactNode;
}

export function ObjectPane({ hierarchy, trail, object, contents }: ObjectPaneProps): ReactNode {
  const plant = usePlant();
  const { device, graph, model } = plant;
  const isPackage = packageRole(model, object) !== undefined;
  const path = [...trail, object];
  const others = useMemo(() => {
    if (!plant.model.class(object.class).work) return [];
    const children = hierarchy.children(object).filter((child) => packageIdOf(plant.model, child) !== object.id);
    return [...new Set([...subPackagesOf(plant.graph, object), ...children])];
  }, [plant, hierarchy, object]);
  const hasTasks = isPackage && (others.length === 0 || tasksOf(graph, object.id).length > 0);
  const documents = documentsOf(graph, object).length;
  const hasDocuments = documents > 0 || !(documentClassFor(device.actor, object) instanceof Problem);

  const panels = [
    {
      name: "tasks",
      label: t("Tasks"),
      content: hasTasks && (
        <Area selector="childArea" subject={{ object }}>
          <TaskList hierarchy={hierarchy} path={path} object={object} />
        </Area>
      ),
    },
    {
      name: "contents",
      label: t("Contents"),
      content: contents || (others.length > 0 && <ObjectList hierarchy={hierarchy} path={path} objects={others} />),
    },
    {
      name: "details",
      label: t("Details"),
      content: <Details hierarchy={hierarchy} object={object} parent={trail.at(-1)} />,
    },
    {
      name: "documents",
      label: documents > 0 ? `${t("Documents")} ${documents}` : t("Documents"),
      content: hasDocuments && <DocumentList owner={object} />,
    },
    { name: "history", label: t("History"), content: <HistoryList object={object} /> },
  ].filter(({ content }) => content);
  // Kept in the browser's history, so that Back from a document or a task returns to the same tab.
  const [chosen, setChosen] = useState<string | undefined>(history.state?.tab);
  const current = panels.find(({ name }) => name === chosen) ?? panels[0];
  function choose(tab: string): void {
    history.replaceState({ ...history.state, tab }, "");
    setChosen(tab);
  }

  return (
    <div className="column">
      <LockBar object={object} />
      <ExchangeBar object={object} />
      {!isPackage && <DeliveryBar object={object} />}
      <Tabs tabs={panels} current={current?.name ?? ""} onChange={choose} />
      {current?.content}
      {isInTemplate(graph, object) ? (
        <div className="package-bar">{t("A template. Work is done on its copies.")}</div>
      ) : isPackage ? (
        <PackageBar object={object} />
      ) : (
        <FigureBar object={object} view={hierarchy.view} />
      )}
    </div>
  );
}
