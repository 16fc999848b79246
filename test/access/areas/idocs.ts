const interfaces = `
interfaces:
  north-rounds: { idoc: { messageType: ZNORTH } }
  south-rounds: { idoc: { messageType: ZSOUTH } }
rights:
  north: { north-rounds: [send, display] }
  south: { south-rounds: send }
`;

const sending = (number) => ({
  allowed: "owner",
  headers: { "content-type": "text/xml" },
  body: `<ZROUND01><IDOC BEGIN="1"><EDI_DC40 SEGMENT="1">
    <DOCNUM>${number}</DOCNUM><IDOCTYP>ZROUND01</IDOCTYP><MESTYP>ZNORTH</MESTYP><SNDPRN>ERP</SNDPRN>
  </EDI_DC40><Z1HEAD SEGMENT="1"><ROUND>1</ROUND></Z1HEAD></IDOC></ZROUND01>`,
});

export default {
  plant: { interfaces },
  routes: {
    "POST /sap/bc/idoc_xml": sending(1),
    "POST /sap/bc/srt/idoc": sending(2),
    "GET /api/hub/idoc-descriptions": { allowed: "owner" },
  },
};
