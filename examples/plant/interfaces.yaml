# yaml-language-server: $schema=schemas/interfaces.json
# The server reads this file when it starts.

destinations:
  # The stand-in that walkdown.config.ts starts. Put your ERP's address here.
  erp: { url: "${STAND_IN_ERP_URL}", concurrency: 4 }

interfaces:
  confirmations:
    description: Finished work packages to the ERP
    # "amended" sends the package again when a task changes after the finish.
    trigger: { class: WorkPackage, on: [finished, amended] }
    index: { order: object.values.ORDER, asset: { path: object.links.ASSET.values.CODE, optional: true } }
    queue: { key: "ORDER_{order}" }
    destination: erp
    steps:
      - http: { url: /confirmations, reference: document }

rights:
  operators: { "*": [display, change] }
