-- Each pool is packed on its own, and counts its own bins and steps.
CREATE TABLE vms (id int PRIMARY KEY, zone text, cpu int, running boolean DEFAULT true);
SELECT robustpack.create_packing('hosts', robustpack.spec('vector', '{10}'), 'vms', '{cpu}',
                                 pool => 'zone', active => 'running');
INSERT INTO vms VALUES (1, 'east', 4), (2, 'east', 4), (3, 'west', 4);
INSERT INTO vms VALUES (4, 'west', 7);
SELECT pool, item, bin, step FROM hosts_placements ORDER BY item;
SELECT pool, items, cost FROM robustpack.status ORDER BY pool;

-- A row that changes pools is migrated, and that does not count toward the limit.
UPDATE vms SET zone = 'north' WHERE id = 2;
SELECT item, from_pool, from_bin, pool, to_bin, reason FROM hosts_migrations;
SELECT sum(migrated_volume) AS migrated FROM robustpack.status;

-- It is taken away before its old pool is repacked into the space.
BEGIN;
TRUNCATE vms, hosts_migrations;
SELECT robustpack.set_options('hosts', '{"strategy": "textbook"}'); -- which repacks at once
INSERT INTO vms VALUES (1, 'a', 6), (2, 'a', 4), (4, 'b', 6), (5, 'b', 4);
INSERT INTO vms VALUES (3, 'a', 2), (6, 'b', 7);
TRUNCATE hosts_migrations;
UPDATE vms SET zone = chr(ascii(zone) + 1) WHERE id IN (1, 4);
SELECT from_pool, pool, reason FROM hosts_migrations
WHERE reason = 'pool' OR pool = 'a' GROUP BY 1, 2, 3 ORDER BY min(seq);
ROLLBACK;

-- Only active rows count, so the others need neither a pool nor a size.
UPDATE vms SET running = false WHERE id = 1;
INSERT INTO vms VALUES (5, NULL, NULL, false), (6, 'east', 99, NULL);
SELECT array_agg(item ORDER BY item) AS items FROM hosts_placements;
UPDATE vms SET running = true WHERE id = 5;
UPDATE vms SET running = true WHERE id = 1;
SELECT * FROM robustpack.verify('hosts');

-- A row that is gone again when its statement ends leaves an empty pool.
CREATE FUNCTION undo() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN DELETE FROM vms WHERE id = NEW.id; RETURN NULL; END';
CREATE TRIGGER undo AFTER INSERT ON vms FOR EACH ROW WHEN (NEW.id = 7) EXECUTE FUNCTION undo();
INSERT INTO vms VALUES (7, 'moon', 1);
SELECT items, step, (SELECT count(*) FROM robustpack.verify('hosts')) AS faults FROM robustpack.status WHERE pool = 'moon';

-- Rows may swap pools.
BEGIN;
UPDATE vms SET zone = CASE zone WHEN 'east' THEN 'west' ELSE 'east' END WHERE id IN (1, 3);
SELECT item, from_pool, pool FROM hosts_migrations WHERE item IN (1, 3) AND reason = 'pool' ORDER BY item;
ROLLBACK;

-- Functions take a pool as text, and NULL for all.
SELECT pool, item, from_bin, reason FROM robustpack.drain_bin('hosts', 1, pool => 'west');
SELECT pool, item FROM robustpack.drain_bin('hosts', 1) ORDER BY item;
SELECT robustpack.repack('hosts', pool => 'south');

-- A key may be unique only within its pool.
CREATE TABLE jobs (id int, tenant int, size int, PRIMARY KEY (id, tenant));
SELECT robustpack.create_packing('slots', robustpack.spec('strip', '{10}'), 'jobs', '{size,size}', pool => 'tenant');
BEGIN;
INSERT INTO jobs SELECT id, tenant, 10 FROM generate_series(1, 2) id, generate_series(1, 1000) tenant;
DELETE FROM jobs WHERE id = 2 AND tenant % 2 = 0;
COMMIT;
SELECT items, count(*) AS pools FROM robustpack.status WHERE packing = 'slots' GROUP BY items ORDER BY items;
SELECT * FROM slots_bins WHERE pool = 7;
SELECT * FROM robustpack.verify('slots');

-- Asking for one pool's status reads that pool alone.
CREATE FUNCTION rows_passed_over(query text) RETURNS numeric LANGUAGE plpgsql AS $$
DECLARE
    plan jsonb;
BEGIN
    EXECUTE 'EXPLAIN (ANALYZE, FORMAT JSON) ' || query INTO plan;
    RETURN jsonb_path_query_first(plan, '$.** ? (@."Node Type" == "Function Scan")."Rows Removed by Filter"');
END $$;
SELECT rows_passed_over($$SELECT * FROM robustpack.status WHERE packing = 'slots' AND pool = '7'$$);
SET plan_cache_mode = force_generic_plan;
PREPARE one_pool AS SELECT packing, items FROM robustpack.status WHERE pool = $1;
EXECUTE one_pool('7');
EXECUTE one_pool('west');
EXECUTE one_pool('07');

DROP TABLE vms, jobs;
DROP FUNCTION undo, rows_passed_over;
