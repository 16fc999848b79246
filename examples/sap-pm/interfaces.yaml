# yaml-language-server: $schema=schemas/interfaces.json
# Two choices are yours, marked below. "walkdown sap check sap" then tests what they need.

destinations:
  sap:
    url: "${SAP_URL:-}"
    auth: { user: "${SAP_USER}", password: "${SAP_PASSWORD}" }
    client: "${SAP_CLIENT}"
    language: EN
    timeZone: UTC
    concurrency: 4
    rfc:
      ashost: "${SAP_HOST:-}"
      sysnr: "${SAP_SYSNR:-00}"
      gwserv: "${SAP_RFC_PORT:-}"
      user: "${SAP_USER}"
      passwd: "${SAP_PASSWORD}"

restartGroups:
  # What passes by itself: no answer, an outage, a planner's lock.
  passing:
    messages:
      - { class: HTTP, number: "000" }
      - { class: HTTP, number: "5++" }
      - { class: RFC, number: "000" }
      - { class: HUB, number: "002" }
      - { class: MC, number: "601" }
      - { class: CO, number: "469" }
    maxRuns: 120
    wait: 30s

interfaces:
  # To SAP. CHOICE 1: "odata" or "bapi" after &route, which all three follow.
  # Remove the mark before "repeatable" once SAP is known to drop repeated OData requests.
  readings:
    trigger: { class: Reading, on: changed, properties: [HANDED_IN], replacesRefused: true }
    index: { asset: object.links.ASSET.values.CODE, point: object.values.POINT }
    queue: { key: "READINGS_{asset}" }
    destination: sap
    autoRestart: passing
    steps:
      - { map: readingForSap, next: &route odata }
      - next: end
        odata:
          service: /sap/opu/odata4/sap/api_measurementdocument/srvd_a2x/sap/measurementdocument/0001
          create: MeasurementDocument
          # repeatable: true
          input:
            MeasuringPoint: "{payload.point}"
            MsmtRdngDate: "{payload.at | date}"
            MsmtRdngTime: "{payload.at | time}"
            MeasurementReading: { $unless: payload.isCounter, $value: "{payload.value}" }
            MeasurementCounterReading: { $if: payload.isCounter, $value: "{payload.value}" }
            MeasurementReadingEntryUoM: "{payload.unit | optional}"
            MeasurementDocumentText: "{payload.text}"
            MsmtRdngByUser: "{payload.by | upper | cut 12}"
      - name: bapi
        rfc:
          function: MEASUREM_DOCUM_RFC_SINGLE_001
          reference: MEASUREMENT_DOCUMENT
          idempotent: true # by CHECK_CUSTOM_DUPREC
          input:
            MEASUREMENT_POINT: "{payload.point | alpha 12}"
            READING_DATE: "{payload.at | date}"
            READING_TIME: "{payload.at | time}"
            RECORDED_VALUE: "{payload.value | text}" # "| comma" if SAP's user writes 4,2
            RECORDED_UNIT: "{payload.unit}"
            SHORT_TEXT: "{payload.text}"
            READER: "{payload.by | upper | cut 12}"
            CHECK_CUSTOM_DUPREC: X
            COMMIT_WORK: X
            WAIT_AFTER_COMMIT: X

  confirmations:
    trigger: { class: Operation, on: changed, properties: [HANDED_IN] }
    index: { order: object.links.PACKAGE.values.ORDER }
    queue: { key: "ORDER_{order}" }
    destination: sap
    autoRestart: passing
    steps:
      - { map: confirmationForSap, next: *route }
      - next: end
        odata:
          service: /sap/opu/odata/sap/API_MAINTORDERCONFIRMATION
          create: MaintOrderConfirmation
          # repeatable: true
          input:
            MaintenanceOrder: "{order}"
            MaintenanceOrderOperation: "{payload.operation}"
            MaintenanceOrderSubOperation: "{payload.subOperation | optional}"
            ActualWorkQuantity: "{payload.work}"
            ActualWorkQuantityUnit: "{payload.unit}"
            IsFinalConfirmation: true
            PostingDate: "{payload.at | date}"
            ConfirmationText: "{payload.by | cut 40}"
      - name: bapi
        rfc:
          function: BAPI_ALM_CONF_CREATE
          messages: [RETURN, DETAIL_RETURN]
          reference: "{DETAIL_RETURN[1].CONF_NO}/{DETAIL_RETURN[1].CONF_CNT}"
          input:
            TIMETICKETS:
              - ORDERID: "{order | alpha 12}"
                OPERATION: "{payload.operation}"
                SUB_OPER: "{payload.subOperation}"
                ACT_WORK: "{payload.work}"
                UN_WORK: "{payload.unit}"
                FIN_CONF: X
                POSTG_DATE: "{payload.at | date}"
                CONF_TEXT: "{payload.by | cut 40}"

  faults:
    trigger: { class: Fault, on: created }
    index: { asset: object.links.ASSET.values.CODE }
    queue: { key: "FAULTS_{asset}" }
    destination: sap
    autoRestart: passing
    steps:
      - { map: faultForSap, next: *route }
      - next: end
        odata:
          service: /sap/opu/odata/sap/API_MAINTNOTIFICATION
          create: MaintenanceNotification
          # repeatable: true
          input:
            NotificationType: M2
            NotificationText: "{payload.text}"
            MaintNotifLongTextForEdit: "{payload.details}"
            MaintPriority: &priority "{payload.urgent | map true=1 false=3}"
            TechnicalObject: "{asset}"
            TechObjIsEquipOrFuncnlLoc: "{payload.isEquipment | map true=EAMS_EQUI false=EAMS_FL}"
            ReportedByUser: "{payload.by | upper | cut 12}"
      - name: bapi
        rfc:
          calls:
            - function: BAPI_ALM_NOTIF_CREATE
              saveAs: draft
              input:
                NOTIF_TYPE: M2
                NOTIFHEADER:
                  SHORT_TEXT: "{payload.text}"
                  PRIORITY: *priority
                  EQUIPMENT: { $if: payload.isEquipment, $value: "{asset | alpha 18}" }
                  FUNCT_LOC: { $unless: payload.isEquipment, $value: "{asset}" }
                  REPORTEDBY: "{payload.by | upper | cut 12}"
                LONGTEXTS: { $each: payload.lines, OBJTYPE: QMEL, FORMAT_COL: "{row.format}", TEXT_LINE: "{row.text}" }
            - function: BAPI_ALM_NOTIF_SAVE
              input: { NUMBER: "{state.draft.NOTIFHEADER_EXPORT.NOTIF_NO}" }
              reference: NOTIFHEADER.NOTIF_NO

  # From SAP, as IDocs. These two wait for whatever SAP sends.
  equipment-idocs:
    idoc: { basicType: EQUIPMENT_CHANGE02 }
    index: { equipment: "E1EQUIPMENT_CHANGE[1]-EQUIPMENT" }
    queue: { key: "EQUIPMENT_IN_{equipment}" }
    steps: [{ map: equipmentFromIdoc }, { handler: storeFromSap }]
  order-idocs:
    idoc: { basicType: IORDER01 }
    index: { order: "E1ORHDR[1]-AUFNR" }
    queue: { key: "ORDER_IN_{order}" }
    steps: [{ map: orderFromIdoc }, { handler: storeFromSap }]

  # From SAP, by OData. CHOICE 2: delete these four if SAP sends IDocs instead.
  # For a real system, ask every 5m, and add a filter to each poll: { MaintenancePlant: "1000" }
  locations:
    destination: sap
    poll:
      service: /sap/opu/odata/sap/API_FUNCTIONALLOCATION
      set: FunctionalLocation
      changed: LastChangeDateTime
      every: &every 10s
    index: { location: FunctionalLocation }
    queue: { key: "PLACE_IN_{location}" }
    steps: [{ map: locationFromOData }, { handler: storeFromSap }]
  equipment:
    destination: sap
    poll:
      service: /sap/opu/odata/sap/API_EQUIPMENT
      set: Equipment
      filter: { ValidityEndDate: "9999-12-31" }
      changed: LastChangeDateTime
      every: *every
    index: { equipment: Equipment }
    queue: { key: "EQUIPMENT_IN_{equipment}" }
    steps: [{ map: equipmentFromOData }, { handler: storeFromSap }]
  measuring-points:
    destination: sap
    poll:
      service: /sap/opu/odata4/sap/api_measuringpoint/srvd_a2x/sap/measuringpoint/0001
      set: MeasuringPoint
      changed: [CreationDate, LastChangeDate]
      every: *every
    index: { point: MeasuringPoint }
    queue: { key: "POINT_IN_{point}" }
    steps: [{ map: pointFromOData }, { handler: storeFromSap }]
  orders:
    destination: sap
    poll:
      service: /sap/opu/odata/sap/API_MAINTENANCEORDER
      set: MaintenanceOrder
      expand: [to_MaintenanceOrderOperation]
      changed: LastChangeDateTime
      every: *every
    index: { order: MaintenanceOrder }
    queue: { key: "ORDER_IN_{order}" }
    steps: [{ map: orderFromOData }, { handler: storeFromSap }]

rights:
  operators: { "*": [display, change] }
  sap: { "*-idocs": send }
