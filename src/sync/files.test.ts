import { createHash, randomBytes } from "node:crypto";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { DIALECTS, folderWith } from "../../test/support/places.ts";
import { backUp, testPlant } from "../../test/support/plant.ts";
import { change, shutdownModel, WORKS } from "../../test/support/shutdown.ts";
import { FILE_PART_BYTES } from "../api/field.ts";
import { httpFieldServer } from "../device/http.ts";
import { MemoryFileStorage, MemoryStorage, Problem } from "../device/index.ts";
import { importFile } from "../exchange/import/import.ts";
import { MappingFile } from "../exchange/import/mapping.ts";

const ANN = { name: "ann", groups: ["technicians"] };
const BOB = { name: "bob", groups: ["technicians"] };
const LARGE = randomBytes(5 * FILE_PART_BYTES + 7);
const hashOf = (bytes) => createHash("sha256").update(bytes).digest("hex");

describe.each(DIALECTS)("on %s", (dialect) => {
  const start = async (publishing, more) => {
    const plant = await testPlant(dialect, { model: shutdownModel(publishing), objects: WORKS, ...more });
    return { plant, server: await plant.serve() };
  };

  test("a file has a pending state of its own, and its upload goes on where it stopped, also after a restart", async () => {
    const { server } = await start();
    const { token } = await server.as(ANN);
    const real = httpFieldServer({ url: server.url, token });
    const offsets = [];
    async function upload(part) {
      const state = await real.upload(part);
      if (part.bytes.length > 0 && offsets.push(part.offset / FILE_PART_BYTES) === 3)
        throw new Problem("unreachable", "reply lost");
      return state;
    }
    const parts = {
      token,
      storage: new MemoryStorage(),
      fileStorage: new MemoryFileStorage(),
      server: { ...real, upload },
    };
    const first = await server.connect(undefined, parts);
    const id = await first.addDocument("pump", { name: "leak.jpg", bytes: LARGE, thumbnail: "AAAA" });
    await first.update();
    expect(offsets).toEqual([]);
    await expect(first.sync()).rejects.toThrow("reply lost");
    expect([first.unsent(), first.files.pending()]).toMatchObject([
      [],
      [{ name: "leak.jpg", size: LARGE.length, sent: 2 * FILE_PART_BYTES }],
    ]);

    const bob = await server.connect(BOB);
    expect(bob.object(id).values).toMatchObject({ NAME: "leak.jpg", FILE_THUMBNAIL: "AAAA" });
    await expect(bob.files.read(id, "FILE")).rejects.toThrow("has not arrived");
    const restarted = await server.connect(undefined, parts);
    expect([offsets, restarted.files.pending()]).toEqual([[0, 1, 2, 3, 4, 5], []]);
    expect(hashOf(await bob.files.read(id, "FILE"))).toBe(hashOf(LARGE));
    expect(bob.files.has(bob.value(id, "FILE"))).toBe(true);
  });

  test("content that is not what its hash says is not stored, spoils nobody's upload, and equal content is stored once", async () => {
    const { plant, server } = await start("contexts: { Field: { groups: [technicians] } }\nmaxFileSize: 0.001");
    const [ann, bob] = [await server.as(ANN), await server.as(BOB)];
    const put = (api, text, offset, size = 4) =>
      api.call("PUT", `/api/files/${hashOf("good")}?size=${size}&offset=${offset}`, Buffer.from(text));
    expect((await put(ann, "go", 0)).body).toEqual({ received: 2, isStored: false });
    expect((await put(bob, "evil", 0)).body.code).toBe("invalid_file");
    expect((await put(ann, "odd", 2)).body.code).toBe("invalid_request");
    expect((await put(ann, "od", 2)).body.isStored).toBe(true);
    expect((await put(bob, "", 0)).body.isStored).toBe(true);
    expect((await put(ann, "", 0, 1001)).body.code).toBe("too_large");
    expect((await put(await server.as({ name: "outsider" }), "", 0)).body.code).toBe("no_context");
    expect([
      await plant.sql("select key from uploads"),
      (await plant.sql("select key from file_parts")).length,
    ]).toEqual([[], 2]);
    await expect((await server.connect(ANN)).addDocument("pump", { name: "a", bytes: LARGE })).rejects.toThrow(
      "larger than 0.001 MB",
    );
  });

  test("a file is served in ranges, and never as something that a browser would run", async () => {
    const { server } = await start();
    const device = await server.connect(ANN);
    const id = await device.addDocument("pump", { name: 'Prüfung "1".html', bytes: Buffer.from("<script>1</script>") });
    await device.addDocument("pump", { name: "empty", bytes: new Uint8Array() });
    await device.sync();
    const { status, text, headers } = await server.api.call(
      "GET",
      `/api/objects/${id}/files/${hashOf("<script>1</script>")}`,
      undefined,
      { range: "bytes=1-6" },
    );
    expect([status, text, headers.get("content-type"), headers.get("content-disposition")]).toEqual([
      206,
      "script",
      "application/octet-stream",
      "attachment; filename*=UTF-8''Pr%C3%BCfung%20%221%22.html",
    ]);
    const bob = await server.connect(BOB);
    expect(
      await bob.files.read(bob.objects("Photo").find(({ values }) => values.NAME === "empty").id, "FILE"),
    ).toHaveLength(0);
  });

  test("a restore keeps the backup's files, and the device sends again those that came later", async () => {
    const { plant, server } = await start();
    const ann = await server.connect(ANN);
    const bob = await server.connect(BOB);
    const before = await ann.addDocument("pump", { name: "before.png", bytes: LARGE });
    await ann.sync();
    const { restore } = await backUp(plant);
    const after = await ann.addDocument("pump", { name: "after.png", bytes: Buffer.from("after") });
    await ann.sync();
    await restore();
    for (const device of [ann, bob]) await device.sync();
    expect([hashOf(await bob.files.read(before, "FILE")), hashOf(await bob.files.read(after, "FILE"))]).toEqual([
      hashOf(LARGE),
      hashOf("after"),
    ]);
  });

  test("the files of open work and of chosen branches come by themselves, and leave with their objects", async () => {
    const { plant, server } = await start("contexts: { Field: { groups: [technicians], views: [North] } }");
    const ann = await server.connect(ANN);
    const ids = [];
    for (const owner of ["check", "seal", "north"])
      ids.push(await ann.addDocument(owner, { name: owner, bytes: Buffer.from(owner) }));
    await ann.sync();
    const files = ids.map((id) => ann.value(id, "FILE"));
    const bob = await server.connect(BOB);
    const has = () => files.map((file) => bob.files.has(file));
    expect(has()).toEqual([true, false, false]);
    await bob.downloadBranch("pump");
    expect(has()).toEqual([true, true, false]);
    await plant.write(change("pump", { PARENT: "south" }));
    await bob.sync();
    expect(has()).toEqual([false, false, false]);
  });

  test("a fault report keeps the task's photo, its asset and a link back, and the ERP's message names the photo", async () => {
    const interfaces =
      "interfaces: { done: { trigger: { class: Package, on: finished }, steps: [{ file: { folder: out } }] } }";
    const { plant, server } = await start(undefined, { interfaces });
    const device = await server.connect(ANN);
    await device.setValue("check", "VALUE", false);
    const photo = await device.addDocument("check", { name: "crack.jpg", bytes: Buffer.from("crack") });
    const fault = await device.reportFault("check", { CODE: "Cracked" });
    await device.finishPackage("order");
    await device.sync();
    expect(await plant.valuesOf(fault)).toEqual({ CODE: "Cracked", TAG: "pump", SOURCE: "check" });
    const FILE = device.value(photo, "FILE");
    expect(device.objects("Photo").map(({ values }) => [values.OWNER, values.FILE])).toEqual([
      ["check", FILE],
      [fault, FILE],
    ]);
    const [{ id }] = (await server.api.get("/api/hub/messages")).items;
    const message = await server.api.get(`/api/hub/messages/${id}`);
    expect(message.payload.tasks[0]).toMatchObject({
      problem: true,
      documents: [{ id: photo, values: { FILE } }],
    });
  });

  test("an import takes files by their paths, and names the line of one that is missing", async () => {
    const { plant, server } = await start();
    const folder = folderWith({
      "good.csv": "Name,Tag,File\nManual,pump,docs\\manual.docx\n",
      "bad.csv": "Name,Tag,File\nGone,pump,gone.pdf\n",
      "docs/manual.docx": "PK\x03\x04 text",
    });
    const mapping = new MappingFile(
      "m.yaml",
      "{ class: Photo, key: { NAME: Name }, properties: { FILE: File }, references: { OWNER: { class: Tag, key: { CODE: Tag } } } }",
    );
    const run = (name) => importFile(plant.repository, { path: join(folder, name), mapping, user: "planner" });
    expect((await run("bad.csv")).errors).toMatchObject([
      { line: 2, message: expect.stringMatching(/Column "File": .*gone.pdf/) },
    ]);
    expect([await run("good.csv"), await run("good.csv")]).toMatchObject([{ created: 1 }, { unchanged: 1 }]);
    const device = await server.connect(ANN);
    expect(Buffer.from(await device.files.read(device.objects("Photo")[0].id, "FILE")).toString()).toBe(
      "PK\x03\x04 text",
    );
  });
});
