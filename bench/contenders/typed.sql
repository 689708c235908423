-- A stored packing with so many :types.

SELECT robustpack.create_packing('packed', spec_with_types(:types), items => 'items', size => '{size}') \g /dev/null
