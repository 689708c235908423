-- In a stored packing with types, each bin has one, and the cost is their price.
\set types '{"types": [{"name": "small", "capacity": [4, 4], "price": 0.3}, {"name": "large", "capacity": [16, 16], "price": 1, "count": 2}]}'
CREATE TABLE vms (id int PRIMARY KEY, zone text DEFAULT 'east', size int[]);
SELECT robustpack.create_packing('p', robustpack.spec('vector', options => :'types'), 'vms', '{size}', pool => 'zone');

INSERT INTO vms (id, size) VALUES (1, '{3,3}');
INSERT INTO vms (id, size) VALUES (2, '{16,16}');
SELECT item, bin_type FROM p_placements ORDER BY item;
SELECT type, capacity, price, fill FROM p_bins ORDER BY price;
SELECT cost, round(fill::numeric, 2) AS fill, lower_bound <= cost AS is_bound FROM robustpack.status;

-- The log names both types, also when the item changes pools.
UPDATE vms SET size = '{9,9}' WHERE id = 1;
UPDATE vms SET size = '{2,2}', zone = 'west' WHERE id = 1;
SELECT item, from_type, to_type, reason FROM p_migrations WHERE reason <> 'repack' ORDER BY seq;
SELECT item, reason FROM robustpack.drain_bin('p', (SELECT bin FROM p_placements WHERE item = 1), 'west');
SELECT strpos(robustpack.svg('p', pool => 'west'), 'small') > 0 AS picture_names_type;

-- Each pool has the whole count.
\set VERBOSITY terse
INSERT INTO vms (id, size) VALUES (3, '{16,16}'), (4, '{16,16}');
INSERT INTO vms VALUES (3, 'west', '{16,16}'), (4, 'west', '{16,16}');
INSERT INTO vms (id, size) VALUES (5, '{17,1}');
\set VERBOSITY default

-- verify() notices a wrong type, and resync() mends it.
CREATE FUNCTION after(edit text, OUT problems text, OUT left_over bigint) LANGUAGE plpgsql AS $$
BEGIN
    SET LOCAL session_replication_role = replica;
    EXECUTE edit;
    SET LOCAL session_replication_role = origin;
    problems := (SELECT string_agg(DISTINCT problem, ', ') FROM robustpack.verify('p'));
    PERFORM robustpack.resync('p');
    left_over := (SELECT count(*) FROM robustpack.verify('p'));
    RAISE no_data_found;
EXCEPTION WHEN no_data_found THEN NULL;
END $$;
INSERT INTO vms VALUES (6, 'north', '{1,1}'), (7, 'north', '{1,1}');
SELECT edit, a.*
FROM unnest(ARRAY[
         $$UPDATE p_placements SET bin_type = NULL WHERE item = 6$$,
         $$UPDATE p_placements SET bin_type = 'huge' WHERE item = 6$$,
         $$UPDATE p_placements SET bin_type = 'large' WHERE item = 6$$,
         $$UPDATE p_placements SET bin_type = 'large' WHERE item >= 6$$,
         $$UPDATE p_placements SET bin_type = 'small' WHERE item = 2$$,
         $$UPDATE p_placements SET bin_type = 'large' WHERE item = 1$$,
         $$UPDATE p_space SET type = 'large' WHERE type = 'small'$$]) edit,
     after(edit) a;
DROP FUNCTION after;
DROP TABLE vms;

-- Costs are exact however many digits the prices have, and simulate() agrees with a stored packing.
CREATE VIEW thirds AS SELECT robustpack.spec('bin', rotate => true, options => robustpack.types(name, capacity, price)) AS spec
FROM (VALUES ('half', '{5,10}'::int[], 1 / 3.0), ('whole', '{10,10}', 4 / 7.0)) types (name, capacity, price);
CREATE VIEW events AS
SELECT i AS seq, i % 150 AS item, CASE WHEN i < 150 THEN ARRAY[1 + i * 7 % 9, 1 + i * i % 5] END AS size
FROM generate_series(0, 299) i WHERE i < 150 OR i % 3 <> 0;
SELECT robustpack.create_packing('fed', spec) FROM thirds;
CREATE TABLE applied AS SELECT * FROM robustpack.apply('fed', (SELECT robustpack.changes(item, size ORDER BY seq) FROM events));
SELECT s.cost = (SELECT sum(price) FROM fed_bins) AS is_exact, a.cost = s.cost AS is_reported,
       a::text = (SELECT robustpack.simulate(item, size, spec ORDER BY seq) FROM events, thirds)::text AS is_simulated
FROM robustpack.status s, applied a;
SELECT * FROM robustpack.verify('fed');

SELECT robustpack.drop_packing('fed');
DROP VIEW thirds, events;
DROP TABLE applied;

-- A type without a weight limit takes what is far too heavy for the others. A full bin's fill is 1.
SELECT robustpack.create_packing('post', robustpack.spec('bin', options => robustpack.types(name, size, price, NULL, load)))
FROM (VALUES ('letter', '{10,1}'::int[], 1, 0.02), ('pallet', '{100,100}', 50, NULL)) types (name, size, price, load);
SELECT count(robustpack.add_item('post', i::text, '{1,1,0.002}')) FROM generate_series(1, 10) i;
SELECT type, items, fill FROM post_bins;
SELECT bin > 0 AS placed FROM robustpack.add_item('post', 'press', '{1,1,20000.125}');
SELECT bin_type, weight FROM post_placements WHERE item = 'press';
SELECT * FROM robustpack.verify('post');
SELECT robustpack.drop_packing('post');
