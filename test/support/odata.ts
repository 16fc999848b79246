import { scripted } from "./sap-http.ts";

export const SERVICE = "/odata/PUMPS";

const envelope = (version, content) =>
  `<edmx:Edmx Version="${version}" xmlns:edmx="e" xmlns:sap="s" xmlns:m="m"><edmx:DataServices>
  <Schema Namespace="plant" Alias="self">${content}</Schema></edmx:DataServices></edmx:Edmx>`;

const PROPERTIES = `<Key><PropertyRef Name="Id"/></Key>
  <Property Name="Id" Type="Edm.String" MaxLength="18" Nullable="false"/>
  <Property Name="Name" Type="Edm.String" MaxLength="40"/>
  <Property Name="Weight" Type="Edm.Decimal" Precision="23" Scale="3"/>
  <Property Name="Hours" Type="Edm.Int64"/>
  <Property Name="Flow" Type="Edm.Double"/>
  <Property Name="Runs" Type="Edm.Boolean"/>
  <Property Name="Guid" Type="Edm.Guid"/>
  <Property Name="Photo" Type="Edm.Binary"/>
  <Property Name="Changed" Type="Edm.DateTimeOffset"/>`;
const PART = `<EntityType Name="Part"><Key><PropertyRef Name="Pump"/><PropertyRef Name="Place"/></Key>
  <Property Name="Pump" Type="Edm.String"/><Property Name="Place" Type="Edm.Int32"/>`;
const SETS = '<EntitySet Name="Pumps" EntityType="plant.Pump"/><EntitySet Name="Parts" EntityType="self.Part"/>';

/** The same small service in both versions. */
export const METADATA = {
  2: envelope(
    "1.0",
    `<EntityType Name="Pump">${PROPERTIES}
      <Property Name="Built" Type="Edm.DateTime" sap:display-format="Date"/><Property Name="Starts" Type="Edm.Time"/>
      <NavigationProperty Name="to_Part" Relationship="plant.has" ToRole="part"/></EntityType>
    ${PART}<NavigationProperty Name="to_Pump" Relationship="plant.has" ToRole="pump"/></EntityType>
    <Association Name="has">
      <End Role="pump" Type="plant.Pump" Multiplicity="1"/><End Role="part" Type="plant.Part" Multiplicity="*"/>
    </Association>
    <EntityContainer Name="All">${SETS}
      <FunctionImport Name="Start" ReturnType="plant.Pump" m:HttpMethod="POST">
        <Parameter Name="Id" Type="Edm.String"/><Parameter Name="Note" Type="Edm.String"/></FunctionImport>
      <FunctionImport Name="Total" ReturnType="Edm.Decimal" m:HttpMethod="GET">
        <Parameter Name="Since" Type="Edm.DateTime" sap:display-format="Date"/></FunctionImport>
    </EntityContainer>`,
  ),
  4: envelope(
    "4.0",
    `<EntityType Name="Pump">${PROPERTIES}
      <Property Name="Built" Type="Edm.Date"/><Property Name="Starts" Type="Edm.TimeOfDay"/>
      <NavigationProperty Name="to_Part" Type="Collection(plant.Part)"/></EntityType>
    ${PART}<NavigationProperty Name="to_Pump" Type="plant.Pump"/></EntityType>
    <Action Name="Start" IsBound="true">
      <Parameter Name="it" Type="plant.Pump"/><Parameter Name="Note" Type="Edm.String"/><ReturnType Type="plant.Pump"/>
    </Action>
    <Function Name="Sum"><Parameter Name="Since" Type="Edm.Date"/><ReturnType Type="Edm.Decimal"/></Function>
    <EntityContainer Name="All">${SETS}<FunctionImport Name="Total" Function="self.Sum"/></EntityContainer>`,
  ),
};

/**
 * Serves that metadata, and demands a CSRF token with its session's cookie. All else goes to `answer`, and into
 * `calls`. Clearing `sessions` makes every token stale.
 */
export async function pumpService(version, answer) {
  const [calls, sessions] = [[], new Set()];
  let started = 0;
  const server = await scripted((request) => {
    const { method, path, headers } = request;
    if (path === `${SERVICE}/$metadata`) return { body: METADATA[version] };
    if (headers["x-csrf-token"] === "Fetch") {
      sessions.add(`session=${++started} token${started}`);
      return { headers: { "x-csrf-token": `token${started}`, "set-cookie": `session=${started}; path=/` } };
    }
    if (method !== "GET" && !sessions.has(`${headers.cookie} ${headers["x-csrf-token"]}`))
      return { status: 403, headers: { "x-csrf-token": "Required" }, body: "CSRF token validation failed" };
    calls.push({ ...request, path: path.slice(SERVICE.length + 1) });
    return answer(calls.at(-1), calls.length);
  });
  return { ...server, calls, sessions };
}

export const refusal = (status, code, message, headers) => ({ status, headers, body: { error: { code, message } } });

/** A batch's reply. A list is a change set, and each reply is its status and its JSON. */
export function batchReply(parts, headers) {
  const http = ({ status, body = "" }) =>
    `Content-Type: application/http\r\n\r\nHTTP/1.1 ${status} X\r\nA: b\r\n\r\n${body && JSON.stringify(body)}`;
  const joined = (boundary, texts) =>
    `${texts.map((text) => `--${boundary}\r\n${text}\r\n`).join("")}--${boundary}--\r\n`;
  const changeSet = (replies) => `Content-Type: multipart/mixed; boundary=in\r\n\r\n${joined("in", replies.map(http))}`;
  return {
    status: 202,
    headers: { "content-type": "multipart/mixed; boundary=out", ...headers },
    body: joined(
      "out",
      parts.map((part) => (Array.isArray(part) ? changeSet(part) : http(part))),
    ),
  };
}
