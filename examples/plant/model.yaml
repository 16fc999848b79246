# yaml-language-server: $schema=schemas/model.json
# An invented drinking-water works. After a change, run "walkdown model release".
name: Alder Vale Water Works

lists:
  Condition: { good: Good, worn: "Worn, fit for service", replace: Replace at next stop, failed: Failed }
  Criticality: { A: A – stops supply, B: B – reduces capacity, C: C – no direct effect }

classifications:
  Costed:
    properties:
      COST: { type: integer, label: Replacement cost, unit: EUR, readOnly: true }

classes:
  Node:
    abstract: true
    title: "{NAME}"
    subtitle: "{CODE}"
    sort: [CODE]
    properties:
      CODE: { type: string, required: true, readOnly: true, scan: true }
      NAME: { type: string, label: Description, required: true, multilingual: [de] }
      PARENT: { type: link, target: Node, label: Installed at, readOnly: true }

  Location: { extends: Node, abstract: true }
  Site: { extends: Location, icon: site }
  Area: { extends: Location, icon: area }
  System:
    extends: Location
    icon: system
    filters:
      All:
        inputs:
          Text: { properties: [NAME, CODE, MANUFACTURER] }
          CRITICALITY:
          INSTALLED:
          IN_SERVICE:
      Pumps: { when: Item.IsA("Pump"), inputs: { FLOW: { as: range } } }

  Asset:
    extends: Node
    abstract: true
    classifications: [Costed]
    children: [Document, Fault, WorkPackage]
    properties:
      CODE: { type: string, label: Tag }
      EQUIPMENT: { type: string, label: ERP equipment number, readOnly: true }
      CRITICALITY: { type: string, list: Criticality }
      MANUFACTURER: { type: string }
      SERIAL: { type: string, label: Serial number, scan: true, length: { max: 30 } }
      MARKERS: { type: string, label: Other codes and NFC tags, multiline: true, scan: true }
      INSTALLED: { type: date, validIf: INSTALLED <= DateTime.Now.AddDays(1), message: That day is still to come. }
      IN_SERVICE: { type: boolean }
      LAST_SEEN: { type: datetime, label: Last walked down }
      POSITION: { type: geo }
      NAMEPLATE: { type: file }
      NOTES: { type: string, multiline: true, owner: field }

  Pump:
    extends: Asset
    icon: pump
    templates: { item: PumpItem }
    properties:
      FLOW: { type: double, label: Rated flow, unit: m³/h }
      HEAD: { type: double, label: Rated head, unit: m }
      MEDIUM: { type: string, default: Water }
      DISCHARGE: { type: double, label: Discharge pressure, unit: bar, range: minNormMax }
      PRESSURE_NOW: { type: live, label: Pressure now, unit: bar, source: scada, visibleIf: IN_SERVICE != false }
      CURVE: { type: chart, label: Pump curve }
      DRIVE_SETTINGS: { type: xml }
  Machine:
    extends: Asset
    icon: motor
    properties:
      POWER: { type: double, label: Rated power, unit: kW }
  Motor:
    extends: Machine
    properties:
      SPEED: { type: integer, unit: rpm }
      CURRENT: { type: double, label: Running current, unit: A, indexed: [L1, L2, L3], validated: true }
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
      PARAMETERS: { type: bytes, label: Parameter dump }
  Vessel:
    extends: Asset
    icon: vessel
    classifications: [scanToUnlock]
    properties:
      VOLUME: { type: double, unit: m³ }
  Electrical:
    extends: Asset
    icon: electrical
    classifications: [exclusive]
    properties:
      VOLTAGE: { type: integer, unit: V }

  Document:
    classifications: [document]
  # A paper form. Its hotspots fill these, and two values of its pump.
  RoundSheet:
    extends: Document
    properties:
      PRESSURE: { type: double, label: Discharge pressure, unit: bar, warn: { min: 6.3, max: 7 }, copy: false }
      SEAL_DRY: { type: boolean, label: Seal is dry, copy: false }
      REMARKS: { type: string, multiline: true, copy: false }
      RECORDING: { type: file, label: Photo or recording, copy: false }
      WALKED_ON: { type: date, copy: false }
      SIGNATURE: { type: signature }
  Hotspot:
    classifications: [hotspot]
  Fault:
    label: Fault report
    classifications: [faultReport]
    subtitle: "{STATE}"
    properties:
      TEXT: { type: string, label: What is wrong, required: true, multiline: true }
      URGENT: { type: boolean }
      ASSET: { type: link, target: Asset }
      KIND: { type: link, target: CauseKind, label: Kind of cause }
      CAUSE: { type: link, target: Cause, dependsOn: [{ property: KIND, ignoreNull: true }] }
      STATE: { type: string, initial: Reported, list: [Reported, Planned, Mended], readOnly: true }
  CauseKind:
    properties:
      NAME: { type: string, readOnly: true }
  Cause:
    properties:
      NAME: { type: string, readOnly: true }
      KIND: { type: link, target: CauseKind, label: Kind of cause, readOnly: true }

  WorkPackage:
    classifications: [project, templatable]
    work: { role: package, confirm: true, parent: PART_OF, assignee: ASSIGNED_TO, due: DUE, weight: WEIGHT }
    title: "{NAME}"
    subtitle: "Order {ORDER} · {DUE}"
    sort: [DUE, START]
    properties:
      # A copy gets a number of its own from the hook in walkdown.config.ts.
      ORDER: { type: string, required: true, readOnly: true, copy: false, initial: new }
      NAME: { type: string, label: Description, readOnly: true }
      ASSET: { type: link, target: Asset, readOnly: true }
      TYPE:
        type: string
        readOnly: true
        list: { PM: Preventive, CM: Corrective, CAL: Calibration, INS: Inspection, COM: Commissioning }
      PRIORITY: { type: integer, readOnly: true, list: { 1: Urgent, 2: High, 3: Normal, 4: Low } }
      DUE: { type: date, readOnly: true, copy: false }
      TRADE: { type: string, readOnly: true }
      PART_OF: { type: link, target: WorkPackage, readOnly: true }
      ASSIGNED_TO: { type: string }
      WEIGHT: { type: double, hidden: true, readOnly: true }
      HOURS: { type: double, label: Time spent, unit: h, limits: { min: 0 }, warn: { max: 12 }, copy: false }
      CRITICALITY: { type: string, list: Criticality, hidden: true, readOnly: true }
      EFFICIENCY: { type: double, unit: "%", readOnly: true, copy: false }
      SIGNATURE: { type: signature }

  Task:
    abstract: true
    work: { role: task, weight: WEIGHT, after: AFTER, group: GROUP, groupLimit: ENOUGH }
    title: "{NAME}"
    subtitle: "{INSTRUCTION}"
    sort: [STEP]
    properties:
      PACKAGE: { type: link, target: WorkPackage, label: Work package, required: true, readOnly: true }
      STEP: { type: string, readOnly: true }
      NAME: { type: string, label: Description, readOnly: true }
      INSTRUCTION: { type: string, readOnly: true }
      WEIGHT: { type: double, hidden: true, readOnly: true }
      AFTER: { type: string, label: After step, readOnly: true }
      GROUP: { type: string, hidden: true, readOnly: true }
      ENOUGH: { type: integer, hidden: true, readOnly: true }
  Reading:
    extends: Task
    work: { kind: measurement, point: POINT }
    properties:
      VALUE: { type: double, label: Reading, unit: "{UNIT}", warn: { min: "{LOW}", max: "{HIGH}" } }
      UNIT: { type: string, hidden: true, readOnly: true }
      LOW: { type: double, hidden: true, readOnly: true }
      HIGH: { type: double, hidden: true, readOnly: true }
      POINT: { type: string, label: Measuring point, readOnly: true }
  Check:
    extends: Task
    work: { kind: check }
    properties:
      VALUE: { type: boolean, label: Answer }
  Permit:
    extends: Check
    properties:
      VALUE: { type: boolean, reauthenticate: true }
  Inspection:
    extends: Task
    work: { kind: inspection }
    properties:
      VALUE: { type: boolean, label: Done }
  Progress:
    extends: Task
    work: { kind: progress }
    properties:
      VALUE: { type: integer, label: Progress }
  Condition:
    extends: Task
    work: { kind: pick, problem: [replace, failed] }
    properties:
      VALUE: { type: string, label: Condition, list: Condition }
  Choice:
    extends: Task
    work: { kind: pick }
    properties:
      VALUE: { type: string, label: Choice, options: CHOICES }
      CHOICES: { type: string, hidden: true, readOnly: true }
  Calculation:
    extends: Task
    work: { kind: calculation }
    properties:
      VALUE: { type: double, label: Result, unit: "{UNIT}" }
      UNIT: { type: string, hidden: true, readOnly: true }
  Switch: { extends: Task, work: { kind: switch } }
  SwitchEnd: { extends: Task, work: { kind: switchEnd } }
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
    label: Orders
    roots: [WorkPackage]
    children:
      - link: WorkPackage.PART_OF
      - link: Task.PACKAGE
  # A motor has two parents here: the machine that it drives, and the panel that feeds it.
  Plant:
    roots: [Site]
    children:
      - link: Node.PARENT
      - relation: Feeds
      - link: WorkPackage.ASSET
      - link: Fault.ASSET
      - link: Task.PACKAGE
  # Reversed, so that a package brings its asset along.
  Assigned:
    label: Assigned
    roots: [{ class: WorkPackage, where: { ASSIGNED_TO: [$user, $groups] } }]
    children:
      - { link: WorkPackage.ASSET, reverse: true }
      - link: Fault.ASSET

queries:
  Assets: { class: Asset, search: [NAME, MANUFACTURER, CRITICALITY, INSTALLED, IN_SERVICE, PARENT] }
  Pumps: { class: Pump, search: [FLOW, HEAD, CRITICALITY] }
  # An asset's criticality fills that criterion.
  StandardJobs: { class: WorkPackage, templates: true, search: [CRITICALITY, TRADE] }

contexts:
  Maintenance:
    groups: [technicians, operators, supervisors]
    views: [Work, Plant]
    infrastructure: [Cause, CauseKind]
    queries:
      Faults: { class: Fault, search: [STATE] }
  # For a phone with little room: the top of the plant, one's own work, and the branches that one chooses.
  Rounds:
    groups: [technicians]
    views: [Plant]
    infrastructure: [Cause, CauseKind, { class: WorkPackage, where: { IS_TEMPLATE: true } }]
    branches: [{ class: WorkPackage, where: { ASSIGNED_TO: [$user, $groups] } }]
  Contractors:
    application: Shutdown
    groups: [contractors]
    views: [Assigned]
    infrastructure: [Cause, CauseKind]
    classes:
      Asset: { properties: [CODE, NAME, POSITION, NOTES], classifications: [], write: [NOTES], create: false }
      WorkPackage: { write: [STATUS, HOURS, SIGNATURE], create: false }
      Task: { create: false }
      Document: {}
      Hotspot: { write: false }
      Fault: {}
      Cause: { write: false }
      CauseKind: { write: false }

# Chosen under "This device". Each may have a folder of its own in templates/.
profiles:
  Workshop: { description: "The whole plant, always in sync", context: Maintenance, mode: automatic }
  Rounds: { description: "Your own work and branches, with a quick filter", context: Rounds, mode: manual }

# The last rule that matches decides.
rights:
  - { class: WorkPackage, properties: [CONFIRMED_BY, ASSIGNED_TO, START, END, IS_TEMPLATE], right: read }
  - { class: WorkPackage, where: { IS_TEMPLATE: true }, right: read }
  - { class: Costed, properties: [COST], right: none }
  - { class: Hotspot, right: read }
  - { groups: [supervisors], class: Hotspot, right: write }
  - { groups: [supervisors], class: WorkPackage, right: write }
  - groups: [supervisors]
    class: WorkPackage
    properties: [CONFIRMED_BY, ASSIGNED_TO, START, END, IS_TEMPLATE]
    right: write
  - { groups: [supervisors], class: Costed, properties: [COST], right: read }

translations:
  de:
    Orders: Aufträge
    Assigned: Zugewiesen
    Work package: Arbeitspaket
    "Order {ORDER} · {DUE}": "Auftrag {ORDER} · {DUE}"
    Faults: Störungen
    Fault report: Störmeldung
    What is wrong: Was ist nicht in Ordnung?
    Urgent: Dringend
    Description: Beschreibung
    Installed at: Einbauort
    Manufacturer: Hersteller
    Serial number: Seriennummer
    Pump: Pumpe
    Reading: Messwert
    Signature: Unterschrift
    Time spent: Aufwand
    Order: Auftrag
    Asset: Anlagenteil
    Type: Art
    Priority: Priorität
    Due: Fällig
    Trade: Gewerk
    Assigned to: Zugewiesen an
    Part of: Teil von
    Cause: Ursache
    State: Stand
    Notes: Notizen
    Criticality: Kritikalität
    Installed: Eingebaut
    In service: In Betrieb
    Nameplate: Typenschild
    Answer: Antwort
    Finding: Befund
    Comment: Kommentar
    Assets: Anlagenteile
    Pumps: Pumpen
    Rated flow: Nennförderstrom
    Rated head: Nennförderhöhe
    Step: Schritt
    After step: Nach Schritt
    Calculation: Berechnung
    Switch: Verzweigung
    Efficiency: Wirkungsgrad
    Standard jobs: Standardaufträge
    Kind of cause: Art der Ursache
    Round sheet: Rundgangsblatt
    Discharge pressure: Enddruck
    Seal is dry: Dichtung ist trocken
    Remarks: Bemerkungen
    Photo or recording: Foto oder Aufnahme
    Walked on: Begangen am

# To try a migration: rename MANUFACTURER to MAKER above and in mappings/assets.yaml, remove the marks below, and release.
# migrations:
#   maker:
#     - { class: Asset, property: MANUFACTURER, renameTo: MAKER }
