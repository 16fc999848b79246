import { namesOf } from "../../expression/datum.ts";
import { MEMBERS } from "../../expression/vocabulary.ts";
import { CHILDREN, FILTERS } from "./children.ts";
import { LOCATOR, PROFILE, PROFILE_FOLDER, RESULT, SEARCH, SPOT } from "./common.ts";
import { CHILD_INFORMATION, CLASSIFICATION_HANDLER, META_DEFINITION, OBJECT, WORK } from "./object.ts";
import { CHOICE, META_PROPERTY, PROPERTY, TRAIT } from "./property.ts";
import { PROPERTIES } from "./values.ts";
import { COMMAND, LIST } from "./view-model.ts";

const SHAPES = [
  ...[OBJECT, META_DEFINITION, CLASSIFICATION_HANDLER, CHILD_INFORMATION, WORK, CHILDREN, FILTERS, PROPERTIES],
  ...[PROPERTY, META_PROPERTY, CHOICE, TRAIT, LOCATOR, SEARCH, RESULT, SPOT, PROFILE, PROFILE_FOLDER, LIST, COMMAND],
];

/** Every name that a binding or a template's expression can reach. */
export const VOCABULARY: ReadonlySet<string> = new Set([...MEMBERS, ...SHAPES.flatMap(namesOf)]);

export const ACTIONS = [...new Set(SHAPES.flatMap(({ actions = {} }) => Object.keys(actions)))];
