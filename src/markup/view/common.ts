import type { FoundObject } from "../../api/field.ts";
import { own } from "../../base/collections.ts";
import { Problem } from "../../base/problem.ts";
import type { Datum } from "../../expression/datum.ts";
import type { ProfileDefinition } from "../../model/customising.ts";
import { textOf, truthOf } from "../run/format.ts";
import type { Spot } from "../subject.ts";
import type { App } from "./app.ts";
import { PROPERTY } from "./property.ts";
import { TEMPLATE } from "./template-use.ts";
import { argument, command, listOf, PAIRS, selfOf, type ViewShape, viewOf } from "./view-model.ts";
import type { Views } from "./views.ts";

interface Anywhere {
  views: Views;
}

const parametersKey = ({ device }: App): string => `profile parameters ${device.profile?.name ?? ""}`;

function storedParameters(app: App): Record<string, string> {
  return { ...app.device.profile?.parameters, ...app.memory.get<Record<string, string>>(parametersKey(app)) };
}

function store(app: App, key: string, value: string): void {
  app.memory.set(parametersKey(app), { ...app.memory.get<Record<string, string>>(parametersKey(app)), [key]: value });
}

const PARAMETERS: ViewShape<App> = {
  kind: "the stored profile parameters",
  index: (app, key) => own(storedParameters(app), String(key)) ?? null,
  setIndex: (app, key, value) => store(app, key, textOf(value)),
  keys: (app) => Object.keys(storedParameters(app)),
};

function storeCommand({ views: { app } }: Anywhere): Datum {
  return command((parameter) => {
    const pairs = selfOf(PAIRS, parameter);
    const [, key, value = ""] = /^([^=]+)=(.*)$/s.exec(textOf(parameter)) ?? [];
    if (pairs) for (const [name, each] of pairs) store(app, name, textOf(each));
    else if (key) store(app, key.trim(), value);
    else if (parameter !== null) throw new Problem("invalid_value", 'StoreProfileParameterCommand takes "key=value".');
  });
}

const searchText = (parameter: Datum): string =>
  textOf(selfOf(PAIRS, parameter) ? argument(parameter, "SearchText") : parameter);

const TEMPLATE_SERVICE: ViewShape<null> = {
  kind: "the templates, by name",
  index: (_, name) => viewOf(TEMPLATE, { name: String(name) }),
};

/** What every template can bind to, whatever it is about. */
export const COMMON = {
  UserName: ({ views }: Anywhere) => views.app.device.actor.user,
  ProfileName: ({ views }: Anywhere) => views.app.device.profile?.name ?? null,
  StoredProfileParameters: ({ views }: Anywhere) => viewOf(PARAMETERS, views.app),
  TemplateService: () => viewOf(TEMPLATE_SERVICE, null),
  SkipFiltering: () => false,
  StoreProfileParameterCommand: storeCommand,
  StoreProfileParametersCommand: storeCommand,
  NavigateBackCommand: ({ views }: Anywhere) => command(views.app.goBack),
  FreeTextSearchCommand: ({ views: { app } }: Anywhere) =>
    command((given) =>
      app.search(searchText(given), truthOf(argument(given, "NavigateOnSingleResult")) ? "open" : "list"),
    ),
  DelayedFreeTextSearchCommand: ({ views: { app } }: Anywhere) =>
    command((given) => app.search(searchText(given), "delayed")),
};

interface OfResult extends Anywhere {
  found: FoundObject & { quality: number };
}

export const RESULT: ViewShape<OfResult> = {
  kind: "a search result",
  members: {
    UID: ({ found }) => found.id,
    Title: ({ found }) => found.title,
    Header: ({ found }) => found.title,
    SubTitle: ({ found }) => found.subtitle,
    Quality: ({ found }) => found.quality,
    Content: ({ views, found }) => views.object(views.app.graph.get(found.id)),
    NavigateToChildrenCommand: ({ views, found }) => command(() => views.app.open(found.id)),
  },
  plain: ({ found }) => found.id,
  caption: ({ found }) => found.title,
};

export const SEARCH: ViewShape<Views> = {
  kind: "the last search",
  members: {
    SearchResultList: (views) => listOf(views.app.found?.items ?? [], (found) => viewOf(RESULT, { views, found })),
    SearchText: ({ app }) => app.found?.text ?? "",
    IsSearching: ({ app }) => !!app.found?.isAsking,
  },
};

export const LOCATOR: ViewShape<Views> = {
  kind: "the app",
  members: {
    SearchResultSelectorDialogViewModel: (views) => viewOf(SEARCH, views),
    ContentPageViewModel: (views) => views.object(views.app.place),
  },
};

export const SPOT: ViewShape<Anywhere & { spot: Spot }> = {
  kind: "a hotspot",
  members: {
    ...COMMON,
    Title: ({ spot }) => spot.label,
    Type: ({ spot }) => spot.kind,
    Shape: ({ spot }) => spot.shape,
    LinkedLevel: ({ views, spot }) => views.object(spot.target),
    PropertyViewModel: ({ views, spot: { target: object, property } }) =>
      object && property ? viewOf(PROPERTY, { views, object, property }) : null,
    OpenCommand: ({ spot }) => command(spot.open),
  },
  caption: ({ spot }) => spot.label,
};

export const PROFILE: ViewShape<Anywhere & { profile: ProfileDefinition }> = {
  kind: "a profile",
  members: {
    ...COMMON,
    Name: ({ profile }) => profile.name,
    Title: ({ profile }) => profile.label,
    Description: ({ profile }) => profile.description ?? null,
    Context: ({ profile }) => profile.context ?? null,
    SyncMode: ({ profile }) => profile.mode ?? null,
    IsDefault: ({ profile }) => !!profile.default,
    IsSelected: ({ views, profile }) => views.app.device.profile?.name === profile.name,
    SelectCommand: ({ views, profile }) => command(() => views.app.takeProfile(profile.name)),
  },
  caption: ({ profile }) => profile.label,
};

export const PROFILE_FOLDER: ViewShape<Anywhere & { folder: string }> = {
  kind: "a folder of profiles",
  members: {
    ...COMMON,
    Name: ({ folder }) => folder,
    Title: ({ folder }) => folder,
    Count: ({ views, folder }) => views.app.device.profiles.filter((each) => each.folder === folder).length,
  },
  caption: ({ folder }) => folder,
};
