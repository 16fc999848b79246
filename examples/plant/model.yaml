# yaml-language-server: $schema=schemas/model.json
# An invented drinking-water works. After a change, run "walkdown model release".
name: Alder Vale Water Works

lists:
  Condition: { good: Good, worn: "Worn, fit for service", replace: Replace at next stop, failed: Failed }

classes:
  Node:
    abstract: true
    title: "{NAME}"
    subtitle: "{CODE}"
    sort: [CODE]
    properties:
      CODE: { type: string, required: true, readOnly: true, scan: true }
      NAME: { type: string, label: Description, required: true }
      PARENT: { type: link, target: Node, label: Installed at, readOnly: true }

  Location: { extends: Node, abstract: true }
  Site: { extends: Location, icon: site }
  Area: { extends: Location, icon: area }
  System: { extends: Location, icon: system }

  Asset:
    extends: Node
    abstract: true
    properties:
      CODE: { type: string, label: Tag }
      EQUIPMENT: { type: string, label: ERP equipment number, readOnly: true }
      CRITICALITY: { type: string, list: { A: A – stops supply, B: B – reduces capacity, C: C – no direct effect } }
      MANUFACTURER: { type: string }
      SERIAL: { type: string, label: Serial number, scan: true }
      MARKERS: { type: string, label: Other codes and NFC tags, multiline: true, scan: true }
      INSTALLED: { type: date }
      IN_SERVICE: { type: boolean }
      LAST_SEEN: { type: datetime, label: Last walked down }
      NOTES: { type: string, multiline: true }

  Pump:
    extends: Asset
    icon: pump
    properties:
      FLOW: { type: double, label: Rated flow, unit: m³/h }
      HEAD: { type: double, label: Rated head, unit: m }
  Machine:
    extends: Asset
    icon: motor
    properties:
      POWER: { type: double, label: Rated power, unit: kW }
  Motor:
    extends: Machine
    properties:
      SPEED: { type: integer, unit: rpm }
      VOLTAGE: { type: integer, unit: V }
  Valve:
    extends: Asset
    icon: valve
    properties:
      DN: { type: integer, label: Nominal size (DN) }
  Instrument:
    extends: Asset
    icon: instrument
    properties:
      RANGE_LOW: { type: double, label: Range from, unit: "{RANGE_UNIT}" }
      RANGE_HIGH: { type: double, label: Range to, unit: "{RANGE_UNIT}" }
      RANGE_UNIT: { type: string, hidden: true }
  Vessel:
    extends: Asset
    icon: vessel
    properties:
      VOLUME: { type: double, unit: m³ }
  Electrical:
    extends: Asset
    icon: electrical
    properties:
      VOLTAGE: { type: integer, unit: V }

  WorkPackage:
    work: { role: package }
    title: "{NAME}"
    subtitle: "Order {ORDER} · due {DUE}"
    sort: [DUE]
    properties:
      ORDER: { type: string, required: true, readOnly: true }
      NAME: { type: string, label: Description, readOnly: true }
      ASSET: { type: link, target: Asset, readOnly: true }
      TYPE:
        type: string
        readOnly: true
        list: { PM: Preventive, CM: Corrective, CAL: Calibration, INS: Inspection, COM: Commissioning }
      PRIORITY: { type: integer, readOnly: true, list: { 1: Urgent, 2: High, 3: Normal, 4: Low } }
      DUE: { type: date, readOnly: true }
      TRADE: { type: string, readOnly: true }
      HOURS: { type: double, label: Time spent, unit: h }

  Task:
    abstract: true
    work: { role: task }
    title: "{NAME}"
    subtitle: "{INSTRUCTION}"
    sort: [STEP]
    properties:
      PACKAGE: { type: link, target: WorkPackage, label: Work package, required: true, readOnly: true }
      STEP: { type: string, readOnly: true }
      NAME: { type: string, label: Description, readOnly: true }
      INSTRUCTION: { type: string, readOnly: true }
  Reading:
    extends: Task
    properties:
      VALUE: { type: double, label: Reading, unit: "{UNIT}" }
      UNIT: { type: string, hidden: true, readOnly: true }
  Check:
    extends: Task
    properties:
      VALUE: { type: boolean, label: Answer }
  Condition:
    extends: Task
    properties:
      VALUE: { type: string, label: Condition, list: Condition }
  Finding:
    extends: Task
    properties:
      VALUE: { type: string, label: Finding, multiline: true }
  Note:
    extends: Task
    work: { role: information }
    properties:
      VALUE: { type: string, label: Comment, multiline: true }

relations:
  Feeds:
    from: Electrical
    to: Motor
    properties:
      FEEDER: { type: string }

views:
  Work:
    label: Work packages
    roots: [WorkPackage]
    children:
      - link: Task.PACKAGE
  # A motor has two parents here: the machine that it drives, and the panel that feeds it.
  Plant:
    roots: [Site]
    children:
      - link: Node.PARENT
      - relation: Feeds
      - link: WorkPackage.ASSET
      - link: Task.PACKAGE

contexts:
  Maintenance: { groups: [technicians, operators] }

# To try a migration: rename MANUFACTURER to MAKER above and in mappings/assets.yaml, remove the marks below, and release.
# migrations:
#   maker:
#     - { class: Asset, property: MANUFACTURER, renameTo: MAKER }
