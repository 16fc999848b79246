import type { Principal } from "../base/principal.ts";
import { Problem } from "../base/problem.ts";
import { say } from "../base/say.ts";
import { Access, type ContextChoice } from "../content/access.ts";
import { type Edit, typedEdit } from "../content/edits.ts";
import { type ContentObject, mayWrite } from "../content/objects.ts";
import { CHECKED_OUT_AT, CHECKED_OUT_BY, CHECKOUT_ENABLED } from "../model/classifications.ts";
import { Reader } from "../repository/reader.ts";
import type { Repository } from "../repository/repository.ts";
import type { ContentWriter, Origin } from "../repository/writer.ts";
import { type Hooks, runHooks } from "./hooks.ts";

export interface CheckOutRequest extends ContextChoice {
  object: string;
}

/** Gives an exclusive object to one user. Asking again changes nothing, so a lost reply does no harm. */
export function checkOut(
  repository: Repository,
  hooks: Hooks,
  principal: Principal,
  request: CheckOutRequest,
): Promise<void> {
  return repository.write(async (writer) => {
    const object = await exclusiveObject(writer, principal, request);
    const holder = object.values[CHECKED_OUT_BY];
    if (holder === principal.name) return;
    if (!mayWrite(object) && !object.rights?.except) throw new Problem("forbidden", say("You may only read this."));
    if (holder !== undefined) throw new Problem("locked", say("{0} has checked this out.", holder));
    if (object.values[CHECKOUT_ENABLED] === false)
      throw new Problem("locked", say("This cannot be checked out at present."));
    const edit = typedEdit(writer.model, object.id, object.class, {
      [CHECKED_OUT_BY]: principal.name,
      [CHECKED_OUT_AT]: new Date(),
    });
    await writer.writeChecked([edit], originOf(principal), await runHooks(writer, hooks, principal, [edit]));
  });
}

/** By the holder, or by an administrator, whose override no hook can veto. */
export function release(
  repository: Repository,
  hooks: Hooks,
  principal: Principal,
  request: CheckOutRequest,
): Promise<void> {
  return repository.write(async (writer) => {
    const object = await exclusiveObject(writer, principal, request);
    const holder = object.values[CHECKED_OUT_BY];
    if (holder === undefined) return;
    const isOverride = holder !== principal.name;
    if (isOverride && !principal.admin) throw new Problem("forbidden", say("{0} has checked this out.", holder));
    const edit: Edit = {
      id: object.id,
      class: object.class,
      values: { [CHECKED_OUT_BY]: null, [CHECKED_OUT_AT]: null },
    };
    await writer.writeChecked(
      [edit],
      originOf(principal),
      isOverride ? [] : await runHooks(writer, hooks, principal, [edit]),
    );
  });
}

async function exclusiveObject(
  { tx, model, objects }: ContentWriter,
  principal: Principal,
  request: CheckOutRequest,
): Promise<ContentObject> {
  const object = await new Reader(tx, new Access(model, principal, request), objects).require(request.object);
  if (model.has(object.class, "exclusive")) return object;
  throw new Problem("invalid_value", `A ${object.class} is not checked out. That needs the classification exclusive.`);
}

function originOf({ name }: Principal): Origin {
  return { source: "api", sourceName: "check-out", user: name };
}
