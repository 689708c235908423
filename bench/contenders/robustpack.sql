-- A stored packing with these :options. It has pools if the items do.

SELECT robustpack.create_packing('packed', robustpack.spec(problem, capacity, rotate => rotate) || :'options',
                                 items => 'items', size => '{size}',
                                 pool => (SELECT attname::text FROM pg_attribute
                                          WHERE attrelid = 'items'::regclass AND attname = 'pool'))
FROM problem \g /dev/null
