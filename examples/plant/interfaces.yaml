# yaml-language-server: $schema=schemas/interfaces.json
# The server reads this file when it starts. messages/ has payloads to try with "walkdown hub send".

destinations:
  # The stand-in that walkdown.config.ts starts. Put your ERP's address here. For SAP, see the example sap-pm.
  erp: { url: "${STAND_IN_ERP_URL}", concurrency: 4 }

restartGroups:
  outage:
    messages: [{ class: HTTP, number: "000" }, { class: HTTP, number: "5++" }, { class: HUB, number: "002" }]
    maxRuns: 3
    wait: 5m

interfaces:
  confirmations:
    description: Finished work packages to the ERP
    # "amended" sends the package again for each entry that is made after the finish.
    trigger: { class: WorkPackage, on: [finished, amended, reopened] }
    index:
      order: object.values.ORDER
      asset: { path: object.links.ASSET.values.CODE, optional: true }
    queue: { key: "ORDER_{order}" }
    destination: erp
    autoRestart: outage
    alerts: { workflow: call-out }
    steps:
      - http: { url: /confirmations, reference: document }

  work-orders:
    description: New and changed orders from the ERP
    schema:
      type: object
      required: [header, operations]
      properties: { header: { type: object }, operations: { type: array } }
    index: { order: header-order, change: change }
    multiIndex: { base: operations, fields: { step: step, kind: kind } }
    # The ERP numbers each order's changes from 1. They apply in that order, however they arrive.
    queue: { key: "CHANGES_{order}", sequence: change }
    steps:
      - { name: package, import: { mapping: mappings/packages.yaml, rows: header }, commit: false }
      - { name: tasks, import: { mapping: mappings/tasks.yaml, rows: operations } }

  service-changes:
    description: Assets taken out of service, or put back
    trigger: { class: Asset, on: changed, properties: [IN_SERVICE] }
    index: { asset: object.values.CODE }
    queue: { key: "ASSET_{asset}" }
    steps:
      - handler: sendEquipment

  order-files:
    description: Order lists that a planner drops into inbox/
    watch: { folder: inbox }
    steps:
      - import: { mapping: mappings/packages.yaml }

  nightly-orders:
    description: All orders as a workbook in exports/
    # Remove the mark to have it run by itself. Until then, any message to it does.
    # schedule: { cron: "0 2 * * *", timeZone: Europe/London }
    steps:
      - export: { mapping: mappings/packages.yaml, class: WorkPackage, folder: exports, name: orders.xlsx }

workflows:
  call-out:
    description: Asks an operator to take over a failure
    index: { about: interface }
    steps:
      # With SMTP_URL set, add: - mail: { to: night@example.com, subject: "{payload.summary}", text: "{payload.link}" }
      - approval: { title: "Take over? {payload.summary}", text: "{payload.text}", groups: [operators] }

  checked-inbound:
    steps:
      - object: map
      - approval: { title: "Rename {payload.tag}?", text: 'The ERP calls it "{payload.name}".', groups: [operators] }
      - object: post
      - object: report

businessObjects:
  Equipment:
    1:
      schema:
        type: object
        required: [TAG]
        properties: { TAG: { type: string }, DESCRIPTION: { type: string }, IN_SERVICE: { type: boolean } }
      id: TAG
      inbound: { mapper: fromErp, workflow: checked-inbound, steps: [{ handler: RenameAsset }] }

proxies:
  erp: { name: Stand-in ERP, url: "${STAND_IN_ERP_URL}/equipment", company_code: "1000" }

rights:
  operators: { "*": [display, change] }
  erp: { work-orders: send, UBC_IN: send }
