import type { Push } from "../api/field.ts";
import { messageOf, Problem } from "../base/problem.ts";
import { say } from "../base/say.ts";
import type { Position } from "../model/formats/geo.ts";
import type { Device } from "./device.ts";
import type { FieldServer } from "./field-server.ts";
import type { LocalStore } from "./local-store.ts";

export interface PushOptions {
  /** Where the device is, for pushes to a place. */
  position?: Position | undefined;
  /** Asks whether to send the unsent changes before a maintenance. Without it they stay. */
  askToSend?(push: Push): Promise<boolean>;
}

export interface PushOutcome {
  push: Push;
  /** A push that has failed comes again. */
  error?: string | undefined;
}

/** Fetches the pushes that are new or have failed before, and acts on each. */
export async function takePushes(
  device: Device,
  store: LocalStore,
  server: FieldServer,
  options: PushOptions,
): Promise<PushOutcome[]> {
  const { pushes: before = { status: 0, failed: [] }, choice } = store.state;
  const { status, pushes } = await server.pushes({
    device: device.id,
    ...choice,
    ...before,
    position: options.position,
  });
  const outcomes: PushOutcome[] = [];
  for (const push of pushes) {
    outcomes.push({ push, error: await ACTIONS[push.kind]?.(device, push, options).then(() => undefined, messageOf) });
  }
  const after = { status, failed: outcomes.flatMap(({ push, error }) => (error === undefined ? [] : push.id)) };
  await store.update(() =>
    JSON.stringify(after) === JSON.stringify(store.state.pushes ?? before) ? undefined : { state: { pushes: after } },
  );
  return outcomes;
}

const ACTIONS: Record<Push["kind"], (device: Device, push: Push, options: PushOptions) => Promise<void>> = {
  /** In every mode, with unsent changes staying on top. */
  content: (device, { object }) =>
    object === undefined ? device.update({ files: false }) : device.downloadBranch(object),

  async model(device) {
    if (device.mode !== "automatic" && device.unsent().length > 0) {
      throw new Problem("wrong_status", say("A new model is waiting. Send or revert your changes first."));
    }
    await device.sync({ files: false });
    await device.setMode("automatic");
  },

  async maintenance(device, push, { askToSend }) {
    if (device.mode === "automatic") {
      await device.sync();
      return device.setMode("offline");
    }
    const hasWork = device.unsent().length > 0;
    await device.setMode("offline");
    if (hasWork && (await askToSend?.(push))) await device.sync();
  },
};
