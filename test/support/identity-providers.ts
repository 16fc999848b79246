import { generateKeyPairSync, randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { decodeJwt, decodeProtectedHeader, SignJWT } from "jose";
import Provider from "oidc-provider";
import samlify from "samlify";
import selfsigned from "selfsigned";
import { onTestFinished } from "vitest";

export const CLIENT = { clientId: "walkdown", clientSecret: "a secret of the client" };

const PEOPLE = {
  ann: { preferred_username: "Ann", email: "ann@plant.example", roles: ["technicians"], staff: "1001" },
  bob: { preferred_username: "bob", email: "bob@plant.example", roles: ["technicians", "leads"], staff: "1002" },
};

const LOGIN_FORM = `<!doctype html><title>Provider</title><form method="post">
  <label>Account <input name="account"></label><button>Log in</button></form>`;

/** At "localhost", which a browser takes for another site than the 127.0.0.1 of the server under test. */
async function listen(handle) {
  const server = createServer((request, response) =>
    handle(request, response).catch((error) => response.writeHead(500).end(String(error?.stack ?? error))),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return `http://localhost:${server.address().port}`;
}

const html = (response, page, headers) =>
  response.writeHead(200, { "content-type": "text/html", ...headers }).end(page);

export function signingKey() {
  const { privateKey, publicKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  const names = { kid: randomUUID(), alg: "RS256" };
  const [secret, published] = [privateKey, publicKey].map((key) => ({ ...key.export({ format: "jwk" }), ...names }));
  return { privateKey, secret, published };
}

const usualKey = signingKey();

/** A token with other claims, or another signature. */
export function reissued(token, claims, { privateKey } = usualKey) {
  return new SignJWT({ ...decodeJwt(token), ...claims })
    .setProtectedHeader(decodeProtectedHeader(token))
    .sign(privateKey);
}

/** oidc-provider with a login form that takes any account. `rewrite` may change each reply of its token endpoint. */
export async function oidcProvider() {
  const idp = { people: structuredClone(PEOPLE), key: usualKey, paths: [], issued: [], tokenSeconds: 3600 };
  let provider;
  let callback;
  idp.url = await listen(async (request, response) => {
    idp.paths.push(request.url.split("?")[0]);
    if (idp.isDown) return request.socket.destroy();
    if (!request.url.startsWith("/interaction/")) return callback(request, response);
    if (request.method === "GET") return html(response, LOGIN_FORM);
    const accountId = new URLSearchParams(await text(request)).get("account");
    return provider.interactionFinished(
      request,
      response,
      accountId ? { login: { accountId } } : { error: "access_denied" },
    );
  });

  /** Registers the client. Called again, it starts the provider anew with `idp.key`. */
  idp.register = (redirectUri, { isPublic, thinTokens = false } = {}) => {
    const secret = isPublic ? { token_endpoint_auth_method: "none" } : { client_secret: CLIENT.clientSecret };
    const grant_types = ["authorization_code", "refresh_token"];
    provider = new Provider(idp.url, {
      clients: [{ client_id: CLIENT.clientId, ...secret, grant_types, redirect_uris: [redirectUri] }],
      jwks: { keys: [idp.key.secret] },
      cookies: { keys: ["for tests"] },
      claims: { profile: ["preferred_username", "roles", "staff"], email: ["email"] },
      conformIdTokenClaims: thinTokens,
      pkce: { required: () => true },
      issueRefreshToken: () => true,
      rotateRefreshToken: true,
      expiresWithSession: () => false,
      ttl: {
        AccessToken: () => idp.tokenSeconds,
        Interaction: 600,
        Session: 600,
        Grant: 600,
        IdToken: 600,
        RefreshToken: 600,
      },
      findAccount: (_, sub) => idp.people[sub] && { accountId: sub, claims: () => ({ sub, ...idp.people[sub] }) },
      extraTokenClaims: (_, { accountId }) => ({ email: `${accountId}@api.example` }),
      features: {
        devInteractions: { enabled: false },
        resourceIndicators: {
          getResourceServerInfo: (_, audience) => ({ audience, scope: "orders", accessTokenFormat: "jwt" }),
        },
      },
      renderError(context, { error, error_description }) {
        context.body = `${error}: ${error_description}`;
      },
      async loadExistingGrant({ oidc: { session, params } }) {
        const grant = new provider.Grant({ clientId: CLIENT.clientId, accountId: session.accountId });
        grant.addOIDCScope(params.scope);
        if (params.resource) grant.addResourceScope(params.resource, "orders");
        await grant.save();
        return grant;
      },
    });
    provider.use(async (context, next) => {
      await next();
      if (context.path !== "/token" || context.status !== 200) return;
      context.body = { ...context.body, ...(await idp.rewrite?.(context.body)) };
      idp.issued.push(context.body);
    });
    callback = provider.callback();
  };
  return idp;
}

export async function certificatePair() {
  const made = await selfsigned.generate([{ name: "commonName", value: "test" }], {
    keySize: 2048,
    algorithm: "sha256",
  });
  return { privateKey: made.private, certificate: made.cert };
}

const usualPair = await certificatePair();

samlify.setSchemaValidator({ validate: async () => "There is no validator for XML Schema among the test tools." });

function responseXml({ issuer, audience, recipient, request, nameId, format, id, from, until, askedAt }, person) {
  const time = (at) => new Date(at).toISOString();
  const values = (value) => [value].flat().map((each) => `<saml:AttributeValue>${each}</saml:AttributeValue>`);
  const attributes = Object.entries(person).map(
    ([name, value]) => `<saml:Attribute Name="${name}">${values(value).join("")}</saml:Attribute>`,
  );
  const answers = request ? `InResponseTo="${request}"` : "";
  return `<samlp:Response xmlns:samlp="urn:oasis:names:tc:SAML:2.0:protocol" xmlns:saml="urn:oasis:names:tc:SAML:2.0:assertion"
    ID="_${randomUUID()}" Version="2.0" IssueInstant="${time(from)}" Destination="${recipient}" ${answers}>
    <saml:Issuer>${issuer}</saml:Issuer>
    <samlp:Status><samlp:StatusCode Value="urn:oasis:names:tc:SAML:2.0:status:Success"/></samlp:Status>
    <saml:Assertion xmlns:saml="urn:oasis:names:tc:SAML:2.0:assertion" ID="${id}" Version="2.0" IssueInstant="${time(from)}">
      <saml:Issuer>${issuer}</saml:Issuer>
      <saml:Subject>
        <saml:NameID Format="urn:oasis:names:tc:SAML:2.0:nameid-format:${format}">${nameId}</saml:NameID>
        <saml:SubjectConfirmation Method="urn:oasis:names:tc:SAML:2.0:cm:bearer">
          <saml:SubjectConfirmationData NotOnOrAfter="${time(until)}" Recipient="${recipient}" ${answers}/>
        </saml:SubjectConfirmation>
      </saml:Subject>
      <saml:Conditions NotBefore="${time(from)}" NotOnOrAfter="${time(until)}">
        <saml:AudienceRestriction><saml:Audience>${audience}</saml:Audience></saml:AudienceRestriction>
      </saml:Conditions>
      <saml:AuthnStatement AuthnInstant="${time(askedAt)}"><saml:AuthnContext>
        <saml:AuthnContextClassRef>urn:oasis:names:tc:SAML:2.0:ac:classes:Password</saml:AuthnContextClassRef>
      </saml:AuthnContext></saml:AuthnStatement>
      <saml:AttributeStatement>${attributes.join("")}</saml:AttributeStatement>
    </saml:Assertion>
  </samlp:Response>`.replace(/>\s+</g, "><");
}

/**
 * A SAML provider on samlify, which learns of the server from its metadata. `fields` replaces what an assertion says,
 * `pair` the key that signs it, and `rewrite` changes the response after that.
 */
export async function samlProvider({ encrypts = false } = {}) {
  const idp = { people: structuredClone(PEOPLE), pair: usualPair, fields: {}, rewrite: (xml) => xml };
  let partner;
  const entity = () =>
    samlify.IdentityProvider({
      entityID: `${idp.url}/entity`,
      privateKey: idp.pair.privateKey,
      signingCert: idp.pair.certificate,
      isAssertionEncrypted: encrypts,
      wantAuthnRequestsSigned: encrypts,
      singleSignOnService: [{ Binding: samlify.Constants.namespace.binding.redirect, Location: `${idp.url}/sso` }],
      singleLogoutService: [{ Binding: samlify.Constants.namespace.binding.redirect, Location: `${idp.url}/slo` }],
    });

  idp.url = await listen(async (request, response) => {
    const query = Object.fromEntries(new URL(request.url, idp.url).searchParams);
    if (!query.SAMLRequest) return response.writeHead(404).end();
    const octetString = ["SAMLRequest", "RelayState", "SigAlg"]
      .map((name) => `${name}=${encodeURIComponent(query[name])}`)
      .join("&");
    const parsed = await entity().parseLoginRequest(partner, "redirect", { query, octetString });
    const isForced = parsed.samlContent.includes('ForceAuthn="true"') && !idp.neverForces;
    const known = isForced ? undefined : /known=(\w+)/.exec(request.headers.cookie ?? "")?.[1];
    const account = known ?? new URLSearchParams(await text(request)).get("account");
    if (!account) return html(response, LOGIN_FORM);

    const recipient = partner.entityMeta.getAssertionConsumerService("post");
    const now = Date.now();
    const fields = {
      issuer: `${idp.url}/entity`,
      audience: partner.entityMeta.getEntityID(),
      recipient,
      request: parsed.extract.request.id,
      nameId: account,
      format: "persistent",
      id: `_${randomUUID()}`,
      from: now,
      until: now + 300_000,
      askedAt: known ? now - 3_600_000 : now,
      ...idp.fields,
    };
    const fill = () => ({ id: fields.id, context: responseXml(fields, idp.people[account]) });
    const { context } = await entity().createLoginResponse(partner, parsed, "post", {}, fill, encrypts);
    const sent = Buffer.from(idp.rewrite(Buffer.from(context, "base64").toString())).toString("base64");
    const form = `<!doctype html><form method="post" action="${recipient}">
      <input type="hidden" name="SAMLResponse" value="${sent}"><input type="hidden" name="RelayState" value="${query.RelayState}">
      </form><script>document.forms[0].submit()</script>`;
    return html(response, form, { "set-cookie": `known=${account}` });
  });

  idp.metadata = entity().getMetadata();
  /** samlify signs the assertion if the metadata asks for that, and otherwise the response. */
  idp.register = (metadata, { signsAssertion } = {}) => {
    const asking = (xml) =>
      xml.replace(/ WantAssertionsSigned="\w+"/, "").replace("<SPSSODescriptor", '$& WantAssertionsSigned="true"');
    partner = samlify.ServiceProvider({ metadata: signsAssertion ? asking(metadata) : metadata });
  };
  return idp;
}
