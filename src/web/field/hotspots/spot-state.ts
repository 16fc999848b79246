import { warningOf } from "../../../content/bounds.ts";
import type { ContentObject } from "../../../content/objects.ts";
import { type Figures, packageStatus } from "../../../content/progress.ts";
import { hasProblem, packageRole, taskProgress, taskState } from "../../../content/work.ts";
import { waysDown } from "../../../model/structure.ts";
import { formatShare } from "../../ui/format.ts";
import { plural, t } from "../../ui/language.ts";
import { usePlant } from "../field-context.ts";
import { useRollUp } from "../package/figures.tsx";
import type { ShownSpot } from "./spots.ts";

export interface SpotState {
  tone: "plain" | "open" | "done" | "problem";
  /** The same in words. For a field, its value. */
  text: string;
}

const PLAIN: SpotState = { tone: "plain", text: "" };

/** An object spot has the state of the work at its target, in whichever view that work hangs there. */
export function useSpotState(): (spot: ShownSpot) => SpotState {
  const { graph, model, display } = usePlant();
  const items = waysDown(model).filter(({ reverse }) => !reverse);
  const workBelow = useRollUp({ name: "*", label: "", roots: [], items });

  function figuresOf(target: ContentObject): Pick<Figures, "progress" | "problems"> | undefined {
    if (packageRole(model, target)) return packageStatus(graph, target);
    if (taskState(model, target) === "information") return workBelow(target);
    return { progress: taskProgress(model, target), problems: Number(hasProblem(model, target)) };
  }

  return ({ kind, target, property }) => {
    if (target && property) {
      const warning = warningOf(target, property);
      const text = property.type === "live" ? "" : display.value(target, property);
      return { tone: warning ? "problem" : "plain", text };
    }
    const figures = kind === "object" && target && figuresOf(target);
    if (!figures) return PLAIN;
    const { problems, progress } = figures;
    if (problems > 0) return { tone: "problem", text: plural(problems, "{0} problem", "{0} problems") };
    return { tone: progress < 1 ? "open" : "done", text: t("{0} done", formatShare(progress)) };
  };
}
