import { ScrollRegion } from "../../ui/scroll-region.tsx";
import { answersTo } from "../editors/choice-editors.tsx";
import "./report.css";
import { Button } from "@mantine/core";
import { IconPrinter } from "@tabler/icons-react";
import type { ReactNode } from "react";
import { useParams } from "wouter";
import { documentsOf, faultReportsOf } from "../../../content/documents.ts";
import type { ContentObject } from "../../../content/objects.ts";
import { packageStatus } from "../../../content/progress.ts";
import { TaskFlow } from "../../../content/task-flow.ts";
import {
  hasProblem,
  isConfirmed,
  isNotApplicable,
  packageRole,
  resultProperty,
  subPackagesOf,
  tasksOf,
} from "../../../content/work.ts";
import type { PropertyDefinition } from "../../../model/definition.ts";
import { formatMoment } from "../../ui/format.ts";
import { t } from "../../ui/language.ts";
import { LevelGate } from "../browse/level.tsx";
import { useGoBack } from "../browse/place.ts";
import { Thumbnail } from "../documents/thumbnail.tsx";
import { usePlant } from "../field-context.ts";
import { Frame } from "../frame.tsx";
import { BUTTON, Remark } from "../parts.tsx";
import { Ink } from "../values/ink.tsx";
import { visibleProperties } from "../values/property-row.tsx";
import { ValueNotes } from "../values/value-notes.tsx";
import { describeStatus } from "./package-badges.tsx";

/** A package on paper, from what is on the device: its results, who entered them, its photos and its signatures. */
export function ReportPage(): ReactNode {
  const { device, graph, model } = usePlant();
  const { id = "" } = useParams();
  const object = graph.get(id);
  return (
    <Frame title={t("Report")} onBack={useGoBack()}>
      {object && packageRole(model, object) ? (
        <>
          <div className="row fixed not-printed">
            <Button {...BUTTON} ml="auto" leftSection={<IconPrinter />} onClick={() => print()}>
              {t("Print")}
            </Button>
          </div>
          <ScrollRegion className="printed" label={t("Report")}>
            <article className="report">
              <Remark>{model.definition.name}</Remark>
              <PackageReport object={object} />
              <Remark>
                {t("Printed {0} by {1}.", formatMoment(Date.now()), device.actor.user)}{" "}
                {device.unsent(id).length > 0 && t("It includes entries that the server does not have yet.")}
              </Remark>
            </article>
          </ScrollRegion>
        </>
      ) : (
        <LevelGate id={id} />
      )}
    </Frame>
  );
}

function PackageReport({ object }: { object: ContentObject }): ReactNode {
  const { graph, model, display } = usePlant();
  const status = packageStatus(graph, object);
  const all = tasksOf(graph, object.id);
  const flow = new TaskFlow(model, all);
  const tasks = all.filter((task) => flow.isListed(task));
  const properties = visibleProperties({ graph, model }, object);
  const documents = [object, ...tasks].flatMap((owner) =>
    documentsOf(graph, owner).map((document) => ({ owner, document })),
  );
  return (
    <section>
      <h2>{display.title(object)}</h2>
      <p>
        <b>{t(isConfirmed(model, object) ? "Confirmed" : status.finished ? "Finished" : "Not finished")}</b> ·{" "}
        {describeStatus(status)}
      </p>
      <dl>
        {properties
          .filter((each) => each.type !== "signature" && each.type !== "live" && display.value(object, each))
          .map((each) => (
            <div key={each.name}>
              <dt>{each.label}</dt>
              <dd>{display.value(object, each)}</dd>
            </div>
          ))}
      </dl>
      {tasks.length > 0 && (
        <table>
          <thead>
            <tr>
              <th>{t("Task")}</th>
              <th>{t("Result")}</th>
            </tr>
          </thead>
          <tbody>
            {tasks.map((task) => (
              <TaskLine key={task.id} task={task} flow={flow} />
            ))}
          </tbody>
        </table>
      )}
      <div className="report-figures">
        {documents.map(({ owner, document }) => (
          <figure key={document.id}>
            <Thumbnail document={document} isWhole />
            <figcaption>
              {owner === object ? display.title(document) : `${display.title(owner)}: ${display.title(document)}`}
            </figcaption>
          </figure>
        ))}
      </div>
      {subPackagesOf(graph, object).map((each) => (
        <PackageReport key={each.id} object={each} />
      ))}
      <div className="report-figures">
        {properties.map(
          (each) => each.type === "signature" && <Signature key={each.name} object={object} property={each} />,
        )}
      </div>
    </section>
  );
}

function TaskLine({ task, flow }: { task: ContentObject; flow: TaskFlow }): ReactNode {
  const { graph, model, display } = usePlant();
  const property = resultProperty(model, task);
  const words = [
    property &&
      property.name in task.values &&
      (answersTo(model, task, property).find(({ value }) => value === task.values[property.name])?.label ??
        display.value(task, property)),
    isNotApplicable(task) && t("Not applicable"),
    flow.isUnnecessary(task) && t("Not necessary"),
    flow.stateOf(task) === "open" && t("Open"),
    hasProblem(model, task) && t("Problem"),
  ];
  return (
    <tr>
      <td>
        {display.title(task)}
        <Remark>{display.subtitle(task)}</Remark>
        {faultReportsOf(graph, task).map((each) => (
          <Remark key={each.id} color="red">{`${model.class(each.class).label}: ${display.title(each)}`}</Remark>
        ))}
      </td>
      <td>
        <b>{words.filter(Boolean).join(" · ")}</b>
        {property?.type === "signature" && property.name in task.values ? (
          <Signature object={task} property={property} />
        ) : (
          property && <ValueNotes object={task} property={property} />
        )}
      </td>
    </tr>
  );
}

/** One that is missing leaves room for a pen. */
function Signature({ object, property }: { object: ContentObject; property: PropertyDefinition }): ReactNode {
  return (
    <figure>
      <span className="ink-sheet">
        {property.name in object.values && <Ink path={String(object.values[property.name])} label={property.label} />}
      </span>
      <figcaption>
        {property.label}
        <ValueNotes object={object} property={property} />
      </figcaption>
    </figure>
  );
}
