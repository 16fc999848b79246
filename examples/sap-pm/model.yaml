# yaml-language-server: $schema=schemas/model.json
# SAP's plant maintenance in the field. Add what you like; plantMaintenance needs the names that are here.
name: Birch Mill

classes:
  Asset:
    abstract: true
    title: "{NAME}"
    subtitle: "{CODE}"
    sort: [CODE]
    children: [Fault, Document]
    properties:
      CODE: { type: string, label: Number, required: true, readOnly: true, scan: true }
      NAME: { type: string, label: Description, readOnly: true }
      PARENT: { type: link, target: Asset, label: Installed at, readOnly: true }
  Location: { extends: Asset, label: Functional location, icon: area }
  Equipment:
    extends: Asset
    icon: motor
    properties:
      TYPE: { type: string, readOnly: true }
      MANUFACTURER: { type: string, readOnly: true }
      MODEL: { type: string, readOnly: true }
      SERIAL: { type: string, label: Serial number, readOnly: true, scan: true }
  MeasuringPoint:
    icon: instrument
    title: "{NAME}"
    subtitle: "Measuring point {POINT}"
    properties:
      POINT: { type: string, label: Number, required: true, readOnly: true }
      NAME: { type: string, label: Description, readOnly: true }
      ASSET: { type: link, target: Asset, readOnly: true }
      UNIT: { type: string, readOnly: true }
      LOW: { type: double, label: Lower limit, unit: "{UNIT}", readOnly: true }
      HIGH: { type: double, label: Upper limit, unit: "{UNIT}", readOnly: true }
      IS_COUNTER: { type: boolean, label: Counter, readOnly: true }
      INACTIVE: { type: boolean, readOnly: true }

  Order:
    # With "assignee: WORK_CENTER", it stands only in the work of the group named like its work centre.
    work: { role: package, due: DUE }
    title: "{NAME}"
    subtitle: "Order {ORDER} · {DUE}"
    sort: [DUE, ORDER]
    properties:
      ORDER: { type: string, required: true, readOnly: true, scan: true }
      NAME: { type: string, label: Description, readOnly: true }
      ASSET: { type: link, target: Asset, readOnly: true }
      TYPE: { type: string, readOnly: true }
      PRIORITY: { type: string, readOnly: true }
      WORK_CENTER: { type: string, label: Work centre, readOnly: true }
      DUE: { type: date, readOnly: true }
      SAP_STATUS: { type: string, label: Status in SAP, readOnly: true }
      VERSION: &internal { type: string, hidden: true, readOnly: true }
  Task:
    abstract: true
    work: { role: task, kind: measurement }
    title: "{NAME}"
    sort: [STEP]
    properties:
      PACKAGE: { type: link, target: Order, label: Order, required: true, readOnly: true }
      STEP: { type: string, readOnly: true }
      NAME: { type: string, label: Description, readOnly: true }
      NOTE: { type: string, readOnly: true }
      VALUE: { type: double }
      HANDED_IN: &number { type: double, hidden: true, readOnly: true }
  Operation:
    extends: Task
    subtitle: "{STEP} · {PLANNED} · {NOTE}"
    properties:
      VALUE: { type: double, label: Time spent, unit: h, limits: { min: 0, max: 999 }, warn: { max: 24 } }
      PLANNED: { type: double, unit: h, readOnly: true }
      DIFFERENCE: *number
  Reading:
    extends: Task
    work: { point: POINT }
    subtitle: "Measuring point {POINT} · {NOTE}"
    sort: [STEP, POINT]
    properties:
      VALUE: { type: double, label: Reading, unit: "{UNIT}", warn: { min: "{LOW}", max: "{HIGH}" } }
      POINT: { type: string, label: Measuring point, readOnly: true }
      ASSET: { type: link, target: Asset, readOnly: true }
      UNIT: *internal
      LOW: *number
      HIGH: *number
      IS_COUNTER: &flag { type: boolean, hidden: true, readOnly: true }
      IS_CORRECTION: *flag

  Fault:
    label: Fault report
    classifications: [faultReport]
    properties:
      # A report goes to SAP as it is made, so it cannot be changed. SAP's short text holds 40 characters.
      TEXT: { type: string, label: What is wrong, required: true, length: { max: 40 }, editableIf: "false" }
      DETAILS: { type: string, multiline: true, editableIf: "false" }
      URGENT: { type: boolean, editableIf: "false" }
      ASSET: { type: link, target: Asset, required: true, editableIf: "false" }
  Document:
    classifications: [document]

views:
  Orders:
    roots: [Order]
    children:
      - link: Task.PACKAGE
  Plant:
    roots: [Asset]
    children:
      - link: Asset.PARENT
      - link: MeasuringPoint.ASSET
      - link: Order.ASSET
      - link: Fault.ASSET
      - link: Task.PACKAGE

contexts:
  Maintenance:
    groups: [technicians, operators]
    views: [Orders, Plant]
    classes:
      Asset: { create: false }
      MeasuringPoint: { create: false }
      Order: { create: false }
      Task: { create: false }
      Fault: {}
      Document: {}
