import { type ReactNode, use, useMemo, useReducer, useState } from "react";
import type { Datum } from "../../expression/datum.ts";
import { textOf } from "../../markup/run/format.ts";
import { type Entries, Scope } from "../../markup/run/scope.ts";
import { type Choice, choose, selectorOfDefault } from "../../markup/selectors.ts";
import type { Selector, Subject } from "../../markup/subject.ts";
import type { Element } from "../../markup/syntax/tree.ts";
import { draws } from "../../markup/template.ts";
import { childTest } from "../../markup/view/children.ts";
import { RESULT } from "../../markup/view/common.ts";
import { TEMPLATE, type TemplateUse } from "../../markup/view/template-use.ts";
import { selfOf } from "../../markup/view/view-model.ts";
import { subjectOf } from "../../markup/view/views.ts";
import { type AreaProps, ChildNarrowing } from "../field/area.tsx";
import { SaveForm } from "../field/editors/save-form.tsx";
import { FoundRow } from "../field/find/found-row.tsx";
import { t } from "../ui/language.ts";
import { BuiltIn, destinationIn } from "./built-in.tsx";
import { useTemplating } from "./context.ts";
import { captionOf, type Drawing } from "./controls/control.ts";
import { StackPanel } from "./controls/panels.tsx";
import { Outline } from "./developer/outline.tsx";
import { drawElement } from "./element-view.tsx";
import { Boundary, FaultNote, faultNoteOf } from "./fault.tsx";
import { LAYOUTS, type Layout } from "./layouts.ts";
import { type RowTarget, TappableRow } from "./row.tsx";
import { nest, SurroundingContext } from "./surrounding.ts";

/** The selector's own settings that stand in for a default template. */
const OVERRIDES: Record<string, string> = {
  ChildItem: "ChildItemTemplate",
  MainItem: "ChildItemTemplate",
  TaskItem: "TaskItemTemplate",
  ProjectItem: "ProjectItemTemplate",
};

export function TemplateArea({
  selector,
  subject,
  to,
  isSelected,
  children,
  suffix,
}: AreaProps & { suffix?: string }): ReactNode {
  const templating = useTemplating();
  const { app } = templating.views;
  const choice = choose(templating, selector, subject, suffix);
  function row(data: Datum): RowTarget | undefined {
    if (!("profile" in subject)) return to && { title: captionOf(data), to, isSelected };
    const { name, label } = subject.profile;
    return {
      title: label,
      to: () => void app.takeProfile(name).catch(reportError),
      isSelected: app.device.profile?.name === name,
    };
  }
  const data = templating.views.of(subject);
  return (
    <Outline selector={selector} subject={subject} choice={choice}>
      {choice.template || choice.isMissing ? (
        <Chosen
          key={"object" in subject ? identityOf(data) : undefined}
          choice={choice}
          data={data}
          layout={LAYOUTS[selector]}
          row={row(data)}
          builtIn={children}
        />
      ) : (
        children
      )}
    </Outline>
  );
}

function identityOf(data: Datum): string {
  const subject = subjectOf(data);
  return subject && "object" in subject ? `${subject.object.id} ${subject.property?.name ?? ""}` : captionOf(data);
}

interface ChosenProps {
  choice: Choice;
  data: Datum;
  layout: Layout;
  row?: RowTarget | undefined;
  builtIn: ReactNode;
}

/** A file's template. Where it fails, the fault stands above the app's own drawing, so that work goes on. */
function Chosen({ choice: { name, template }, data, layout, row, builtIn }: ChosenProps): ReactNode {
  const outer = use(SurroundingContext);
  const { app } = useTemplating().views;
  const subject = subjectOf(data);
  const failed = (note: ReactNode): ReactNode => (
    <div className="template-fallback" data-layout={layout}>
      {note}
      {builtIn}
    </div>
  );
  if (!template) return failed(<FaultNote name={name} message={t("There is no file of this name.")} />);
  const { path, root, notes } = template;
  const fault = notes.find(({ severity }) => severity === "error");
  if (!root) return failed(<FaultNote name={path} line={fault?.line} message={fault?.message ?? ""} />);

  const inner = nest(outer, root, identityOf(data), { builtIn, path });
  if (!inner) return builtIn;
  const draft = subject && "object" in subject ? subject.draft : undefined;
  const savesItself = template.text.includes("SaveCommand") || draws(root, ({ tag }) => tag === "Default");
  const content = <Instance root={root} data={data} layout={layout} row={row} />;
  return (
    <Boundary attempt={app} fallback={(error) => failed(faultNoteOf(path, error))}>
      <SurroundingContext value={inner}>
        {draft && !savesItself ? (
          <SaveForm onSubmit={draft.save}>{content}</SaveForm>
        ) : layout === "fill" ? (
          <Narrowed subject={subject}>{content}</Narrowed>
        ) : (
          content
        )}
      </SurroundingContext>
    </Boundary>
  );
}

function Narrowed({ subject, children }: { subject: Subject | undefined; children: ReactNode }): ReactNode {
  const { views } = useTemplating();
  const parent = subject && "object" in subject ? subject.object : undefined;
  const test = parent && childTest(views, parent);
  return (
    <ChildNarrowing value={useMemo(() => parent && test && { parent, test }, [parent, test])}>
      {children}
    </ChildNarrowing>
  );
}

interface InstanceProps extends Pick<ChosenProps, "data" | "layout" | "row"> {
  root: Element;
  outer?: Scope;
}

/** One use of a data template, with what the user has put into its controls. */
function Instance({ root, data, layout, row, outer }: InstanceProps): ReactNode {
  const { views } = useTemplating();
  const [entries] = useState<Entries>(() => new Map());
  const [, redraw] = useReducer((count: number) => count + 1, 0);
  const drawing: Drawing = {
    scope: new Scope({ views, root, data, entries, outer, redraw }),
    isEnabled: true,
    draw: drawElement,
    show: (item, wanted, isRow = false) => <Item item={item} wanted={wanted} isRow={isRow} />,
  };
  const [only, second] = root.children;
  const content =
    only && !second ? drawElement(only, drawing) : <StackPanel element={root} drawing={drawing} style={{}} />;
  if (row)
    return (
      <TappableRow root={root} {...row}>
        {content}
      </TappableRow>
    );
  return (
    <div className="template-area" data-layout={layout}>
      {content}
    </div>
  );
}

/** What a list or a content control shows for one item. */
function Item({ item, wanted, isRow }: { item: Datum; wanted: TemplateUse | undefined; isRow: boolean }): ReactNode {
  const templating = useTemplating();
  const { app } = templating.views;
  const surrounding = use(SurroundingContext);
  const subject = subjectOf(item);
  const found = selfOf(RESULT, item)?.found;
  const isProperty = !!subject && "object" in subject && !!subject.property;
  const id = found?.id ?? (subject && "object" in subject && !isProperty ? subject.object.id : undefined);
  const to = isRow && id !== undefined ? destinationIn(app, id) : undefined;
  const row = to && { title: captionOf(item), to, isSelected: id === app.place?.id };
  const plain = found ? (
    <FoundRow found={found} quality={found.quality} />
  ) : (
    <div className="row">{captionOf(item)}</div>
  );
  const builtIn = (selector: Selector = isProperty ? "propertyItem" : "childItem"): ReactNode =>
    subject ? <BuiltIn selector={selector} subject={subject} /> : plain;

  if (!wanted || "selector" in wanted) {
    const selector = wanted?.selector ?? (isProperty ? "propertyItem" : "childItem");
    if (!subject || selector === "comboBox") return plain;
    const { isOwn, name } = choose(templating, selector, subject);
    const override = isOwn ? undefined : selfOf(TEMPLATE, wanted?.setting?.(OVERRIDES[name] ?? ""));
    if (override && !("selector" in override)) return <Item item={item} wanted={override} isRow={isRow} />;
    // The editor's own form has the area inside it.
    if (selector === "editor") return builtIn(selector);
    return (
      <TemplateArea
        selector={selector}
        subject={subject}
        to={to}
        isSelected={row?.isSelected}
        suffix={textOf(wanted?.setting?.("Suffix"))}
      >
        {builtIn(selector)}
      </TemplateArea>
    );
  }
  if ("name" in wanted) {
    const { name } = wanted;
    const [template, selector] = [templating.library.find(name), selectorOfDefault(name)];
    if (!template && selector) return builtIn(selector);
    const layout = isRow ? "row" : selector ? LAYOUTS[selector] : "fill";
    const own = selector || isRow ? builtIn(selector) : null;
    return <Chosen choice={{ name, template }} data={item} layout={layout} row={row} builtIn={own} />;
  }
  const inner = nest(surrounding, wanted.inline, identityOf(item), { builtIn: builtIn(), path: surrounding.path });
  if (!inner) return null;
  return (
    <Boundary attempt={wanted.scope} fallback={(error) => faultNoteOf(surrounding.path, error)}>
      <SurroundingContext value={inner}>
        <Instance root={wanted.inline} outer={wanted.scope} data={item} layout={isRow ? "row" : "block"} row={row} />
      </SurroundingContext>
    </Boundary>
  );
}
