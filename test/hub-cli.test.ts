import { expect, test } from "vitest";
import { commandLine } from "./support/cli.ts";
import { folderWith } from "./support/places.ts";

const FILES = {
  "interfaces.yaml": `
interfaces:
  job:
    index: { order: order, n: n }
    queue: { key: "O_{order}", sequence: n }
    steps: [{ handler: Post }]
  direct: { processing: synchronous, steps: [{ handler: Post }] }
workflows:
  ask: { steps: [{ approval: { title: "Sure about {payload.order}?" } }] }`,
  "walkdown.config.ts": `
import { defineConfig, type LocalContext } from "walkdown";
class Post {
  execute({ payload, log, setReference }: LocalContext<{ order: number; bad?: boolean }>): void {
    if (payload.bad) log.error("Order is locked");
    setReference("D" + payload.order);
  }
}
export default defineConfig({ handlers: { Post } });`,
  "bad1.json": '{"order": 1, "n": 1, "bad": true}',
  "good1.json": '{"order": 1, "n": 1}',
  "bad2.json": '{"order": 2, "n": 1, "bad": true}',
  "gap.json": '{"order": 3, "n": 2}',
};

test("the Cockpit's actions work from the command line, while a server does the processing", async () => {
  const walkdown = commandLine(folderWith(FILES));
  const hub = (...args) => walkdown.json("hub", ...args);
  const statuses = async () =>
    (await hub("messages")).items
      .map(({ status }) => status)
      .reverse()
      .join(" ");
  expect(await walkdown.ok("hub", "check")).toBe("Sound: job, direct, ask.\n");
  expect(await hub("send", "direct", "good1.json")).toMatchObject({ id: 1, status: "SUCC", reference: "D1" });
  for (const file of ["bad1", "bad2", "gap", "gap"]) await hub("send", "job", `${file}.json`, "--key", file);
  await hub("send", "ask", "good1.json");
  await walkdown.serve();
  await expect.poll(statuses).toBe("SUCC ERROR ERROR QUEUE QUEUE");

  expect(await walkdown.ok("hub", "overview")).toMatch(/2 +job +APP\/000 +Order is locked/);
  expect(await walkdown.ok("hub", "queues", "--blocked")).toContain("index 1 of O_3, which has not arrived");
  expect(await walkdown.ok("hub", "show", "2")).toMatch(
    /Message 2 is in ERROR: job · order 1.*Order is locked.*"bad": true/s,
  );
  expect(await walkdown.ok("hub", "restart", "--text", "locked", "--limit", "1", "--dry-run")).toContain(
    "It would restart 1 message.",
  );
  expect(await walkdown.run("hub", "restart")).toMatchObject({ status: 2 });
  expect(await walkdown.run("hub", "restart", "1")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("ran synchronously"),
  });

  expect(await hub("edit", "2", "good1.json")).toEqual({ id: 6, status: "QUEUE" });
  expect(await hub("acknowledge", "--field", "order=02", "--comment", "By hand")).toEqual({
    done: [{ id: 3, status: "ACK" }],
    refused: [],
  });
  await walkdown.ok("hub", "skip", "O_3", "1");
  expect(await walkdown.ok("hub", "inbox")).toContain("Sure about 1?");
  await walkdown.ok("hub", "approve", "1");
  await hub("restart", String((await hub("copy", "4")).done[0].id));
  await expect.poll(statuses).toBe("SUCC OBS ACK SUCC SUCC SUCC SUCC");
  expect((await hub("trace", "--reference", "D3")).messages.map(({ id }) => id)).toEqual([4, 7]);

  const { archived, files } = await hub("archive", "--older-than", "0s");
  expect([archived, await statuses()]).toEqual([7, ""]);
  const elsewhere = commandLine(folderWith());
  expect(await elsewhere.json("hub", "archived", files[0], "--text", "by hand")).toMatchObject([
    { id: 3, payload: { order: 2 } },
  ]);
});
