# The code and the environment that the manual's examples of an interfaces file name.
handlers: [rename, Print, RenameAsset, storeOrder]
mappers: [fromErp, toErp, sizeOf, chooseInterface]
variables:
  ERP_URL: https://erp.example.com
  ERP_TOKEN: secret
  ERP_PASSWORD: secret
  SAP_URL: https://sap.example.com
  SAP_USER: WALKDOWN
  SAP_PASSWORD: secret
  SAP_CONNECTION: ashost=sap1 sysnr=00 client=100 user=WALKDOWN passwd=secret
