-- Types can be added, repriced, limited and removed while a packing runs. Only what must move does.
CREATE TABLE machines (name text PRIMARY KEY, cpu int, ram int, price numeric, stock int);
INSERT INTO machines VALUES ('small', 4, 16, 0.25, NULL), ('large', 16, 64, 0.8, NULL);
CREATE VIEW offer AS SELECT robustpack.types(name, ARRAY[cpu, ram], price, stock) AS types FROM machines;
CREATE TABLE vms (id int PRIMARY KEY, cpu int, ram int);
INSERT INTO vms SELECT i, 4, 16 FROM generate_series(1, 9) i;
SELECT robustpack.create_packing('p', robustpack.spec('vector', options => types), 'vms', '{cpu,ram}') FROM offer;
CREATE VIEW state AS
    SELECT cost, cost = (SELECT sum(price) FROM p_bins) AS as_bins, lower_bound <= cost AS bounded,
           churned_volume > 0 AS churned, (SELECT count(*) FROM p_migrations) AS moves,
           (SELECT count(*) FROM robustpack.verify('p')) AS faults
    FROM robustpack.status;
\pset format unaligned
SELECT type, capacity, price, items FROM p_bins ORDER BY type, bin;
TABLE state;

-- Another key, or the same types in another order, keeps the volumes.
SELECT robustpack.set_options('p', robustpack.types(name, ARRAY[cpu, ram], price ORDER BY name DESC) || '{"notify": true}')
FROM machines \gset
TABLE state;

-- New prices show at once, and the volumes start again. Neither they nor a new type move anything.
UPDATE machines SET price = price * 2;
INSERT INTO machines VALUES ('a dear one', 32, 128, 100, NULL);
SELECT robustpack.set_options('p', types) FROM offer \gset
TABLE state;

-- A price with more digits than the search keeps is still reported exactly.
UPDATE machines SET price = 1 / 3.0 WHERE name = 'small';
SELECT robustpack.set_options('p', types) FROM offer \gset
TABLE state;

-- With one large host fewer, its four VMs move.
UPDATE machines SET stock = 1 WHERE name = 'large';
SELECT robustpack.set_options('p', types) FROM offer \gset
SELECT reason, from_type, to_type, count(*) FROM p_migrations GROUP BY 1, 2, 3;
SELECT as_bins, faults FROM state;

-- The log names a type that has gone.
TRUNCATE p_migrations;
DELETE FROM machines WHERE name <> 'small';
SELECT robustpack.set_options('p', types) FROM offer \gset
SELECT reason, from_type, to_type, count(*) FROM p_migrations GROUP BY 1, 2, 3;
TABLE state;

-- What cannot hold the items is refused, and so is another kind of packing.
\set VERBOSITY sqlstate
SELECT robustpack.set_options('p', robustpack.types('small', '{4,16}', 1, 8));
SELECT robustpack.set_options('p', robustpack.types('tiny', '{2,16}', 1));
SELECT robustpack.set_options('p', robustpack.types('small', '{4,16,1}', 1));
SELECT robustpack.set_options('p', '{"types": null, "capacity": [4, 16]}');
SELECT robustpack.set_options('p', '{"partial": true}');
SELECT robustpack.create_packing('q', robustpack.spec('vector', '{4,16}'), 'vms', '{cpu,ram}') \gset
SELECT robustpack.alter_packing('q', robustpack.spec('vector', options => types)) FROM offer;

-- Under "partial", items wait instead, and are placed when the stock is raised.
SELECT robustpack.create_packing('r', robustpack.spec('vector', options => types || '{"partial": true}'), 'vms', '{cpu,ram}')
FROM offer \gset
SELECT robustpack.set_options('r', robustpack.types('small', '{4,16}', 1, 6)) \gset
SELECT count(*) AS stopped FROM r_migrations WHERE to_bin IS NULL;
SELECT count(bin) AS placed, (SELECT count(*) FROM robustpack.verify('r')) AS faults FROM r_placements;
SELECT robustpack.set_options('r', robustpack.types('small', '{4,16}', 1, 8)) \gset
SELECT count(bin) AS placed, (SELECT count(*) FROM robustpack.verify('r')) AS faults FROM r_placements;

-- They also wait while they are too large for every type, whatever the unit of the new sizes.
SELECT robustpack.set_options('r', robustpack.types('speck', '{1e-9,1e-9}', 1)) \gset
SELECT count(bin) AS placed, (SELECT count(*) FROM robustpack.verify('r')) AS faults FROM r_placements;
SELECT robustpack.set_options('r', robustpack.types('vast', '{1e9,1e9}', 1)) \gset
SELECT count(bin) AS placed, max(extent) AS extent, (SELECT count(*) FROM robustpack.verify('r')) AS faults
FROM r_placements;

-- Boxes stay where they are when their type grows, and leave when it shrinks or may carry less.
SELECT robustpack.create_packing('s', robustpack.spec('bin', options => robustpack.types('a', '{16,16}', 1, NULL, 16)),
                                 'vms', '{cpu,cpu,cpu}') \gset
SELECT robustpack.set_options('s', robustpack.types('a', '{1000,16}', 1, NULL, 100)) \gset
SELECT count(*) AS moves FROM s_migrations;
SELECT robustpack.set_options('s', robustpack.types('a', '{8,8}', 1, NULL, 8)) \gset
SELECT max(items) AS fullest, (SELECT count(*) FROM robustpack.verify('s')) AS faults FROM s_bins;
SELECT robustpack.set_options('s', robustpack.types('a', '{8,8}', 1));

-- Sizes that round differently under the new types are no churn.
CREATE TABLE sevenths AS SELECT i AS id, (i % 30 + 1) / 7.0 AS size FROM generate_series(1, 100) i;
ALTER TABLE sevenths ADD PRIMARY KEY (id);
SELECT robustpack.create_packing('t', robustpack.spec('vector', options => robustpack.types('a', 100, 1)), 'sevenths', '{size}') \gset
SELECT robustpack.set_options('t', robustpack.types(name, capacity, 1)) FROM (VALUES ('a', 100), ('b', 1)) types (name, capacity) \gset
SELECT churned_volume, (SELECT count(*) FROM t_migrations) AS moves, (SELECT count(*) FROM robustpack.verify('t')) AS faults
FROM robustpack.status WHERE packing = 't';

DROP VIEW state, offer;
DROP TABLE vms, machines, sevenths;
