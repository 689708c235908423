-- Under "partial" an item with no room waits, and the first step that makes room places it.
CREATE TABLE jobs (id int PRIMARY KEY, zone text DEFAULT 'east', size numeric, team text);
SELECT robustpack.create_packing('p', robustpack.spec('vector', '{10}', max_bins => 1, options => '{"partial": true}'),
                                 'jobs', '{size}', pool => 'zone', apart => 'team');
CREATE VIEW state AS
SELECT array_agg(item ORDER BY item) FILTER (WHERE bin IS NOT NULL) AS placed,
       array_agg(item ORDER BY arrival) FILTER (WHERE bin IS NULL) AS waiting,
       (SELECT sum(items) FROM robustpack.status) AS items, (SELECT count(*) FROM p_migrations) AS migrations,
       (SELECT count(*) FROM robustpack.verify('p')) AS faults
FROM p_placements;

INSERT INTO jobs (id, size) VALUES (1, 5), (2, 5);
INSERT INTO jobs (id, size) VALUES (9, 6);
INSERT INTO jobs (id, size) VALUES (8, 4);
INSERT INTO jobs (id, size) VALUES (7, 4);
TABLE state;
SELECT round(churned_volume::numeric, 6) AS churned, lower_bound FROM robustpack.status;

-- Earlier arrivals go first where they fit, and before those of the same statement. None migrates.
WITH gone AS (DELETE FROM jobs WHERE id = 1 RETURNING id) INSERT INTO jobs (id, size) SELECT 6, 5 FROM gone;
TABLE state;

-- An item that is resized keeps its turn. One that is placed must find room.
UPDATE jobs SET size = 5 WHERE id = 9;
\set VERBOSITY sqlstate
UPDATE jobs SET size = 9 WHERE id = 8;
\set VERBOSITY default
DELETE FROM jobs WHERE id = 2;
TABLE state;
UPDATE jobs SET size = 1 WHERE id = 6;
TABLE state;

-- A waiting item that changes pools arrives there. A placed one that finds no room there must stop.
UPDATE jobs SET zone = 'west', size = 10 WHERE id = 7;
UPDATE jobs SET zone = 'west' WHERE id = 8;
SELECT item, from_pool, from_bin, pool, to_bin, reason FROM p_migrations;
TRUNCATE jobs, p_migrations;

-- An item also waits to be apart from another.
INSERT INTO jobs (id, size, team) VALUES (1, 1, 'red');
INSERT INTO jobs (id, size, team) VALUES (2, 1, 'red'), (3, 1, 'blue');
TABLE state;
DELETE FROM jobs WHERE id = 1;
TABLE state;
TRUNCATE jobs;

-- One that is too large for every bin keeps its size, however large, until the spec lets it in.
INSERT INTO jobs (id, size) VALUES (1, 11), (2, 1e30), (3, 1e9);
UPDATE jobs SET size = 2e30 WHERE id = 2;
UPDATE jobs SET team = 'red' WHERE id = 3;
SELECT item, bin, extent FROM p_placements ORDER BY item;
SELECT robustpack.set_options('p', '{"capacity": [2000000000]}');
TABLE state;
SELECT robustpack.set_options('p', '{"capacity": [20]}');
SELECT item, from_bin, to_bin, reason FROM p_migrations;
SELECT item, bin, extent FROM p_placements ORDER BY item;
DROP VIEW state;
DROP TABLE jobs;

-- A group may be named by any type, and by equal values that are spelled differently.
CREATE TYPE colour AS ENUM ('red', 'blue');
CREATE FUNCTION placed_in_turn(type regtype, one text, equal text, other text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    seen text;
BEGIN
    EXECUTE format('CREATE TABLE jobs (id int PRIMARY KEY, size int DEFAULT 5, team %s)', type);
    PERFORM robustpack.create_packing('p', robustpack.spec('vector', '{10}', max_bins => 1, options => '{"partial": true}'),
                                      'jobs', '{size}', apart => 'team');
    EXECUTE format('INSERT INTO jobs (id, team) VALUES (1, %L), (2, NULL)', one);
    EXECUTE format('INSERT INTO jobs (id, team) VALUES (3, %L), (4, %L)', equal, other);
    DELETE FROM jobs WHERE id = 2;
    seen := (SELECT array_agg(item ORDER BY item) FROM p_placements WHERE bin = 1);
    DELETE FROM jobs WHERE id = 1;
    seen := concat_ws(' ', seen, (SELECT array_agg(item ORDER BY item) FROM p_placements WHERE bin = 1),
                      (SELECT min(detail) FROM robustpack.verify('p')));
    DROP TABLE jobs;
    RETURN seen;
END $$;
SELECT type, placed_in_turn(type::regtype, one, equal, other)
FROM (VALUES ('numeric', '1.0', '1.00', '2'), ('colour', 'red', 'red', 'blue'), ('colour[]', '{red}', '{red}', '{blue}'),
             ('numrange', '[1,2)', '[1.0,2)', '[1,3)'), ('bit', '1', '1', '0')) AS groups (type, one, equal, other);
DROP FUNCTION placed_in_turn;
DROP TYPE colour;

-- A drain closes its bin at once. What cannot move stays, and later goes before the waiting items.
SELECT robustpack.create_packing('fed', robustpack.spec('bin', '{10,10}', max_bins => 2, options => '{"partial": true}'));
SELECT added.* FROM unnest('{a,b,c}'::text[]) name, robustpack.add_item('fed', name, '{10,10}') added;
SELECT count(*) AS moved FROM robustpack.drain_bin('fed', 1);
SELECT robustpack.remove_item('fed', 'b');
SELECT item, from_bin, to_bin, reason FROM fed_migrations;
SELECT item, bin, origin FROM fed_placements ORDER BY item;
SELECT substring(robustpack.svg('fed') FROM '\d+ without a bin') AS picture_says;
SELECT robustpack.reopen_bin('fed', 1);
SELECT item, bin, origin FROM fed_placements ORDER BY item;
SELECT * FROM robustpack.verify('fed');

-- An edit is followed, also one that leaves a row half placed.
SELECT bin FROM robustpack.add_item('fed', 'e', '{10,10}');
UPDATE fed_placements SET origin = '{0,0}' WHERE item = 'e';
UPDATE fed_placements SET bin = NULL WHERE item = 'a';
UPDATE fed_placements SET origin = NULL WHERE item = 'c';
UPDATE fed_placements SET bin = 0 WHERE item = 'e';
SELECT count(bin) AS placed, count(origin) AS with_origin, (SELECT count(*) FROM robustpack.verify('fed')) AS faults
FROM fed_placements;

-- Without an item table, the placement is the only record of a size.
SELECT * FROM robustpack.add_item('fed', 'd', '{1e9,2}');
SELECT robustpack.set_options('fed', '{"capacity": [2e9, 2e9]}');
SELECT robustpack.set_options('fed', '{"capacity": [10, 10]}');
SELECT bin, extent, to_extent FROM fed_placements JOIN fed_migrations USING (item) WHERE item = 'd';
SELECT robustpack.drop_packing('fed');

SELECT (robustpack.simulate(item, size, robustpack.spec('vector', '{10}', max_bins => 1, options => '{"partial": true}')
                            ORDER BY seq)).items
FROM (VALUES (1, 'a', 10), (2, 'b', 5), (3, 'c', 5), (4, 'd', 5), (5, 'a', NULL)) events (seq, item, size);

-- Of the equal items of one statement, the last ones wait.
CREATE TABLE pods (id int PRIMARY KEY, size int);
SELECT robustpack.create_packing('p', robustpack.spec('vector', options => robustpack.types('node', 10, 1, 10) || '{"partial": true}'),
                                 'pods', '{size}');
INSERT INTO pods SELECT i, 2 FROM generate_series(1, 200) i;
SELECT count(*), max(item) FROM p_placements WHERE bin IS NOT NULL;
SELECT * FROM robustpack.verify('p');
DROP TABLE pods;

-- No room is made for an arrival past an earlier item that would fit it.
CREATE TABLE pods (id int PRIMARY KEY, size int);
SELECT robustpack.create_packing('p', robustpack.spec('vector', '{10}', max_bins => 2, options => '{"partial": true}'), 'pods', '{size}');
INSERT INTO pods VALUES (1, 6), (2, 4);
INSERT INTO pods VALUES (3, 3), (4, 3), (5, 4);
INSERT INTO pods VALUES (6, 7);
DELETE FROM pods WHERE id IN (2, 4);
INSERT INTO pods VALUES (7, 7);
SELECT bin IS NULL AS waits FROM p_placements WHERE item = 7;
DROP TABLE pods;
