import { getOrCreate } from "../base/collections.ts";
import { splitTemplatePath, type TemplateTexts } from "../model/customising.ts";
import { templateKey } from "./names.ts";
import { compileTemplate, type Template } from "./template.ts";

/** The file whose resources every template may name. */
const THEMES = "Themes";

const placeOf = (folder: string, name: string): string => `${folder.toLowerCase()}/${templateKey(name)}`;

/** The templates as one profile sees them: its own folder before the top one. Each is compiled when first asked for. */
export class Library {
  readonly #paths = new Map<string, string>();
  readonly #compiled = new Map<string, Template>();

  constructor(
    private readonly texts: TemplateTexts,
    readonly folder = "",
  ) {
    for (const path of Object.keys(texts)) {
      const { folder: own, name } = splitTemplatePath(path);
      if (!this.#paths.has(placeOf(own, name))) this.#paths.set(placeOf(own, name), path);
    }
  }

  /** A file of that name, or else a template with that key among the shared resources. */
  find(name: string): Template | undefined {
    const path = this.pathOf(name);
    if (path !== undefined) return this.at(path);
    for (const themes of this.#themes()) {
      const root = themes.resources.find(
        ({ kind, key = "" }) => kind === "template" && templateKey(key) === templateKey(name),
      );
      if (root) return root.fault ? { ...themes, root: undefined, notes: [root.fault] } : { ...themes, root };
    }
    return undefined;
  }

  pathOf(name: string): string | undefined {
    return this.#paths.get(placeOf(this.folder, name)) ?? this.#paths.get(placeOf("", name));
  }

  at(path: string): Template {
    return getOrCreate(this.#compiled, path, () => {
      const { folder, name } = splitTemplatePath(path);
      const isThemes = templateKey(name) === templateKey(THEMES);
      const shared = isThemes ? this.#themes(folder ? [""] : []) : this.#themes();
      return compileTemplate(
        path,
        this.texts[path] ?? "",
        shared.flatMap(({ resources }) => resources),
      );
    });
  }

  #themes(folders = this.folder ? [this.folder, ""] : [""]): Template[] {
    return folders.flatMap((folder) => this.#paths.get(placeOf(folder, THEMES)) ?? []).map((path) => this.at(path));
  }
}
