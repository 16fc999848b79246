import { type IdocFieldSchema, IdocSchema, type IdocSegmentSchema } from "../../sap/idoc/index.ts";

/** `places` gives each field as "NAME offset+length". What lies between them is one unnamed stretch. */
function segment(type: string, places: string, ...segments: IdocSegmentSchema[]): IdocSegmentSchema {
  const fields: IdocFieldSchema[] = [];
  let end = 0;
  for (const [, name = "", offset, length] of places.matchAll(/(\w+) (\d+)\+(\d+)/g)) {
    if (Number(offset) > end) fields.push({ name: `UNUSED_${end}`, length: Number(offset) - end });
    fields.push({ name, length: Number(length) });
    end = Number(offset) + Number(length);
  }
  return { type, min: 0, max: 9999, fields, segments };
}

/** RFC carries IDocs as flat records. These are the fields that the stand-in fills, in the places that SAP gives them. */
export const IDOC_SCHEMAS = [
  new IdocSchema({ basicType: "IORDER01" }, [
    segment(
      "E1ORHDR",
      "AUFNR 0+12, STRNO 12+40, EQUNR 52+18, KTEXT 82+40, AUART 122+4, STTXT 126+40, PRIOK 239+1, GSTRP 269+8, GLTRP 283+8, ARBPL 297+8",
      segment(
        "E1ORTOB",
        "STRNO 0+40, PLTXT 40+40, EQUNR 80+18, EQKTX 98+40",
        segment("E1ORTOB_MSRPOINT", "STRNO 0+40, EQUNR 40+18, POINT 58+12, PTTXT 70+40, UNITC 132+6, PYEAC 138+22"),
      ),
      segment("E1OROPR", "VORNR 0+4, LTXA1 8+40, ARBEI 69+9, ARBEH 85+3"),
    ),
  ]),
  new IdocSchema({ basicType: "EQUIPMENT_CHANGE02" }, [
    segment(
      "E1EQUIPMENT_CHANGE",
      "EQUIPMENT 0+18",
      segment("E1BP_ITOB", "OBJECTTYPE 4+10, MANFACTURE 109+30, MANSERNO 144+30, MANMODEL 174+20, DESCRIPT 280+40"),
      segment("E1BP_ITOBX", "OBJECTTYPE 1+1, MANFACTURE 11+1, MANSERNO 14+1, MANMODEL 15+1, DESCRIPT 25+1"),
      segment("E1BP_ITOB_EQ_ONLY", "READ_SUPEQ 261+18, READ_FLOC 279+40"),
    ),
  ]),
];

/** In the form that WE60 exports, so that a project can list it under `idocs.schemas`. */
export function xsdOf({ name, segments }: IdocSchema): string {
  const complex = (element: string, members: string[], occurs = ""): string =>
    `<element name="${element}"${occurs}><complexType><sequence>\n${members.join("\n")}\n</sequence></complexType></element>`;
  const field = ({ name: element, length }: IdocFieldSchema): string =>
    `<element name="${element}" minOccurs="0"><simpleType><restriction base="string"><maxLength value="${length}"/></restriction></simpleType></element>`;
  const written = (each: IdocSegmentSchema): string =>
    complex(
      each.type,
      [...each.fields.map(field), ...each.segments.map(written)],
      ` minOccurs="${each.min}" maxOccurs="${each.max}"`,
    );
  return `<schema xmlns="http://www.w3.org/2001/XMLSchema">\n${complex(name, [complex("IDOC", segments.map(written))])}\n</schema>\n`;
}
