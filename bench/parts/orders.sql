-- Packs :items orders into cartons, on one core and then with parallel workers. With :types above
-- zero it chooses among so many cartons, and the cost is their price.

SELECT random_size AS size, CASE :types WHEN 0 THEN 'pack' ELSE 'solve' END AS aggregate,
       CASE :types WHEN 0 THEN robustpack.spec(problem, capacity, rotate => rotate)
                   ELSE spec_with_types(:types) END AS spec
FROM problem \gset
SELECT setseed(0.5) \g /dev/null

-- A group cannot be packed in parts, so workers share the job by partition.
SET enable_partitionwise_aggregate = on;
CREATE TABLE boxes (order_id int, box int, size int[]) PARTITION BY HASH (order_id);
SELECT format('CREATE TABLE boxes_%s PARTITION OF boxes FOR VALUES WITH (MODULUS 8, REMAINDER %1$s)', part)
FROM generate_series(0, 7) part \gexec

INSERT INTO boxes
SELECT order_id, box, :size
FROM (SELECT order_id, 1 + up_to(9) AS boxes FROM generate_series(1, :items) order_id) orders,
     generate_series(1, boxes) box;
VACUUM ANALYZE boxes;

SELECT format($$CREATE TABLE totals AS
                SELECT sum((layout).cost) AS cost, sum((layout).lower_bound) AS lower_bound
                FROM (SELECT robustpack.%s(box, size, %L) AS layout FROM boxes GROUP BY order_id) orders$$,
              :'aggregate', :'spec') AS query \gset

SELECT statement
FROM unnest('{0,4}'::int[]) workers,
     unnest(ARRAY[
         format('SET max_parallel_workers_per_gather = %s', workers),
         format('CREATE TABLE timing AS SELECT seconds(%L)', :'query'),
         format($$SELECT %s AS types, %s AS workers_allowed, round(%s / seconds) AS "orders/s", totals.*
                  FROM timing, totals$$, :types, workers, :items),
         'DROP TABLE timing, totals']) statement \gexec
