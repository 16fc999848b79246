import { once } from "node:events";
import { createServer } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { request } from "./http.ts";

async function ask(timeout, answer) {
  const server = createServer((_, response) => answer(response));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return request({ url: `http://127.0.0.1:${server.address().port}`, timeout }, "GET", "/");
}

test.each([
  ["before the answer", () => {}],
  ["within the answer", (response) => response.write("[1,")],
])("a server that falls silent %s is unreachable", async (_, answer) => {
  await expect(ask(300, answer)).rejects.toMatchObject({ code: "unreachable" });
});

test("a download may take longer than the timeout, as long as it keeps coming", async () => {
  async function trickle(response) {
    for (let part = 0; part < 30; part++) await sleep(100, response.write(" "));
    response.end("[1]");
  }
  expect(await ask(2000, trickle)).toEqual([1]);
});
