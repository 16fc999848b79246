import { expect, test } from "vitest";
import { commandLine } from "./support/cli.ts";
import { CLIENT, oidcProvider } from "./support/identity-providers.ts";
import { folderWith } from "./support/places.ts";
import { Visitor } from "./support/sign-on.ts";

test("the example plant takes a provider from the environment, and its technician gets work", async () => {
  const idp = await oidcProvider();
  const walkdown = commandLine(folderWith(), { OIDC_ISSUER: idp.url, OIDC_CLIENT_SECRET: CLIENT.clientSecret });
  await walkdown.ok("init", ".", "--example", "plant");
  const server = await walkdown.serve();
  idp.register(`${server.url}/api/sso/company/callback`);

  const ann = await new Visitor(server.url).signOn("ann");
  expect(await ann.user()).toMatchObject({ name: "ann", groups: ["technicians"] });
  expect((await ann.device()).objects("WorkPackage")).not.toEqual([]);
  expect(server.errors()).toBe("");
});
