-- A partitioned table is tracked whichever way its rows are reached.
CREATE TABLE things (id int PRIMARY KEY, size int) PARTITION BY RANGE (id);
CREATE TABLE low PARTITION OF things FOR VALUES FROM (0) TO (100);
INSERT INTO things VALUES (1, 1);
SELECT robustpack.create_packing('p', robustpack.spec('vector', '{10}'), 'things', '{size}');
CREATE VIEW packed AS
    SELECT string_agg(format('%s:%s', item, extent[1]), ' ' ORDER BY item) AS items,
           (SELECT count(*) FROM robustpack.verify('p')) AS faults
    FROM p_placements;
\pset tuples_only

-- Later partitions, one of them two levels down. A direct write is still one step.
CREATE TABLE high PARTITION OF things FOR VALUES FROM (100) TO (200) PARTITION BY HASH (id);
CREATE TABLE high_all PARTITION OF high FOR VALUES WITH (MODULUS 1, REMAINDER 0);
INSERT INTO things VALUES (2, 2), (102, 2);
INSERT INTO high_all VALUES (103, 3), (104, 4);
UPDATE high SET size = 5 WHERE id = 102;
SELECT count(DISTINCT step) AS steps FROM p_placements WHERE item IN (103, 104);
TABLE packed;

-- Rows that move between partitions, by UPDATE and by MERGE.
UPDATE things SET id = 101 WHERE id = 1;
MERGE INTO things USING (VALUES (104)) moved (id) ON things.id = moved.id WHEN MATCHED THEN UPDATE SET id = 4;
TABLE packed;

-- A nested statement that is rolled back does not take the outer one's rows with it.
CREATE FUNCTION try_more() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
    INSERT INTO things VALUES (NEW.id + 150, 1);
    RAISE division_by_zero;
EXCEPTION WHEN division_by_zero THEN RETURN NULL;
END $$;
CREATE TRIGGER try_more AFTER INSERT ON low FOR EACH ROW EXECUTE FUNCTION try_more();
INSERT INTO things VALUES (5, 5), (6, 6);
DROP FUNCTION try_more CASCADE;
TABLE packed;

-- One more trigger with our function does no harm.
CREATE TRIGGER again AFTER UPDATE ON things REFERENCING NEW TABLE new_rows EXECUTE FUNCTION robustpack.track('p');
UPDATE things SET size = 1 WHERE id = 2;
DROP TRIGGER again ON things;

TRUNCATE low;
TABLE packed;

-- No trigger sees the rows of a partition that is attached, detached or dropped.
CREATE TABLE extra (size int, id int NOT NULL);
INSERT INTO extra VALUES (7, 207);
ALTER TABLE things ATTACH PARTITION extra FOR VALUES FROM (200) TO (300);
INSERT INTO extra VALUES (8, 208);
SELECT * FROM robustpack.verify('p');
SELECT robustpack.resync('p');
TABLE packed;

\set VERBOSITY terse
ALTER TABLE things DETACH PARTITION extra CONCURRENTLY;
SELECT count(*) AS triggers FROM pg_trigger WHERE tgrelid = 'extra'::regclass;
DROP TABLE high_all;
SELECT problem, count(*) FROM robustpack.verify('p') GROUP BY problem;
SELECT robustpack.resync('p');
TABLE packed;

-- Nor of one that goes with its schema or its owner.
CREATE SCHEMA tenant CREATE TABLE things PARTITION OF public.things FOR VALUES FROM (300) TO (400);
SELECT count(*) AS triggers FROM pg_trigger WHERE tgrelid = 'tenant.things'::regclass;
DROP SCHEMA tenant CASCADE;
CREATE ROLE regress_tenant;
CREATE TABLE theirs PARTITION OF things FOR VALUES FROM (300) TO (400);
ALTER TABLE theirs OWNER TO regress_tenant;
DROP OWNED BY regress_tenant;
DROP ROLE regress_tenant;

-- A partition's own partitions come and go with it.
CREATE TABLE tree (LIKE things) PARTITION BY RANGE (id);
CREATE TABLE leaf PARTITION OF tree DEFAULT;
ALTER TABLE things ATTACH PARTITION tree FOR VALUES FROM (300) TO (400);
SELECT count(*) AS triggers FROM pg_trigger WHERE tgrelid IN ('tree'::regclass, 'leaf'::regclass);
ALTER TABLE things DETACH PARTITION tree;
SELECT count(*) AS triggers FROM pg_trigger WHERE tgrelid IN ('tree'::regclass, 'leaf'::regclass);
DROP TABLE tree;

-- What cannot be tracked is refused.
\set VERBOSITY sqlstate
CREATE UNLOGGED TABLE fleeting PARTITION OF things DEFAULT;
SELECT robustpack.create_packing('q', robustpack.spec('vector', '{10}'), 'low', '{size}');
ALTER TABLE low SET UNLOGGED;
DROP TRIGGER p_rp_after ON low;
BEGIN;
ALTER TABLE low DISABLE TRIGGER p_rp_after;
INSERT INTO low VALUES (1, 1);
COMMIT;

INSERT INTO low VALUES (1, 1);
TRUNCATE things;
TABLE packed;

-- With a pool for each partition, a row that moves is a migration.
CREATE TABLE vms (zone text, id int, cpu int, PRIMARY KEY (zone, id)) PARTITION BY LIST (zone);
CREATE TABLE east PARTITION OF vms FOR VALUES IN ('east');
CREATE TABLE west PARTITION OF vms FOR VALUES IN ('west');
SELECT robustpack.create_packing('hosts', robustpack.spec('vector', '{10}'), 'vms', '{cpu}', pool => 'zone');
INSERT INTO vms VALUES ('east', 1, 4);
UPDATE vms SET zone = 'west';
SELECT item, from_pool, pool, reason FROM hosts_migrations;

DROP VIEW packed;
DROP TABLE things, extra, vms;
