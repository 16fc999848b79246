import type { Labelled, SignedInUser, SignInMethods } from "../../api/session.ts";
import type { OidcProvider } from "../../auth/sso/oidc.ts";
import { isSafeAddress } from "../../auth/sso/provider.ts";
import type { ExternalAuth, SsoConfig } from "../../auth/sso/settings.ts";
import { UserTokens } from "../../auth/sso/user-tokens.ts";
import { getOrCreate, own } from "../../base/collections.ts";
import type { Principal } from "../../base/principal.ts";
import { messageOf, Problem } from "../../base/problem.ts";
import { seal } from "../../hub/objects/sealed.ts";
import type { Variables } from "../../hub/steps/template.ts";
import type { Model } from "../../model/model.ts";
import type { Database } from "../../store/database.ts";
import { CONFIG_FILE } from "../load-config.ts";
import { loadProvider, type Provider } from "./load-provider.ts";

/** A project's identity providers, and the tokens that its users have from them. */
export class SignOn {
  readonly tokens: UserTokens;
  readonly #providers = new Map<string, Promise<Provider>>();

  constructor(
    private readonly config: SsoConfig,
    private readonly directory: string,
    private readonly database: Database,
    private readonly variables: Variables,
  ) {
    this.tokens = new UserTokens(config.externalAuth ?? {}, database, variables, async (settings, refresh) =>
      (await this.tokenProvider(settings)).renew(refresh, settings.resource),
    );
  }

  /** Never from a request's headers, which the caller chooses. */
  get origin(): string {
    return new URL(this.variables.WALKDOWN_URL ?? "").origin;
  }

  get connections(): [string, ExternalAuth][] {
    return Object.entries(this.config.externalAuth ?? {});
  }

  get methods(): SignInMethods {
    const { providers = {}, only } = this.config.sso ?? {};
    const offered = Object.entries(providers).filter(([, each]) => each.protocol === "saml" || each.signIn !== false);
    return { passwords: !only, providers: offered.map(labelled) };
  }

  provider(name: string): Promise<Provider> {
    const settings = own(this.config.sso?.providers, name);
    if (!settings) throw new Problem("not_found", `There is no identity provider "${name}".`);
    const { directory, database } = this;
    const addressOf = (route: string): string => `${this.origin}/api/sso/${name}/${route}`;
    return getOrCreate(this.#providers, name, () => loadProvider(settings, { directory, database, addressOf }));
  }

  connection(name: string): ExternalAuth {
    const settings = own(this.config.externalAuth, name);
    if (settings) return settings;
    throw new Problem("not_found", `There is no external system "${name}".`);
  }

  async tokenProvider({ provider: name }: ExternalAuth): Promise<OidcProvider> {
    const provider = await this.provider(name);
    if (provider.protocol === "oidc") return provider;
    throw new Problem("invalid_value", `"${name}" speaks SAML, which gives no access token. Name an OIDC provider.`);
  }

  /** What the app needs to know of a session that came from `provider`, or from a password. */
  async describe(user: Principal, provider: string | null): Promise<Pick<SignedInUser, "signOn" | "connections">> {
    const signOn = this.methods.providers.find(({ name }) => name === provider);
    const wanted = this.connections.filter(
      ([, { groups }]) => groups?.some((each) => user.groups.includes(each)) ?? true,
    );
    const connections = await Promise.all(
      wanted.map(async (entry) => ({
        ...labelled(entry),
        isConnected: await this.tokens.isConnected(user.id, entry[0]),
      })),
    );
    return {
      signOn: signOn && { ...signOn, allowsPin: this.config.sso?.devicePin ?? true },
      connections: connections.length > 0 ? connections : undefined,
    };
  }

  /** Throws for what would otherwise show only when someone signs in. It calls no provider. */
  async checkReady(model: Model | undefined): Promise<void> {
    const { WALKDOWN_URL: url } = this.variables;
    await check("url", async () => {
      if (this.config.sso && url && !isSafeAddress(url)) throw new Error(`Single sign-on needs https://, not ${url}.`);
    });
    await check("sso.only", async () => {
      const { passwords, providers } = this.methods;
      if (!passwords && providers.length === 0) throw new Error("No provider signs users in.");
    });
    for (const name of Object.keys(this.config.sso?.providers ?? {}))
      await check(`sso.providers.${name}`, () => this.provider(name));
    for (const [name, settings] of this.connections) {
      await check(`externalAuth.${name}`, async () => {
        await this.tokenProvider(settings);
        for (const className of settings.classes) model?.family(className);
        // Throws without WALKDOWN_SECRET.
        seal(this.variables, "");
      });
    }
  }
}

function labelled([name, { label = name }]: [string, { label?: string }]): Labelled {
  return { name, label };
}

async function check(place: string, work: () => Promise<unknown>): Promise<void> {
  try {
    await work();
  } catch (cause) {
    throw new Problem("invalid_file", `${CONFIG_FILE}: ${place}: ${messageOf(cause)}`, { cause });
  }
}
