import "./developer.css";
import { Button, Checkbox, SegmentedControl } from "@mantine/core";
import { useWindowEvent } from "@mantine/hooks";
import type { ReactNode } from "react";
import type { Choice } from "../../../markup/selectors.ts";
import type { Selector, Subject } from "../../../markup/subject.ts";
import { useDeveloperMode } from "../../field/developer-mode.ts";
import { useTemplating } from "../context.ts";
import { Inspector } from "./inspector.tsx";
import { OutliningContext } from "./outline.tsx";
import { OVERLAYS, type Overlay, useWorkbench } from "./workbench.ts";

/** The pages, with developer mode's bar below them and its inspector beside. The pages are the preview. */
export function DeveloperFrame({ children }: { children: ReactNode }): ReactNode {
  const [{ overlay, isStrict, drafts, inspected }, update] = useWorkbench();
  const { library } = useTemplating();
  const mode = useDeveloperMode();
  useWindowEvent("keydown", (event) => {
    if (event.key !== "F12") return;
    event.preventDefault();
    update({ overlay: OVERLAYS[(OVERLAYS.indexOf(overlay) + 1) % OVERLAYS.length] });
  });

  function inspect(selector: Selector, subject: Subject, { name, template }: Choice): void {
    update({ inspected: { selector, subject, path: template?.path ?? library.pathOf(name) ?? `${name}.xaml` } });
  }

  return (
    <>
      <div className="developer-frame">
        <div className="column">
          <OutliningContext value={{ overlay, drafts, inspect }}>{children}</OutliningContext>
        </div>
        {inspected && <Inspector {...inspected} />}
      </div>
      <section className="developer-bar" aria-label="Developer mode" lang="en">
        <SegmentedControl<Overlay>
          aria-label="Outlines (F12)"
          data={[...OVERLAYS]}
          value={overlay}
          onChange={(next) => update({ overlay: next })}
        />
        <Checkbox label="Strict" checked={isStrict} onChange={({ target }) => update({ isStrict: target.checked })} />
        <Button variant="subtle" px="xs" ms="auto" onClick={() => mode.set(false)}>
          Leave
        </Button>
      </section>
    </>
  );
}
