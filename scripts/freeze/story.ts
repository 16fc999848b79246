// What happens in the fixture's plant. To cover a new kind of stored data, add to this and to `project/`.
import { setTimeout as sleep } from "node:timers/promises";
import type { Device } from "../../src/device/index.ts";

const bytesOf = (text: string): Uint8Array => new TextEncoder().encode(text);

function idOf(device: Device, code: string): string {
  const found = ["Tag", "Package"].flatMap((name) => device.objects(name)).find(({ values }) => values.CODE === code);
  if (!found) throw new Error(`The plant has no ${code}.`);
  return found.id;
}

/** Leaves history, a conflict, a file, a check-out, and a finished package that the ERP has not taken. */
export async function workOnline(ann: Device, bob: Device): Promise<void> {
  await ann.sync();
  const [pump, panel] = [idOf(ann, "pump"), idOf(ann, "panel")];
  for (const CODE of ["first", "second"]) {
    await ann.createObject("Reading", { PACKAGE: await ann.createObject("Package", { CODE, PARENT: pump }) });
  }
  await ann.addDocument(pump, { name: "note.txt", bytes: bytesOf("Seal changed in May.") });
  await ann.checkOut(panel);
  await ann.createObject("Feeds", { FROM: panel, TO: pump, FEEDER: "F02" });
  await ann.finishPackage(idOf(ann, "first"));
  await ann.sync();

  await bob.sync();
  await bob.setValue(pump, "NAME", "Old pump");
  await ann.setValue(pump, "NAME", "Feed pump");
  await bob.sync();
  await ann.sync();
}

/** Leaves an unsent entry of every kind of mutation, and a file that is not uploaded. */
export async function workOffline(ann: Device): Promise<void> {
  const [site, pump, first, second] = [idOf(ann, "site"), idOf(ann, "pump"), idOf(ann, "first"), idOf(ann, "second")];
  await ann.setProfile("Rounds");
  await ann.setTrait(pump, "Colour", "red");
  await ann.createObject("Tag", { CODE: "new", GRADE: "b", PARENT: site });
  await ann.addDocument(second, { name: "leak.txt", bytes: bytesOf("It drips.") });
  await ann.deleteObject(idOf(ann, "spare"));
  await ann.release(idOf(ann, "panel"));
  await ann.undoPaste(await ann.paste(first, site));
  await ann.reopenPackage(first);

  for (const { id, values } of ann.objects("Reading"))
    if (values.PACKAGE === second) await ann.setValue(id, "VALUE", 4.5);
  await ann.setValue(second, "SIGNATURE", "M10 20L30 40");
  await ann.finishPackage(second);
  await ann.confirmPackage(second);
  await ann.revokeConfirmation(second);
}

type Api = (path: string, body?: object) => Promise<{ items: { status: string }[] }>;

/** After the failed message 1: one that has succeeded, one that waits for a missing index, one that waits for a person. */
export async function sendMessages(api: Api): Promise<void> {
  await api("/api/hub/interfaces/changes/messages", { order: "4711", position: 1 });
  await api("/api/hub/interfaces/changes/messages", { order: "4711", position: 3 });
  await api("/api/hub/interfaces/release/messages", { order: "4711" });
  for (let tries = 0; tries < 600; tries++) {
    const statuses = (await api("/api/hub/messages")).items.map(({ status }) => status);
    if (statuses.join() === "QUEUE,QUEUE,SUCC,ERROR" && (await api("/api/hub/work-items")).items.length > 0) return;
    await sleep(100);
  }
  throw new Error("The messages have not come to rest.");
}
