import { Button, Checkbox } from "@mantine/core";
import type { ReactNode } from "react";
import { own } from "../../../base/collections.ts";
import { type Criteria, type Criterion, toCriterion } from "../../../content/find/criteria.ts";
import { propertyOfKind } from "../../../content/find/query.ts";
import type { ContentObject } from "../../../content/objects.ts";
import { ANY_CLASS, type ListItem, type PropertyDefinition } from "../../../model/definition.ts";
import type { FilterDefinition, FilterInput } from "../../../model/finding.ts";
import type { Model } from "../../../model/model.ts";
import { t } from "../../ui/language.ts";
import { PartInput } from "../editors/parts-editor.tsx";
import { readTyped } from "../editors/typed-value.ts";
import { type Plant, usePlant } from "../field-context.ts";

/** What stands in a filter's fields. A range has the fields "NAME from" and "NAME to". */
export type Typed = Record<string, string>;

function propertyOf(model: Model, { name, label, properties: [first = ""] }: FilterInput): PropertyDefinition {
  return propertyOfKind(model, ANY_CLASS, first) ?? { name, label, type: "string" };
}

export function readInputs(model: Model, { inputs }: FilterDefinition, typed: Typed): Criteria {
  const read = (input: FilterInput): Criterion | null | undefined => {
    const [property, text] = [propertyOf(model, input), own(typed, input.name) ?? ""];
    if (input.as === "text") return text;
    if (input.as === "flag") return text === "true";
    if (input.as === "choice")
      return property.type === "datetime" ? text : readTyped({ ...property, list: [] }, text, undefined);
    const [from = "", to = ""] = [typed[`${input.name} from`], typed[`${input.name} to`]];
    if (property.type !== "datetime")
      return toCriterion(property, {
        gte: readTyped(property, from, undefined),
        lte: readTyped(property, to, undefined),
      });
    // The days are those of this device's calendar, as the list shows them.
    return toCriterion(property, { gte: from && new Date(`${from}T00:00`), lte: to && new Date(`${to}T23:59:59.999`) });
  };
  return Object.fromEntries(inputs.map((input) => [input.name, read(input)]));
}

interface FilterInputsProps {
  filter: FilterDefinition;
  objects: ContentObject[];
  typed: Typed;
  onType(typed: Typed): void;
}

export function FilterInputs({ filter, objects, typed, onType }: FilterInputsProps): ReactNode {
  const plant = usePlant();
  const field = (key: string, property: PropertyDefinition): ReactNode => (
    <PartInput
      key={key}
      property={property}
      unit=""
      text={own(typed, key) ?? ""}
      onText={(text) => onType({ ...typed, [key]: text })}
    />
  );
  function fieldsOf(input: FilterInput): ReactNode {
    const { name, label, as } = input;
    const property = propertyOf(plant.model, input);
    if (as === "text") return field(name, { name, label, type: "string" });
    if (as === "choice")
      return field(name, { name, label, type: "string", list: property.list ?? valuesAmong(plant, objects, property) });
    if (as === "flag")
      return (
        <Checkbox
          key={name}
          size="lg"
          label={label}
          checked={typed[name] === "true"}
          onChange={({ target }) => onType({ ...typed, [name]: target.checked ? "true" : "" })}
        />
      );
    const type = property.type === "datetime" ? "date" : property.type;
    return [
      field(`${name} from`, { name, label: t("{0} from", label), type }),
      field(`${name} to`, { name, label: t("{0} to", label), type }),
    ];
  }
  return (
    <section aria-label={t("Filter")} className="filter-inputs">
      {filter.inputs.flatMap(fieldsOf)}
      <Button size="lg" variant="default" disabled={!Object.values(typed).some(Boolean)} onClick={() => onType({})}>
        {t("Clear all")}
      </Button>
    </section>
  );
}

function valuesAmong({ display }: Plant, objects: ContentObject[], property: PropertyDefinition): ListItem[] {
  const holders = new Map(objects.map((object) => [object.values[property.name], object]));
  return [...holders]
    .flatMap(([value, object]) =>
      value === undefined ? [] : { value: String(value), label: display.valueAs(object, property, value) },
    )
    .sort((a, b) => a.label.localeCompare(b.label, undefined, { numeric: true }));
}
