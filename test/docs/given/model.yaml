# What the manual's examples of a model or a mapping take for granted. Each is laid over this and compiled.
classes:
  Site: { properties: { NAME: { type: string } } }
  Area: { properties: { CLEARANCES: { type: string } } }
  System: { properties: { NAME: { type: string } } }
  Unit: { properties: { CODE: { type: string } } }
  Tag:
    properties:
      CODE: { type: string }
      NAME: { type: string }
      INSTALLED: { type: date }
      IN_SERVICE: { type: boolean }
      START: { type: date }
      FINISHED_AT: { type: datetime }
      PARENT: { type: link, target: Tag }
  Asset:
    extends: Tag
    properties:
      NOTES: { type: string }
      SERIAL: { type: string }
      COST: { type: double }
      CRITICALITY: { type: string, list: [A, B] }
  Pump:
    extends: Asset
    properties:
      TAG: { type: string }
      FLOW: { type: double }
      PRESSURE: { type: double, unit: bar }
      UNIT: { type: link, target: Unit }
  Panel: { extends: Tag }
  Motor: { extends: Tag }
  Doc: { properties: { NO: { type: string } } }
  Document: { classifications: [document] }
  Hotspot: { classifications: [hotspot] }
  Person: { properties: { ACTIVE: { type: boolean }, CLEARANCE: { type: string } } }
  CauseKind: { properties: { NAME: { type: string } } }
  Cause: { properties: { KIND: { type: link, target: CauseKind } } }
  WorkPackage:
    work: { role: package }
    properties:
      DUE: { type: date }
      TRADE: { type: string }
      CRITICALITY: { type: string }
      PARENT: { type: link, target: Asset }
  Package:
    work: { role: package }
    properties: { ORDER: { type: string }, CREW: { type: string }, ASSET: { type: link, target: Asset } }
  Task:
    work: { role: task }
    properties: { STEP: { type: string }, PACKAGE: { type: link, target: Package }, VALUE: { type: double } }
relations:
  Manual: { from: Pump, to: Doc, properties: { ROLE: { type: string } } }
contexts:
  Rounds: { groups: [technicians] }
