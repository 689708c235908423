-- Times solve() with a dozen types against pack() with one, on the drawn rows.

SET max_parallel_workers_per_gather = 0;
CREATE TABLE costs (cost numeric, lower_bound numeric);

SELECT seconds(format('SELECT (robustpack.pack(id, size, %L)).cost FROM drawn',
                      robustpack.spec(problem, capacity, rotate => rotate))) AS pack,
       seconds(format($$INSERT INTO costs SELECT (s).cost, (s).lower_bound
                        FROM (SELECT robustpack.solve(id, size, %L) AS s FROM drawn) solved$$,
                      spec_with_types(12))) AS solve
FROM problem \gset

SELECT name AS workload, round(:solve, 2) AS seconds, round(:solve / :pack, 2) AS "time/pack",
       round(cost / lower_bound, 4) AS "cost/bound"
FROM problem, costs;
