import { type ComponentType, lazy, type ReactNode, Suspense } from "react";
import { Loading } from "../ui/states.tsx";
import { useDeveloperMode } from "./developer-mode.ts";
import { usePlant } from "./field-context.ts";

type Host = ComponentType<{ children: ReactNode }>;

const Plain: Host = ({ children }) => children;

// Without a network and before the app is installed the code may not come. The built-in areas still work then.
const TemplateHost = lazy<Host>(() =>
  import("../templates/host.tsx").then(
    (loaded) => ({ default: loaded.TemplateHost }),
    () => ({ default: Plain }),
  ),
);

/** Loads the renderer for a project that has templates, and for developer mode. */
export function Customising({ children }: { children: ReactNode }): ReactNode {
  const { templates = {}, strictTemplates } = usePlant().model.definition;
  const { isOn } = useDeveloperMode();
  if (!isOn && !strictTemplates && Object.keys(templates).length === 0) return children;
  return (
    <Suspense fallback={<Loading />}>
      <TemplateHost>{children}</TemplateHost>
    </Suspense>
  );
}
