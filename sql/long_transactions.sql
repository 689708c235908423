-- A long transaction reads no more for each write as it goes on, and packs as short ones would.
CREATE TABLE things (id int PRIMARY KEY, size int[], zone int);
CREATE TABLE twins (LIKE things INCLUDING ALL);
CREATE FUNCTION size_of(i int) RETURNS int[] LANGUAGE sql RETURN ARRAY[1 + i * 37 % 41, 1 + i * i % 43];

CREATE FUNCTION entries_read() RETURNS bigint LANGUAGE sql RETURN (
    SELECT sum(pg_stat_get_xact_tuples_returned(indexrelid)) FROM pg_index
    WHERE indrelid IN (to_regclass('p_space'), to_regclass('p_pools'), to_regclass('p_placements')));

-- The twins get only the writes that last. The things also get some that are rolled back, at two depths.
CREATE FUNCTION compare(spec jsonb, pools int, OUT is_linear boolean, OUT differences bigint, OUT faults bigint)
LANGUAGE plpgsql AS $$
DECLARE
    read bigint[];
BEGIN
    PERFORM robustpack.create_packing('p', spec, 'things', '{size}', pool => 'zone'),
            robustpack.create_packing('twin', spec, 'twins', '{size}', pool => 'zone');
    FOR i IN 1 .. 1600 LOOP
        INSERT INTO twins VALUES (i, size_of(i), i % pools);
        DELETE FROM twins WHERE id = i - 100;
        BEGIN
            INSERT INTO things VALUES (i, size_of(i), i % pools);
            DELETE FROM things WHERE id = i - 100;
            IF i % 3 = 0 THEN
                BEGIN
                    BEGIN
                        DELETE FROM things WHERE id = i - pools;
                    EXCEPTION WHEN no_data_found THEN NULL;
                    END;
                    INSERT INTO things VALUES (-i, size_of(i + 1), i % pools);
                    RAISE check_violation;
                EXCEPTION WHEN check_violation THEN NULL;
                END;
            END IF;
        EXCEPTION WHEN no_data_found THEN NULL;
        END;
        IF i % 400 = 0 THEN
            read := read || entries_read();
        END IF;
    END LOOP;
    is_linear := read[4] - read[3] < 1.5 * (read[2] - read[1]);
    differences := (SELECT count(*) FROM (TABLE p_placements EXCEPT TABLE twin_placements) d);
    faults := (SELECT count(*) FROM robustpack.verify('p'));
    RAISE no_data_found;
EXCEPTION WHEN no_data_found THEN NULL;
END $$;

SELECT problem, pools, c.*
FROM (VALUES ('vector', '{100,100}'::int[], 1), ('vector', '{100,100}', 2), ('bin', '{100,100}', 1), ('strip', '{100}', 1))
         AS trials (problem, capacity, pools),
     compare(robustpack.spec(problem, capacity, effort => 'fast'), pools) c;

DROP FUNCTION compare, entries_read, size_of;
DROP TABLE things, twins;
