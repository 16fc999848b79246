import { type ReactNode, useState } from "react";
import type { ContentObject } from "../../content/objects.ts";
import { TaskFlow } from "../../content/task-flow.ts";
import { packageIdOf, packageRole, resultProperty, taskRole, tasksOf } from "../../content/work.ts";
import type { Selector, Subject } from "../../markup/subject.ts";
import type { App } from "../../markup/view/app.ts";
import { mayEdit, writeProperty } from "../../markup/view/writing.ts";
import type { PropertyDefinition } from "../../model/definition.ts";
import { Area } from "../field/area.tsx";
import { ObjectList } from "../field/browse/object-list.tsx";
import { ObjectPane } from "../field/browse/object-pane.tsx";
import { Indicators, ObjectRow } from "../field/browse/object-row.tsx";
import { type Destination, STEP } from "../field/browse/place.ts";
import { ValueForm } from "../field/editors/value-form.tsx";
import { FaultDialog } from "../field/package/fault-offer.tsx";
import { TaskList } from "../field/package/task-list.tsx";
import { Result, TaskRow } from "../field/package/task-row.tsx";
import { PropertyRow } from "../field/values/property-row.tsx";
import { useLive } from "../field/values/use-live.ts";
import { ErrorText } from "../ui/states.tsx";
import { useAction } from "../ui/use-action.ts";
import { useTemplating } from "./context.ts";

interface OfProperty {
  object: ContentObject;
  property: PropertyDefinition;
}

export function destinationIn({ hierarchy }: App, id: string): Destination {
  return { href: `/objects/${id}?view=${encodeURIComponent(hierarchy.view.name)}`, state: STEP };
}

function childCountOf(app: App, object: ContentObject): number | undefined {
  const { model, hierarchy, device } = app;
  if (model.class(object.class).work || !hierarchy.takesChildren(object)) return 0;
  return device.covers(object.id) ? hierarchy.childCount(object) : app.serverCountOf(object);
}

/** What the app itself draws for an area, where a template has asked for that area. */
export function BuiltIn({ selector, subject }: { selector: Selector; subject: Subject }): ReactNode {
  const { app } = useTemplating().views;
  if (!("object" in subject))
    return "spot" in subject ? subject.spot.label : "folder" in subject ? subject.folder : subject.profile.label;
  const { model, hierarchy } = app;
  const { object, property = resultProperty(model, object) } = subject;
  const trail = (): ContentObject[] => hierarchy.trailTo(object) ?? [];

  switch (selector) {
    case "contentArea": {
      const hasList = !model.class(object.class).work && childCountOf(app, object) !== 0;
      const contents = hasList && (
        <Area selector="childArea" subject={{ object }}>
          <BuiltIn selector="childArea" subject={subject} />
        </Area>
      );
      return <ObjectPane key={object.id} hierarchy={hierarchy} trail={trail()} object={object} contents={contents} />;
    }
    case "childArea": {
      const shared = { hierarchy, path: [...trail(), object] };
      return packageRole(model, object) ? <TaskList {...shared} object={object} /> : <ObjectList {...shared} />;
    }
    case "indicators":
      return <Indicators object={object} childCount={childCountOf(app, object)} />;
    case "propertyItem":
      return property && <Property object={object} property={property} />;
    case "taskProperty":
      return property && <TaskResult object={object} property={property} />;
    case "editor":
      return property && <Editor object={object} property={property} />;
    default:
      if (taskRole(model, object)) return <Task object={object} />;
      return (
        <ObjectRow
          object={object}
          to={destinationIn(app, object.id)}
          childCount={childCountOf(app, object)}
          figures={app.figuresOf(object)}
        />
      );
  }
}

function Property({ object, property }: OfProperty): ReactNode {
  const { app } = useTemplating().views;
  // Only a live value's row reads from the server.
  const live = useLive(property.type === "live" ? object : { ...object, values: {} });
  const onEdit = mayEdit(app, object, property) ? () => app.edit(object, property) : undefined;
  return (
    <PropertyRow
      object={object}
      property={property}
      addressOf={(id) => destinationIn(app, id).href}
      live={live}
      onEdit={onEdit}
    />
  );
}

function Editor({ object, property }: OfProperty): ReactNode {
  const { app } = useTemplating().views;
  const [round, setRound] = useState(0);
  if (!mayEdit(app, object, property)) return <Property object={object} property={property} />;
  return (
    <ValueForm key={round} object={object} property={property} sideActions={[]} onDone={() => setRound(round + 1)} />
  );
}

function TaskResult({ object, property }: OfProperty): ReactNode {
  const { app } = useTemplating().views;
  const saving = useAction();
  return (
    <div className="task-controls">
      <Result
        task={object}
        property={property}
        isLocked={!mayEdit(app, object, property)}
        onSet={(value) => saving.run(() => writeProperty(app, object, property, value))}
        onEdit={() => app.edit(object, property)}
      />
      <ErrorText error={saving.error} />
    </div>
  );
}

function Task({ object }: { object: ContentObject }): ReactNode {
  const { views } = useTemplating();
  const { app } = views;
  const [isReporting, setReporting] = useState(false);
  const owner = packageIdOf(app.model, object) ?? "";
  const property = resultProperty(app.model, object);
  return (
    <>
      <TaskRow
        task={object}
        flow={views.once(`flow ${owner}`, () => new TaskFlow(app.model, tasksOf(app.graph, owner)))}
        details={destinationIn(app, object.id)}
        onEdit={() => property && app.edit(object, property)}
        onReportFault={() => setReporting(true)}
      />
      {isReporting && <FaultDialog task={object} onClose={() => setReporting(false)} />}
    </>
  );
}
