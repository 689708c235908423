-- Times each one-row write while 6% of the items are replaced, which is two phases at the default
-- epsilon, and while another 12% then leave. The times go to the database "input".

INSERT INTO items TABLE drawn;
DELETE FROM packed_migrations;
VACUUM ANALYZE;
CHECKPOINT;
SET wal_init_zero = off; -- or filling each new WAL segment would count as a stall

CREATE PROCEDURE write_rows(total int, INOUT seconds float8[]) LANGUAGE plpgsql AS $$
DECLARE
    replaced int := total * 0.06;
    sizes text[] := ARRAY(SELECT size::text FROM drawn ORDER BY id DESC LIMIT replaced);
    size int[];
    oldest bigint := 0;
    started timestamptz;
BEGIN
    FOR i IN 1 .. 4 * replaced LOOP
        size := CASE WHEN i <= 2 * replaced AND i % 2 = 1 THEN sizes[i / 2 + 1] END;
        started := clock_timestamp();
        IF size IS NOT NULL THEN
            INSERT INTO items VALUES (total + i, size);
        ELSE
            oldest := oldest + 1;
            DELETE FROM items WHERE id = oldest;
        END IF;
        COMMIT;
        seconds[i] := date_part('epoch', clock_timestamp() - started);
    END LOOP;
END $$;

CALL write_rows(:items, '{}') \gset
SELECT coalesce(max(count), 0) AS most_moves FROM (SELECT count(*) FROM packed_migrations GROUP BY step) steps \gset

\connect input
CREATE TABLE IF NOT EXISTS writes (number bigint, seconds float8, most_moves bigint);
INSERT INTO writes SELECT number, seconds, :most_moves
FROM unnest(:'seconds'::float8[]) WITH ORDINALITY AS timed (seconds, number);
