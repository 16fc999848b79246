interfaces:
  orders:
    index: { order: id }
    steps:
      - http: { url: "${ERP_URL}/orders", reference: number }
