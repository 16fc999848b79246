# What the manual's examples of an interfaces file take for granted. Each is laid over this and compiled.
destinations:
  erp: { url: "https://erp.example.com" }
  sap:
    url: https://sap.example.com
    rfc: { ashost: sap.example.com, sysnr: "00", client: "100", user: WALKDOWN, passwd: secret }
interfaces:
  example: &any
    destination: sap
    index: { order: order, point: point }
    steps: [{ handler: rename }]
  confirmations: *any
  work-orders: *any
  north: *any
  south: *any
  read: { destination: sap, steps: [{ odata: { service: /sap/opu/odata/sap/API_EQUIPMENT, read: Equipment } }] }
  called: { destination: sap, index: { order: order }, steps: [{ rfc: { function: BAPI_ALM_CONF_CREATE } }] }
workflows:
  call-out: *any
