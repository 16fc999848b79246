interfaces:
  confirmations:
    trigger: { class: Package, on: finished }
    index: { order: object.values.CODE }
    queue: { key: "ORDER_{order}" }
    steps:
      - http: { url: "${ERP_URL}/confirmations", reference: number }
  changes:
    index: { order: order, position: position }
    queue: { key: "CHANGES_{order}", sequence: position }
    steps:
      - handler: note
workflows:
  release:
    steps:
      - approval: { title: "Release {payload.order}?", groups: [operators] }
      - handler: note
