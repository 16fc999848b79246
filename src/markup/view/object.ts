import { Problem } from "../../base/problem.ts";
import { documentsOf } from "../../content/documents.ts";
import { ownerOf } from "../../content/neighbours.ts";
import { packageStatus } from "../../content/progress.ts";
import {
  hasProblem,
  isConfirmed,
  isNotApplicable,
  isPackageFinished,
  packageRole,
  resultProperty,
  taskProgress,
  taskRole,
  taskState,
} from "../../content/work.ts";
import type { Datum } from "../../expression/datum.ts";
import type { ClassDefinition } from "../../model/definition.ts";
import { plainOf, textOf } from "../run/format.ts";
import { CHILDREN, reloadCommand } from "./children.ts";
import { COMMON } from "./common.ts";
import type { OfObject } from "./property.ts";
import { addTemplatableData, replicate } from "./replication.ts";
import { ALL_ITEMS, accessor, PROPERTIES, propertyView, TRAITS, VALUE_ACCESSORS, VALUES } from "./values.ts";
import { argument, command, listOf, listOfData, type ViewShape, viewOf } from "./view-model.ts";
import { isLocked, writeValue } from "./writing.ts";

export const META_DEFINITION: ViewShape<ClassDefinition> = {
  kind: "a class",
  members: {
    UID: ({ uid, name }) => uid ?? name,
    Name: ({ name }) => name,
    Label: ({ label }) => label,
    Description: ({ label }) => label,
  },
  plain: ({ name }) => name,
};

export const CHILD_INFORMATION: ViewShape<OfObject> = {
  kind: "the numbers of children",
  members: {
    NumberOfNonDocumentChildren: ({ views: { app }, object }) =>
      app.device.covers(object.id) ? app.hierarchy.childCount(object) : (app.serverCountOf(object) ?? null),
    NumberOfDocuments: ({ views, object }) => documentsOf(views.app.graph, object).length,
  },
};

export const CLASSIFICATION_HANDLER: ViewShape<OfObject> = {
  kind: "what classifications add",
  members: { ChildInformation: (self) => viewOf(CHILD_INFORMATION, self) },
};

/** A task's own, or the figures of the work below any other object. */
export const WORK: ViewShape<OfObject> = {
  kind: "the state of work",
  members: {
    Progress({ views: { app }, object }) {
      if (taskRole(app.model, object)) return 100 * taskProgress(app.model, object);
      const figures = packageRole(app.model, object) ? packageStatus(app.graph, object) : app.figuresOf(object);
      return figures ? Math.floor(100 * figures.progress + 1e-9) : null;
    },
    HasProblem: ({ views: { app }, object }) =>
      taskRole(app.model, object) ? hasProblem(app.model, object) : !!app.figuresOf(object)?.problems,
    IsFinished: ({ views: { app }, object }) =>
      taskRole(app.model, object) ? taskState(app.model, object) === "finished" : isPackageFinished(app.model, object),
    IsConfirmed: ({ views, object }) => isConfirmed(views.app.model, object),
    IsNotApplicable: ({ object }) => isNotApplicable(object),
  },
};

const title = ({ views, object }: OfObject): string => views.app.display.title(object);
const levelKey = ({ object }: OfObject): string => `next level ${object.id}`;

/** The parent that the user came by, if it is one. */
function parentLevel({ views, object }: OfObject): Datum {
  const { hierarchy, graph, place } = views.app;
  const parents = hierarchy.parents(object);
  return views.object(parents.find(({ id }) => id === place?.id) ?? parents[0] ?? ownerOf(graph, object));
}

function setValue({ views, object }: OfObject, given: Datum): Promise<void> {
  const name = textOf(argument(given, "PropertyName")).trim();
  if (!name) throw new Problem("invalid_value", "SetValueCommand needs a PropertyName.");
  return writeValue(views.app, object, name, argument(given, "PropertyValue"));
}

/** Every level has all members. Nothing is worked out until it is asked for, so a list's rows need no lighter kind. */
export const OBJECT: ViewShape<OfObject> = {
  kind: "an object",
  members: {
    UID: ({ object }) => object.id,
    Title: title,
    Header: title,
    DisplayString: title,
    SubTitle: ({ views, object }) => views.app.display.subtitle(object),
    Values: (self) => viewOf(VALUES, self),
    ValueAccessors: (self) => viewOf(VALUE_ACCESSORS, self),
    Properties: (self) => viewOf(PROPERTIES, self),
    PropertyItems: (self) => viewOf(ALL_ITEMS, self),
    PropertyViewModel: (self) => propertyView(self, resultProperty(self.views.app.model, self.object)?.name ?? ""),
    Traits: (self) => viewOf(TRAITS, self),
    TraitByName: (self) => viewOf(TRAITS, self),
    Children: (self) => viewOf(CHILDREN, self),
    Documents: ({ views, object }) => listOf(documentsOf(views.app.graph, object), views.object),
    Content: (self) => viewOf(CONTENT, self),
    MetaDefinition: ({ views, object }) => viewOf(META_DEFINITION, views.app.model.class(object.class)),
    Classifications: ({ views, object }) => listOfData(views.app.model.class(object.class).classifications ?? []),
    ClassificationHandler: (self) => viewOf(CLASSIFICATION_HANDLER, self),
    MROViewModel: (self) => viewOf(WORK, self),
    IsLocked: ({ views, object }) => isLocked(views.app, object),
    HasChanges: ({ views, object }) =>
      views
        .once("unsent", () => new Set(views.app.device.unsent().map(({ mutation }) => mutation.object)))
        .has(object.id),
    BranchSyncState: ({ views, object }) => views.app.device.branchState(object.id)?.state ?? null,
    PossibleChildren: ({ views, object }) =>
      listOfData(views.possibleChildrenOf(object).map((each) => viewOf(META_DEFINITION, each))),
    ParentLevel: parentLevel,
    NextLevel: (self) => viewOf(OBJECT, self),
    CachedNextLevel: (self) => (self.views.app.pageMemory.get(levelKey(self)) ? viewOf(OBJECT, self) : null),

    NavigateToChildrenCommand: ({ views, object }) => command(() => views.app.open(object.id)),
    LoadNextLevelCommand: (self) =>
      command(async () => {
        await self.views.app.device.loadLevel(self.object.id);
        self.views.app.pageMemory.set(levelKey(self), true);
      }),
    ClearNextLevelCommand: (self) => command(() => self.views.app.pageMemory.set(levelKey(self), undefined)),
    ReloadChildListCommand: reloadCommand,
    SetValueCommand: (self) => command((given) => setValue(self, given)),
    AddTemplatableDataCommand: addTemplatableData,
    ReplicateAsDataCommand: (self) => replicate(self, false),
    ReplicateAsTemplateCommand: (self) => replicate(self, true),
    ...COMMON,
  },
  methods: { IsA: [1, 1, ({ views, object }, kind) => views.app.model.isA(object.class, textOf(kind))] },
  index: (self, key) => plainOf(accessor(self, key)),
  plain: ({ object }) => object.id,
  caption: title,
};

/** The same object, whose indexer gives the property instead of its value. */
export const CONTENT: ViewShape<OfObject> = { ...OBJECT, index: (self, key) => propertyView(self, key) };
