-- A write counts with its least time in equal runs, since a stall repeats and the machine's noise does not.

SELECT name AS workload, count(*) AS writes, round(1000 * avg(seconds), 3) AS mean_ms,
       round(percentile_disc(0.999) WITHIN GROUP (ORDER BY seconds) / avg(seconds), 1) AS "p99.9/mean",
       round(max(seconds) / avg(seconds), 1) AS "slowest/mean", max(most_moves) AS most_moves_in_a_step
FROM problem, (SELECT min(seconds) AS seconds, max(most_moves) AS most_moves FROM writes GROUP BY number) least
GROUP BY name;
