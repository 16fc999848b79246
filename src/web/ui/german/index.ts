import { GERMAN_BROWSING } from "./browsing.ts";
import { GERMAN_COPYING } from "./copying.ts";
import { GERMAN_DELIVERY } from "./delivery.ts";
import { GERMAN_DOCUMENTS } from "./documents.ts";
import { GERMAN_FINDING } from "./finding.ts";
import { GERMAN_FRAME } from "./frame.ts";
import { GERMAN_HOTSPOTS } from "./hotspots.ts";
import { GERMAN_LABELS } from "./labels.ts";
import { GERMAN_SIGN_IN } from "./sign-in.ts";
import { GERMAN_SYNC } from "./sync.ts";
import { GERMAN_TEMPLATES } from "./templates.ts";
import { GERMAN_VALUES } from "./values.ts";
import { GERMAN_WORK } from "./work.ts";

/** The field app in German, by its English texts. */
export const GERMAN = {
  ...GERMAN_BROWSING,
  ...GERMAN_COPYING,
  ...GERMAN_DELIVERY,
  ...GERMAN_DOCUMENTS,
  ...GERMAN_FINDING,
  ...GERMAN_FRAME,
  ...GERMAN_HOTSPOTS,
  ...GERMAN_LABELS,
  ...GERMAN_SIGN_IN,
  ...GERMAN_SYNC,
  ...GERMAN_TEMPLATES,
  ...GERMAN_VALUES,
  ...GERMAN_WORK,
} as const;
