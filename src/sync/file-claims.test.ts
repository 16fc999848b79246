import { describe, expect, test } from "vitest";
import { hashOf, openWorld, SECRET } from "../../test/access/world.ts";
import { DIALECTS } from "../../test/support/places.ts";
import { forged, IMPORT, member } from "../../test/support/plant.ts";
import { WORKS } from "../../test/support/shutdown.ts";
import { storeFile } from "../repository/files.ts";

const HASH = hashOf(SECRET);
const FILE = `${HASH}/note.txt`;
const userOf = (name) => member(name, name === "owner" ? "north" : "south");

describe.each(DIALECTS)("on %s", (dialect) => {
  async function start(config) {
    const objects = {
      ...WORKS,
      original: ["Photo", { OWNER: "pump", FILE }],
      north2: ["Photo", { OWNER: "seal" }],
      south1: ["Photo", { OWNER: "fan" }],
      south2: ["Photo", { OWNER: "fan" }],
    };
    const world = await openWorld({ objects, config }, dialect);
    const { plant, callers } = world;
    const accepted = async (name, mutation) => expect(await forged(plant, mutation, userOf(name))).toBeUndefined();
    return {
      ...world,
      accepted,
      attach: (name, object) => accepted(name, { name: "setValue", object, property: "FILE", value: FILE }),
      paste: (name, id, source, under) =>
        accepted(name, {
          name: "pasteBranch",
          object: id,
          under,
          copies: [{ id, source, class: "Photo", values: { OWNER: under, FILE } }],
        }),
      upload: async (name, text) =>
        (await callers[name].call("PUT", `/api/files/${HASH}?size=${SECRET.length}`, text)).body,
      reads: async (name, id) => (await callers[name].call("GET", `/api/objects/${id}/files/${HASH}`)).text === SECRET,
    };
  }

  test("whoever knows only a hash reads nothing by attaching or copying it, until they send the content", async () => {
    const { attach, paste, upload, reads } = await start();
    await attach("other", "south1");
    await upload("owner", SECRET);
    await attach("other", "south2");
    await paste("other", "copy", "south1", "blade");
    const readable = () => Promise.all(["south1", "south2", "copy"].map((id) => reads("other", id)));
    expect(await upload("other", "")).toEqual({ received: 0, isStored: false });
    expect([await readable(), await reads("owner", "original")]).toEqual([[false, false, false], true]);

    expect((await upload("other", SECRET)).isStored).toBe(true);
    expect(await readable()).toEqual([true, true, true]);
  });

  test("a file that one may read can be attached and pasted, also when its original has gone meanwhile", async () => {
    const { plant, attach, paste, reads } = await start();
    await storeFile(plant.database, Buffer.from(SECRET));
    await attach("owner", "north2");
    expect(await reads("owner", "north2")).toBe(true);
    for (const id of ["original", "north2"]) await plant.repository.write((writer) => writer.delete(id, IMPORT));
    await paste("owner", "copy", "original", "seal");
    expect(await reads("owner", "copy")).toBe(true);
  });

  test("a copy of a file that is still on its way arrives with it", async () => {
    const { plant, attach, upload, reads } = await start();
    await attach("other", "south1");
    const colleague = member("colleague", "south");
    await forged(plant, { name: "setValue", object: "south2", property: "FILE", value: FILE }, colleague);
    await upload("other", SECRET);
    expect(await reads("other", "south2")).toBe(true);
  });

  test("uploads stop at the day's quota, but not one that has begun, nor another user's, nor an administrator's", async () => {
    const { plant, callers } = await start({ limits: { uploadMegabytes: 0.015 } });
    const put = async (name, letter, offset = 0) =>
      (
        await callers[name].call(
          "PUT",
          `/api/files/${hashOf(letter.repeat(10_000))}?size=10000&offset=${offset}`,
          letter.repeat(5000),
        )
      ).body;
    expect((await put("owner", "a")).received).toBe(5000);
    expect(await put("owner", "b")).toMatchObject({ code: "too_large", detail: expect.stringContaining("a day") });
    expect((await put("owner", "a", 5000)).isStored).toBe(true);
    for (const [name, letter] of [
      ["other", "b"],
      ["admin", "b"],
      ["admin", "c"],
    ])
      expect((await put(name, letter)).received).toBe(5000);
    await plant.sql("update file_senders set begun_at = 1");
    expect((await put("owner", "b")).received).toBe(5000);
  });
});
