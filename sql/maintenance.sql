-- Half of each bin leaves, in two pools. With max_moves at 0, nothing moves unasked.
CREATE TABLE things (id int PRIMARY KEY, zone text NOT NULL, size int);
INSERT INTO things SELECT i, CASE WHEN i % 2 = 0 THEN 'east' ELSE 'west' END, 5 FROM generate_series(1, 400) i;
SELECT robustpack.create_packing('p', robustpack.spec('vector', '{10}', options => '{"max_moves": 0}'),
                                 'things', '{size}', pool => 'zone');
DELETE FROM things WHERE id IN (SELECT min(item) FROM p_placements GROUP BY pool, bin);
CREATE VIEW state AS
    SELECT pool, cost < 0.55 * items AS tight, repack_due, (SELECT count(*) FROM robustpack.verify('p')) AS faults
    FROM robustpack.status ORDER BY pool;
SELECT robustpack.maintain() >= 0 AS ran;
SELECT count(*) AS moves FROM p_migrations;
TABLE state;

-- maintain_packing() counts its moves, and its limit is for all pools together.
SELECT robustpack.set_options('p', '{"max_moves": null, "deferred": true}');
SELECT count(*) > 0 AS moved FROM robustpack.repack('p');
DELETE FROM things WHERE id IN (SELECT min(item) FROM p_placements GROUP BY pool, bin);
TRUNCATE p_migrations;
BEGIN;
SELECT robustpack.maintain_packing('p', max_moves => 0) AS none, robustpack.maintain_packing('p', max_moves => 7) AS moves \gset
SELECT :none AS none, :moves BETWEEN 1 AND 7 AS some, count(*) = :moves AS logged, min(reason) FROM p_migrations;
SELECT robustpack.maintain_packing('p', 'west') > 0 AS moved;
SELECT pool, tight, faults FROM state;
ROLLBACK;

-- maintain_all() gives each pool a transaction, at whatever level the connection's own are.
SET default_transaction_isolation = serializable;
CALL robustpack.maintain_all();
SHOW transaction_isolation;
RESET default_transaction_isolation;
TABLE state;
SELECT count(DISTINCT xmin::text) AS transactions FROM p_migrations;
DO $$ BEGIN CALL robustpack.maintain_all(); END $$;

\set VERBOSITY sqlstate
BEGIN;
CALL robustpack.maintain_all();
ROLLBACK;
SELECT robustpack.maintain_packing('p', max_moves => -1);
SELECT robustpack.maintain_packing('p', 'north');
SELECT robustpack.maintain_packing(NULL);

-- Both are for the packing's owner alone.
DELETE FROM things WHERE id IN (SELECT min(item) FROM p_placements GROUP BY pool, bin);
CREATE ROLE regress_guest;
SET ROLE regress_guest;
SELECT robustpack.maintain_packing('p');
CALL robustpack.maintain_all();
RESET ROLE;
SELECT bool_and(repack_due) AS still_due FROM state;

DROP ROLE regress_guest;
DROP VIEW state;
DROP TABLE things;
