import { createContext, use } from "react";
import type { Rules } from "../../markup/selectors.ts";
import type { Views } from "../../markup/view/views.ts";

export interface Templating extends Rules {
  views: Views;
}

export const TemplatingContext = createContext<Templating | undefined>(undefined);

export function useTemplating(): Templating {
  const templating = use(TemplatingContext);
  if (!templating) throw new Error("useTemplating needs a TemplateHost.");
  return templating;
}
