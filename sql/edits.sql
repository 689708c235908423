-- An edit of a packing's tables is followed by a resync: before the next write, or else at commit.
CREATE TABLE vms (id int PRIMARY KEY, cpu int);
SELECT robustpack.create_packing('p', robustpack.spec('vector', '{10}', options => '{"max_moves": 0}'), 'vms', '{cpu}');
INSERT INTO vms VALUES (1, 6);
INSERT INTO vms VALUES (2, 7);
INSERT INTO vms VALUES (3, 2);
CREATE VIEW packed AS
    SELECT (SELECT string_agg(item || '@' || bin, ' ' ORDER BY item) FROM p_placements) AS places,
           (SELECT count(*) FROM p_migrations) AS moves, (SELECT count(*) FROM robustpack.verify('p')) AS faults;
\pset tuples_only
\pset format unaligned

-- A valid edit stands, and is counted.
UPDATE p_placements SET bin = 9 WHERE item = 3;
TABLE packed;
SELECT cost FROM robustpack.status;

-- A series of edits may pass through places that are not valid.
BEGIN;
UPDATE p_placements SET bin = 2 WHERE item = 1;
TABLE packed;
UPDATE p_placements SET bin = 1 WHERE item = 2;
COMMIT;
TABLE packed;

-- An arrival sees the edit before it: bin 2 has room for 2 more, not 4.
BEGIN;
UPDATE p_placements SET bin = 2 WHERE item = 3;
INSERT INTO vms VALUES (4, 4);
SELECT bin <> 2, moves, faults FROM p_placements, packed WHERE item = 4;
ROLLBACK;

-- What is rolled back is forgotten, be it the edit or the resync.
BEGIN;
UPDATE p_placements SET bin = 8 WHERE item = 3;
SAVEPOINT before_resync;
SELECT robustpack.resync('p');
ROLLBACK TO before_resync;
COMMIT;
TABLE packed;

-- An edit that overfills a bin is mended by a migration.
UPDATE p_placements SET bin = 1 WHERE item = 1;
SELECT faults, reason FROM packed, p_migrations;

-- Each of these commits by itself, and none leaves a fault.
CREATE PROCEDURE try(edits text[]) LANGUAGE plpgsql AS $$
DECLARE
    edit text;
BEGIN
    FOREACH edit IN ARRAY edits LOOP
        EXECUTE edit;
        COMMIT;
        RAISE NOTICE '% faults, % items: %', (SELECT faults FROM packed), (SELECT items FROM robustpack.status), edit;
    END LOOP;
END $$;
CALL try(ARRAY[
    $$DELETE FROM p_placements WHERE item = 1$$,
    $$UPDATE p_placements SET extent = '{1}'$$,
    $$UPDATE p_placements SET item = 7 WHERE item = 1$$,
    $$INSERT INTO p_placements VALUES (8, 1, NULL, '{1}', 0)$$,
    $$MERGE INTO p_placements USING vms ON id = item WHEN MATCHED THEN UPDATE SET bin = 10 + id$$,
    $$ALTER TABLE p_placements ALTER extent TYPE numeric[] USING '{2}'$$,
    $$TRUNCATE p_placements$$,
    $$TRUNCATE p_placements, p_pools, p_space$$,
    $$DELETE FROM p_space$$,
    $$UPDATE p_pools SET items = 0$$,
    $$WITH edit AS (UPDATE p_placements SET bin = bin + 20) INSERT INTO vms VALUES (4, 1)$$,
    $$TRUNCATE p_placements, vms$$]);

-- The settings of a dump hide no edit.
INSERT INTO vms VALUES (1, 6), (2, 6);
BEGIN;
SELECT set_config('search_path', '', true), set_config('check_function_bodies', 'off', true);
UPDATE public.p_placements SET bin = bin + 1;
COMMIT;
SELECT faults FROM packed;

-- If the packing cannot be made true, nothing commits.
SELECT robustpack.set_options('p', '{"max_bins": 3}');
CREATE FUNCTION meddle() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
    DELETE FROM public.p_space WHERE id > 0;
    RETURN NULL;
END $$;
CREATE TRIGGER meddle AFTER UPDATE ON p_pools FOR EACH ROW EXECUTE FUNCTION meddle();
\set VERBOSITY sqlstate
DELETE FROM p_placements;
\set VERBOSITY default
DROP FUNCTION meddle CASCADE;
SELECT faults, items FROM packed, robustpack.status;

-- A cascade from the items is a departure like any other. One that renames an item leaves it in place.
ALTER TABLE p_placements ADD FOREIGN KEY (item) REFERENCES vms ON DELETE CASCADE ON UPDATE CASCADE;
SELECT bin AS old_bin FROM p_placements WHERE item = 2 \gset
SELECT churned_volume AS churned FROM robustpack.status \gset
BEGIN;
DELETE FROM vms WHERE id = 1;
UPDATE vms SET id = 5 WHERE id = 2;
SELECT item, bin = :old_bin, faults, round((churned_volume - :churned)::numeric, 6) FROM p_placements, packed, robustpack.status;
COMMIT;

-- A cascade from any other table is an edit.
CREATE TABLE hosts (id int PRIMARY KEY);
INSERT INTO hosts VALUES (1), (2), (3);
ALTER TABLE p_placements ADD FOREIGN KEY (bin) REFERENCES hosts ON DELETE CASCADE ON UPDATE CASCADE;
CALL try(ARRAY[
    $$UPDATE p_placements SET bin = 2$$,
    $$DELETE FROM hosts WHERE id = 3$$,
    $$UPDATE hosts SET id = 3 WHERE id = 2$$,
    $$DELETE FROM hosts WHERE id = 3$$,
    $$DELETE FROM vms$$]);
DROP VIEW packed;
DROP TABLE vms, hosts CASCADE;

-- With pools and partitions, a cascade may move a row to another pool, or take it out of the packing.
CREATE TABLE vms (zone text, id int, cpu int, running boolean, PRIMARY KEY (zone, id)) PARTITION BY LIST (zone);
CREATE TABLE east PARTITION OF vms FOR VALUES IN ('east');
CREATE TABLE others PARTITION OF vms DEFAULT;
SELECT robustpack.create_packing('p', robustpack.spec('vector', '{10}'), 'vms', '{cpu}', pool => 'zone', active => 'running');
ALTER TABLE p_placements ADD FOREIGN KEY (pool, item) REFERENCES vms ON DELETE CASCADE ON UPDATE CASCADE;
INSERT INTO vms SELECT 'east', i, 6, true FROM generate_series(1, 4) i;
BEGIN;
UPDATE vms SET zone = 'west' WHERE id = 1;
UPDATE vms SET id = 12, running = false WHERE id = 2;
DELETE FROM east WHERE id = 3;
SELECT pool, item FROM p_placements ORDER BY item;
SELECT item, from_pool, pool FROM p_migrations WHERE reason = 'pool';
SELECT * FROM robustpack.verify('p');
COMMIT;
DROP TABLE vms CASCADE;

-- Without an item table the placements are the items, so deleting one removes it.
SELECT robustpack.create_packing('p', robustpack.spec('vector', '{10}'));
SELECT count(robustpack.add_item('p', i::text, '{6}')) FROM generate_series(1, 3) i;
BEGIN;
DELETE FROM p_placements WHERE item = '1';
SELECT (robustpack.add_item('p', '4', '{6}')).bin;
COMMIT;
SELECT items, cost, (SELECT count(*) FROM robustpack.verify('p')) FROM robustpack.status;
SELECT robustpack.drop_packing('p');

-- A statement that is running fires no new trigger, so create_packing() catches up with its rows.
CREATE TABLE vms (id int PRIMARY KEY, cpu int);
WITH load AS (INSERT INTO vms SELECT i, 5 FROM generate_series(1, 3) i)
SELECT robustpack.create_packing('p', robustpack.spec('vector', '{10}'), 'vms', '{cpu}');
SELECT robustpack.create_packing('q', robustpack.spec('vector', ARRAY[max(cpu)]), 'vms', '{cpu}') FROM vms;
SELECT packing, items, cost FROM robustpack.status ORDER BY packing;

DROP PROCEDURE try;
DROP TABLE vms;
