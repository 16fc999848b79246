import { Problem } from "../../base/problem.ts";
import type { Path } from "../../base/schema-issues.ts";
import { YamlFile } from "../../base/yaml-file.ts";
import { type TraitType, traitDefinition } from "../../content/traits.ts";
import type { PropertyDefinition, Value } from "../../model/definition.ts";
import type { Model } from "../../model/model.ts";
import type { Spelling } from "../table/cells.ts";
import { type KeySource, type MappingSource, mappingSchema, type ReferenceSource } from "./mapping-schema.ts";

type FieldSource = MappingSource["properties"][string];

/** Where one property's value comes from. */
export interface Field {
  property: string;
  column?: string | undefined;
  constant?: Value | undefined;
  translations?: Record<string, Value | null> | undefined;
  empty?: string[] | undefined;
  onlyNew?: boolean | undefined;
  spelling: Spelling;
}

interface TraitField extends Field {
  type: TraitType;
  definition: PropertyDefinition;
}

/** How an object of `class` is found. */
export interface Key {
  class: string;
  parts: (Field | Reference)[];
}

interface Reference {
  property: string;
  target: Key;
}

export interface Mapping {
  key: Key;
  subclass: MappingSource["subclass"];
  repeats: boolean | undefined;
  fields: Field[];
  traits: TraitField[];
  references: Reference[];
  /** Every column that it reads. */
  columns: string[];
}

/** A mapping file whose form is checked. Its names are checked against whichever model is current at the import. */
export class MappingFile {
  readonly source: MappingSource;

  constructor(
    readonly name: string,
    private readonly text: string,
  ) {
    this.source = new YamlFile(name, text).keepSpelling().read(mappingSchema);
  }

  compile(model: Model): Mapping {
    return new MappingCompiler(new YamlFile(this.name, this.text), this.source, model).compile();
  }
}

class MappingCompiler {
  readonly #columns = new Set<string>();
  readonly #spelling: Spelling;

  constructor(
    private readonly file: YamlFile,
    private readonly source: MappingSource,
    private readonly model: Model,
  ) {
    this.#spelling = { dateOrder: source.dateOrder, decimal: source.decimal, timeZone: source.timeZone ?? "UTC" };
  }

  compile(): Mapping {
    const { file, source, model } = this;
    file.check(["class"], () => model.class(source.class));
    file.throwFaults();

    const { subclass } = source;
    if (subclass) this.#columns.add(subclass.column);
    for (const [text, name] of Object.entries(subclass?.values ?? {})) {
      file.check(["subclass", "values", text], () => this.#requireSubclass(name, source.class));
    }
    const key = this.#key(["key"], source.class, source.key);
    const fields = Object.entries(source.properties).flatMap(([name, field]) => this.#field(name, field) ?? []);
    const traits = Object.entries(source.traits).flatMap(([name, trait]) => this.#trait(name, trait) ?? []);
    const references = Object.entries(source.references).flatMap(([name, reference]) => {
      const path = ["references", name];
      return file.check(path, () => this.#reference(path, this.#ownProperty(name), reference)) ?? [];
    });
    file.throwFaults();
    return { key, subclass, repeats: source.repeats, fields, traits, references, columns: [...this.#columns] };
  }

  #field(name: string, source: FieldSource): Field | undefined {
    return this.file.check(["properties", name], () => {
      if (this.#ownProperty(name).type === "link")
        refuse(`${name} is a link. Move it to "references", as ${name}: { key: { PROPERTY: column } }.`);
      const field = this.#compileField(name, source);
      const keyColumn = this.source.key[name];
      if (keyColumn !== undefined && keyColumn !== field.column) refuse(`${name} is part of the key. Remove it here.`);
      return field;
    });
  }

  #trait(name: string, source: MappingSource["traits"][string]): TraitField | undefined {
    const { type = "string", ...settings } = typeof source === "string" ? { column: source } : source;
    return this.file.check(["traits", name], () => {
      if (this.model.findProperty(this.source.class, name)) refuse(`${name} is a property. Move it to "properties".`);
      return { ...this.#compileField(name, settings), type, definition: traitDefinition(name, type) };
    });
  }

  #compileField(name: string, source: FieldSource): Field {
    const { column, value, values, empty, onlyNew, ...spelling } =
      typeof source === "string" ? { column: source } : source;
    if ((column === undefined) === (value === undefined)) refuse(`${name} needs either "column" or "value".`);
    if (column !== undefined) this.#columns.add(column);
    return {
      property: name,
      column,
      constant: value,
      translations: values,
      empty,
      onlyNew,
      spelling: { ...this.#spelling, ...spelling },
    };
  }

  #key(path: Path, className: string, source: KeySource): Key {
    const parts = Object.entries(source).flatMap(([name, part]) => {
      const compiled = this.file.check([...path, name], (): Field | Reference => {
        const property = this.model.property(className, name);
        if (typeof part !== "string") return this.#reference([...path, name], property, part);
        if (property.type === "link") refuse(`${name} is a link. Write ${name}: { key: { PROPERTY: ${part} } }.`);
        this.#columns.add(part);
        return { property: name, column: part, spelling: this.#spelling };
      });
      return compiled ?? [];
    });
    return { class: className, parts };
  }

  #reference(path: Path, { name, type, target }: PropertyDefinition, source: ReferenceSource): Reference {
    if (target === undefined) refuse(`${name} is a ${type}, not a link. Give it a column under "properties".`);
    const className = source.class ?? target;
    if (!this.model.findClass(className) && !source.class)
      refuse(`${name} may point to several classes. Name one with "class".`);
    this.#requireSubclass(className, target);
    return { property: name, target: this.#key([...path, "key"], className, source.key) };
  }

  /** With a subclass column, a property need only belong to some of the subclasses. */
  #ownProperty(name: string): PropertyDefinition {
    const { model, source } = this;
    const owner = source.subclass && model.family(source.class).find((each) => model.findProperty(each, name));
    return model.property(owner ?? source.class, name);
  }

  #requireSubclass(name: string, ancestor: string): void {
    if (!this.model.isA(this.model.class(name).name, ancestor)) refuse(`${name} is not a kind of ${ancestor}.`);
  }
}

function refuse(message: string): never {
  throw new Problem("invalid_file", message);
}
