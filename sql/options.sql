-- set_options() changes the keys that it is given, and keeps the rest.
CREATE TABLE vms (id int PRIMARY KEY, cpu int);
INSERT INTO vms VALUES (1, 4), (2, 4), (3, 4);
SELECT robustpack.create_packing('p', robustpack.spec('vector', '{12}', epsilon => 0.1, max_bins => 3), 'vms', '{cpu}');
SELECT robustpack.set_options('p', '{"deferred": true, "effort": "FAST"}');
SELECT spec = robustpack.spec('vector', '{12}', epsilon => 0.1, max_bins => 3, deferred => true, effort => 'fast') AS kept,
       (SELECT count(*) FROM p_migrations) AS moves
FROM robustpack.packings;

-- A null gives a key its default. Items that no longer fit are moved.
SELECT robustpack.set_options('p', '{"max_bins": null, "epsilon": null, "capacity": [8]}');
SELECT spec = robustpack.spec('vector', '{8}', deferred => true, effort => 'fast') AS reset,
       (SELECT array_agg(reason) FROM p_migrations) AS moves, (SELECT count(*) FROM robustpack.verify('p')) AS faults
FROM robustpack.packings;

\set VERBOSITY sqlstate
SELECT robustpack.set_options('p', '{"epsilom": 0.1}');
SELECT robustpack.set_options('p', '{"epsilom": null}');
SELECT robustpack.set_options('p', '{"problem": "bin"}');
SELECT robustpack.set_options('p', '{"capacity": null}');
SELECT robustpack.set_options('p', '{"capacity": [3]}');
SELECT robustpack.set_options('p', '[]');
SELECT robustpack.set_options('p', NULL);
SELECT robustpack.set_options('q', '{}');

-- The option "schema" of create_packing() says where the tables go, with or without an item table.
\set spec 'robustpack.spec(''vector'', ''{10}'')'
CREATE SCHEMA "Own Tables";
SELECT robustpack.create_packing('q', :spec, 'vms', '{cpu}', options => '{"schema": "Own Tables"}'),
       robustpack.create_packing('r', :spec, options => '{"schema": "Own Tables"}'),
       robustpack.create_packing('s', :spec, 'vms', '{cpu}', options => '{"schema": null}');
SELECT name, placements, bins FROM robustpack.packings ORDER BY name;

SELECT robustpack.create_packing('t', :spec, options => '{"schema": "own tables"}');
SELECT robustpack.create_packing('t', :spec, options => '{"schema": ""}');
SELECT robustpack.create_packing('t', :spec, options => '{"schema": "pg_temp"}');
SELECT robustpack.create_packing('t', :spec, options => '{"schema": 1}');
SELECT robustpack.create_packing('t', :spec, options => '{"epsilon": 0.1}');
SELECT robustpack.create_packing('t', :spec, options => '"public"');

-- Dropping that schema drops those packings, and leaves the item table in working order.
SET client_min_messages = warning;
DROP SCHEMA "Own Tables" CASCADE;
INSERT INTO vms VALUES (4, 4);
SELECT packing, items FROM robustpack.status ORDER BY packing;

DROP TABLE vms;
