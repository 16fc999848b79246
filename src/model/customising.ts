export const SYNC_MODES = ["automatic", "manual", "offline"] as const;
export type SyncMode = (typeof SYNC_MODES)[number];

/** A way of working that a user takes with one tap. What it leaves out stays as the device has it. */
export interface ProfileDefinition {
  name: string;
  label: string;
  description?: string | undefined;
  /** The heading that it is listed under. */
  folder?: string | undefined;
  context?: string | undefined;
  mode?: SyncMode | undefined;
  /** The folder in `templates/` that is searched before the top one. */
  templates: string;
  default?: boolean | undefined;
  developer?: boolean | undefined;
  priorityThreshold?: number | undefined;
  /** What `StoredProfileParameters` holds until a template stores something else. */
  parameters?: Record<string, string> | undefined;
  groups?: string[] | undefined;
}

/** The custom templates of a class's objects, by name. */
export interface ClassTemplates {
  item?: string | undefined;
  childArea?: string | undefined;
  contentArea?: string | undefined;
}

export const TEMPLATES_FOLDER = "templates";

/** Markup by its path below `templates/`, such as "Night/ChildItem.xaml". */
export type TemplateTexts = Record<string, string>;

const SEGMENT = String.raw`[\p{L}\d_][\p{L}\d_ .-]{0,99}`;

export const TEMPLATE_NAME = new RegExp(`^${SEGMENT}$`, "u");

/** A file at the top or in one folder. No such path can lead out of `templates/`. */
export const TEMPLATE_PATH = new RegExp(String.raw`^(?:${SEGMENT}/)?${SEGMENT}\.xamlx?$`, "iu");

export function splitTemplatePath(path: string): { folder: string; name: string } {
  const slash = path.lastIndexOf("/");
  return { folder: path.slice(0, Math.max(slash, 0)), name: path.slice(slash + 1).replace(/\.xamlx?$/i, "") };
}
