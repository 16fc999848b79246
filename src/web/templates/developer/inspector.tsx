import { CloseButton, NativeSelect } from "@mantine/core";
import { type ReactNode, useState } from "react";
import { Tabs } from "../../field/tabs.tsx";
import { useTemplating } from "../context.ts";
import { DataBrowser } from "./data-browser.tsx";
import { TemplateEditor } from "./editor.tsx";
import { type Inspected, useWorkbench } from "./workbench.ts";

const TABS = ["Template", "Data"].map((name) => ({ name, label: name }));

export function Inspector({ selector, subject: asOpened, path }: Inspected): ReactNode {
  const { views, model } = useTemplating();
  const [{ drafts }, update] = useWorkbench();
  const [tab, setTab] = useState("Template");
  const subject =
    "object" in asOpened
      ? { ...asOpened, object: views.app.graph.get(asOpened.object.id) ?? asOpened.object }
      : asOpened;
  // Shared resources, and templates that only others name, have no area to tap.
  const files = Object.keys({ ...model.definition.templates, ...drafts, [path]: "" })
    .sort()
    .map((each) => ({ value: each, label: Object.hasOwn(drafts, each) ? `${each} (draft)` : each }));
  return (
    <aside className="column developer-inspector" aria-label="Inspector" lang="en">
      <div className="developer-title">
        <NativeSelect
          className="grow"
          aria-label="File"
          data={files}
          value={path}
          onChange={({ target }) => update({ inspected: { selector, subject, path: target.value } })}
        />
        <CloseButton size="lg" aria-label="Close the inspector" onClick={() => update({ inspected: undefined })} />
      </div>
      <Tabs tabs={TABS} current={tab} onChange={setTab} />
      {tab === "Data" ? (
        <DataBrowser data={views.of(subject)} />
      ) : (
        <TemplateEditor key={path} selector={selector} subject={subject} path={path} />
      )}
    </aside>
  );
}
