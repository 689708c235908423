-- Renaming and moving just work, for the items, their columns, and the packing's own objects.
CREATE TABLE things (early int, id int PRIMARY KEY, size int);
\set create 'SELECT robustpack.create_packing(''p'', robustpack.spec(''vector'', ''{10}''), ''things'', ''{size}'')'
:create;
CREATE SCHEMA elsewhere;
BEGIN;
INSERT INTO things VALUES (0, 1, 6);
ALTER TABLE things DROP COLUMN early;
ALTER TABLE things RENAME COLUMN size TO "Weight";
ALTER TABLE things RENAME COLUMN id TO size;
ALTER TRIGGER p_rp_columns ON things RENAME TO guard;
ALTER TABLE things RENAME TO parcels;
ALTER TABLE parcels SET SCHEMA elsewhere;
ALTER TABLE p_placements RENAME TO places;
INSERT INTO elsewhere.parcels VALUES (2, 7);
CLUSTER p_space USING p_space_pkey;
CLUSTER p_pools USING p_pools_pkey;
INSERT INTO elsewhere.parcels VALUES (3, 8);
SELECT item, extent FROM places ORDER BY item;
SELECT * FROM robustpack.verify('p');
ROLLBACK;

-- What the packing needs cannot be taken from it.
DROP TABLE p_space CASCADE;
\set VERBOSITY sqlstate
ALTER TABLE things ALTER COLUMN size TYPE bigint USING size * 2;
ALTER TABLE things ALTER COLUMN id TYPE text;
ALTER TABLE things DROP COLUMN size;
ALTER TABLE things DROP COLUMN size CASCADE;
ALTER TABLE things DROP CONSTRAINT things_pkey;
DROP TRIGGER p_rp_delete ON things;
DROP VIEW p_bins;
DROP INDEX p_space_room_id_idx;
ALTER TABLE p_placements DROP COLUMN bin;
ALTER TABLE p_placements ALTER COLUMN extent TYPE int[];
ALTER TABLE p_placements SET UNLOGGED;
ALTER TABLE p_placements RENAME bin TO host;
ALTER TABLE p_placements ALTER item TYPE bigint;
DROP TRIGGER p_rp_edit ON p_placements;
DROP INDEX CONCURRENTLY p_space_room_id_idx;
DROP INDEX CONCURRENTLY p_placements_bin_idx;
ALTER TABLE p_migrations ALTER seq DROP IDENTITY;
ALTER TABLE p_migrations ALTER seq SET CACHE 20;
ALTER SEQUENCE p_migrations_seq_seq INCREMENT -1;
ALTER SEQUENCE p_migrations_seq_seq SET UNLOGGED;

-- Nor can the table become one whose changes its triggers would miss.
CREATE TABLE other (LIKE things);
CREATE TABLE parted (LIKE things) PARTITION BY RANGE (id);
ALTER TABLE things SET UNLOGGED;
CREATE TABLE child () INHERITS (things);
ALTER TABLE other INHERIT things;
ALTER TABLE things INHERIT other;
ALTER TABLE parted ATTACH PARTITION things DEFAULT;
\set VERBOSITY default
DROP TABLE other, parted;

-- Another unique index may take the place of the first.
CREATE UNIQUE INDEX CONCURRENTLY ON things (id DESC);
CREATE INDEX CONCURRENTLY spare ON p_placements (step);
REINDEX TABLE CONCURRENTLY p_placements;
DROP INDEX CONCURRENTLY spare;
ALTER TABLE things DROP CONSTRAINT things_pkey;
\set VERBOSITY sqlstate
DROP INDEX CONCURRENTLY things_id_idx;
\set VERBOSITY default
CREATE INDEX wider ON p_placements (bin, step);
DROP INDEX CONCURRENTLY p_placements_bin_idx;
ALTER SEQUENCE p_migrations_seq_seq INCREMENT 10;
INSERT INTO things VALUES (0, 1, 6), (0, 2, 6), (0, 3, 6);

-- Changes behind disabled triggers are found by verify(), and mended by resync().
ALTER TABLE things DISABLE TRIGGER USER;
DELETE FROM things WHERE id = 1;
UPDATE things SET size = 7 WHERE id = 2;
INSERT INTO things VALUES (0, 4, 1);
SELECT * FROM robustpack.verify('p') ORDER BY problem;
ALTER TABLE things ENABLE TRIGGER USER;
SELECT robustpack.resync('p');
SELECT (SELECT count(*) FROM robustpack.verify('p')) AS faults, (SELECT count(*) FROM p_migrations) AS moves;

-- The log's numbers may start again only once it is empty.
SELECT count(*) > 0 AS moved FROM robustpack.drain_bin('p', (SELECT min(bin) FROM p_placements));
ALTER TABLE p_migrations ALTER seq RESTART;
SELECT setval('p_migrations_seq_seq', 1, false);
SELECT * FROM robustpack.verify('p');
DELETE FROM p_migrations;
ALTER TABLE p_migrations ALTER seq RESTART;

-- Dropping the table drops its packings, also just after a write, unless that is rolled back.
BEGIN;
INSERT INTO things VALUES (0, 5, 1);
DROP TABLE things;
ROLLBACK;
BEGIN;
INSERT INTO things VALUES (0, 5, 1);
DROP TABLE things;
COMMIT;
SELECT count(*) AS packings, to_regclass('p_placements') AS placements FROM robustpack.packings;

-- So does dropping the schema, of a packing without a table too.
SET client_min_messages = warning;
SET search_path = elsewhere;
CREATE TABLE things (id int PRIMARY KEY, size int);
:create;
SELECT robustpack.create_packing('q', robustpack.spec('strip', '{10}'));
RESET search_path;
DROP SCHEMA elsewhere CASCADE;
SELECT count(*) AS packings FROM robustpack.packings;

-- The copies of a key, a pool or a group must compare as the originals do.
CREATE TABLE things (id text PRIMARY KEY, size int, zone text, team int);
SELECT robustpack.create_packing('p', robustpack.spec('vector', '{10}'), 'things', '{size}', pool => 'zone', apart => 'team');
\set VERBOSITY sqlstate
ALTER TABLE p_placements ALTER item TYPE text COLLATE "C";
ALTER TABLE p_pools ALTER pool TYPE text COLLATE "C";
ALTER TABLE p_placements ALTER apart TYPE bigint;
\set VERBOSITY default
ALTER TABLE p_migrations ALTER item TYPE text COLLATE "C";
ALTER TABLE p_placements DISABLE TRIGGER USER;
SELECT * FROM robustpack.verify('p');
DROP TABLE things;

-- The extension takes its packings with it only by CASCADE, and leaves no trigger behind.
CREATE TABLE things (id int PRIMARY KEY, size int);
:create;
INSERT INTO things VALUES (1, 1);
DROP EXTENSION robustpack;
DROP EXTENSION robustpack CASCADE;
INSERT INTO things VALUES (2, 2);
CREATE EXTENSION robustpack;
:create;
INSERT INTO things VALUES (3, 3);
SELECT items, cost FROM robustpack.status;
DROP TABLE things;
