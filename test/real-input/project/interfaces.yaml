interfaces:
  confirmations:
    trigger: { class: Order, on: [finished, amended] }
    index: { order: object.values.ORDER }
    queue: { key: "ORDER_{order}" }
    steps:
      - http: { url: "${STAND_IN_ERP_URL}/confirmations", reference: document }
