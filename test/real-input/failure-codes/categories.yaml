class: Category
key: { NAME: category }
repeats: true
