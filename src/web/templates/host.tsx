import "./templates.css";
import { lazy, type ReactNode, useMemo } from "react";
import { Library } from "../../markup/library.ts";
import { choose } from "../../markup/selectors.ts";
import { Views } from "../../markup/view/views.ts";
import { isLocked } from "../../markup/view/writing.ts";
import { RendererContext } from "../field/area.tsx";
import { useDeveloperMode } from "../field/developer-mode.ts";
import { usePlant } from "../field/field-context.ts";
import { TemplateArea } from "./area.tsx";
import { type Templating, TemplatingContext } from "./context.ts";
import { useWorkbench } from "./developer/workbench.ts";
import { useApp } from "./use-app.tsx";

const DeveloperFrame = lazy(async () => ({ default: (await import("./developer/frame.tsx")).DeveloperFrame }));

/** Lets templates draw the areas of the pages inside it. */
export function TemplateHost({ children }: { children: ReactNode }): ReactNode {
  const plant = usePlant();
  const { app, companions } = useApp();
  const { templates, strictTemplates } = plant.model.definition;
  const { isOn } = useDeveloperMode();
  const [workbench] = useWorkbench();
  const drafts = isOn ? workbench.drafts : undefined;
  const folder = plant.device.profile?.templates;
  const library = useMemo(() => new Library({ ...templates, ...drafts }, folder), [templates, drafts, folder]);
  // biome-ignore lint/correctness/useExhaustiveDependencies: what was worked out holds for one state of the plant, on one page
  const cache = useMemo(() => new Map<string, unknown>(), [plant, app.hierarchy]);

  const templating: Templating = {
    views: new Views(app, cache),
    model: plant.model,
    library,
    isStrict: !!strictTemplates || (isOn && workbench.isStrict),
    isLocked: (object, property) => isLocked(app, object, property),
  };
  return (
    <TemplatingContext value={templating}>
      <RendererContext
        value={{ Area: TemplateArea, choose: (selector, subject) => choose(templating, selector, subject) }}
      >
        {isOn ? <DeveloperFrame>{children}</DeveloperFrame> : children}
        {companions}
      </RendererContext>
    </TemplatingContext>
  );
}
