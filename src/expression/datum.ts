import { own } from "../base/collections.ts";
import { suggest } from "../base/suggest.ts";
import { Misuse } from "./fault.ts";

export type Plain = string | number | boolean | Moment | null;

/** All that an expression can hold. It never meets a JavaScript object, so there is no prototype to reach. */
export type Datum = Plain | Host;

/** A date or a date-time. Its fields are those of UTC, so that every device and the server agree. */
export class Moment {
  constructor(
    readonly date: Date,
    readonly isDay = false,
  ) {
    const year = date.getUTCFullYear();
    if (!(year >= 0 && year <= 9999)) throw new Misuse("This date is out of range.");
  }

  /** From ISO 8601, also with slashes or a space. Without a zone it is UTC. */
  static read(text: string): Moment | undefined {
    const [, date, time, zone = "Z"] = WRITTEN_MOMENT.exec(text.trim()) ?? [];
    const day = date?.replaceAll("/", "-");
    if (!day || !new Date(`${day}T00:00Z`).toJSON()?.startsWith(day)) return undefined;
    const instant = new Date(`${day}T${time ?? "00:00"}${zone}`);
    return Number.isNaN(instant.getTime()) ? undefined : new Moment(instant, time === undefined);
  }

  toString(): string {
    return this.date.toISOString().slice(0, this.isDay ? 10 : undefined);
  }
}

const WRITTEN_MOMENT = /^(\d{4}[-/]\d\d[-/]\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:\d\d)?)?$/;

/** The least and most arguments, and the work. */
export type Method<Self> = [least: number, most: number, run: (self: Self, ...given: Datum[]) => Datum];

/** What an expression may do with one kind of thing. */
export interface Shape<Self, Name extends string = string> {
  /** For messages: "a text". */
  kind: string;
  members?: Partial<Record<Name, (self: Self) => Datum>>;
  methods?: Partial<Record<Name, Method<Self>>>;
  index?(self: Self, key: Plain): Datum;
  /** What stands for it in comparisons, and answers the members that it lacks. */
  plain?(self: Self): Plain;
}

export interface Host {
  readonly kind: string;
  /** Undefined where it has no such thing. */
  member(name: string): Datum | undefined;
  call(name: string, given: Datum[]): Datum | undefined;
  index(key: Plain): Datum | undefined;
  plain(): Plain | undefined;
  missing(name: string): Misuse;
}

export function host<Self>(shape: Shape<Self>, self: Self): Host {
  return new Bound(shape, self);
}

export function isHost(datum: Datum): datum is Host {
  return datum instanceof Bound;
}

export function namesOf({ members, methods }: { members?: object; methods?: object }): string[] {
  return Object.keys({ ...members, ...methods });
}

/** A thing together with its shape. */
export class Bound<Self> implements Host {
  constructor(
    readonly shape: Shape<Self>,
    readonly self: Self,
  ) {}

  get kind(): string {
    return this.shape.kind;
  }

  member(name: string): Datum | undefined {
    return own(this.shape.members, name)?.(this.self);
  }

  call(name: string, given: Datum[]): Datum | undefined {
    const method = own(this.shape.methods, name);
    if (!method) return undefined;
    const [least, most, run] = method;
    if (given.length >= least && given.length <= most) return run(this.self, ...given);
    const wanted = least === most ? `${least}` : `${least} to ${most}`;
    throw new Misuse(`${name} takes ${wanted} argument${wanted === "1" ? "" : "s"}, not ${given.length}.`);
  }

  index(key: Plain): Datum | undefined {
    return this.shape.index?.(this.self, key);
  }

  plain(): Plain | undefined {
    return this.shape.plain?.(this.self);
  }

  missing(name: string): Misuse {
    const { kind, members, methods } = this.shape;
    if (own(methods, name)) return new Misuse(`${name} is a method. Write ${name}().`);
    if (own(members, name)) return new Misuse(`${name} is no method. Leave out the parentheses.`);
    return new Misuse(`There is no ${name} on ${kind}. ${suggest(name, namesOf(this.shape))}`.trimEnd());
  }
}
