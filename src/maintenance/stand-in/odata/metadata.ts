import type { EntitySet } from "./entity-set.ts";
import type { Service } from "./services.ts";
import { edmType, type PropertyType, type Version } from "./values.ts";

const EDMX = {
  2: 'Version="1.0" xmlns:edmx="http://schemas.microsoft.com/ado/2007/06/edmx" xmlns:m="http://schemas.microsoft.com/ado/2007/08/dataservices/metadata" xmlns:sap="http://www.sap.com/Protocols/SAPData"',
  4: 'Version="4.0" xmlns:edmx="http://docs.oasis-open.org/odata/ns/edmx"',
};
const EDM = { 2: "http://schemas.microsoft.com/ado/2008/09/edm", 4: "http://docs.oasis-open.org/odata/ns/edm" };

export function metadataOf(service: Service): string {
  const { name, version, sets } = service;
  const entitySets = sets.map((set) => `<EntitySet Name="${set.name}" EntityType="${name}.${set.name}Type"/>`);
  return [
    '<?xml version="1.0" encoding="utf-8"?>',
    `<edmx:Edmx ${EDMX[version]}>`,
    `<edmx:DataServices${version === 2 ? ' m:DataServiceVersion="2.0"' : ""}>`,
    `<Schema Namespace="${name}" xmlns="${EDM[version]}">`,
    ...sets.flatMap((set) => entityType(service, set)),
    `<EntityContainer Name="Container"${version === 2 ? ' m:IsDefaultEntityContainer="true"' : ""}>`,
    ...entitySets,
    ...sets.flatMap((set) => associationSet(name, set)),
    "</EntityContainer></Schema></edmx:DataServices></edmx:Edmx>",
  ].join("\n");
}

/** Only services of version 2 have sets with children. */
function entityType({ name: namespace, version }: Service, { name, key, properties, children }: EntitySet): string[] {
  const head = [
    `<EntityType Name="${name}Type">`,
    `<Key>${key.map((part) => `<PropertyRef Name="${part}"/>`).join("")}</Key>`,
    ...Object.entries(properties).map(
      ([property, type]) =>
        `<Property Name="${property}" Type="${edmType(type, version)}"${facets(type, version)}${key.includes(property) ? ' Nullable="false"' : ""}/>`,
    ),
  ];
  if (!children) return [...head, "</EntityType>"];
  return [
    ...head,
    `<NavigationProperty Name="to_${children.name}" Relationship="${namespace}.${name}Children" FromRole="Parent" ToRole="Child"/>`,
    "</EntityType>",
    `<Association Name="${name}Children">`,
    `<End Type="${namespace}.${name}Type" Multiplicity="1" Role="Parent"/>`,
    `<End Type="${namespace}.${children.name}Type" Multiplicity="*" Role="Child"/>`,
    "</Association>",
  ];
}

function associationSet(namespace: string, { name, children }: EntitySet): string[] {
  if (!children) return [];
  return [
    `<AssociationSet Name="${name}Children" Association="${namespace}.${name}Children">`,
    `<End EntitySet="${name}" Role="Parent"/><End EntitySet="${children.name}" Role="Child"/>`,
    "</AssociationSet>",
  ];
}

function facets(type: PropertyType, version: Version): string {
  if (typeof type === "number") return ` MaxLength="${type}"`;
  if (type === "decimal") return ' Precision="7" Scale="1"';
  return type === "date" && version === 2 ? ' Precision="0" sap:display-format="Date"' : "";
}
