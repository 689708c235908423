-- A pool that has outgrown robustpack.max_memory can still be made smaller.
CREATE TABLE things (id int PRIMARY KEY, size int[]) PARTITION BY RANGE (id);
CREATE TABLE things_low PARTITION OF things FOR VALUES FROM (MINVALUE) TO (4001);
CREATE TABLE things_high PARTITION OF things DEFAULT;

CREATE FUNCTION after(spec jsonb, statement text, OUT items bigint, OUT steps bigint, OUT faults bigint)
LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO things SELECT i, ARRAY[1 + i * 37 % 41, 1 + i * i % 43] FROM generate_series(1, 8000) i;
    PERFORM robustpack.create_packing('p', spec, 'things', '{size}');
    SET LOCAL robustpack.max_memory = '512kB';
    EXECUTE statement;
    INSERT INTO things VALUES (0, '{5,5}');
    RESET robustpack.max_memory;
    SELECT s.items, s.step - 2, (SELECT count(*) FROM robustpack.verify('p')) INTO items, steps, faults
    FROM robustpack.status s;
    RAISE no_data_found;
EXCEPTION WHEN no_data_found THEN NULL;
END $$;

SELECT problem, statement, a.*
FROM (VALUES ('vector', '{100,100}'::int[]), ('bin', '{100,100}'), ('strip', '{100}')) AS problems (problem, capacity),
     unnest(ARRAY['TRUNCATE things', 'TRUNCATE things_low', 'DELETE FROM things WHERE id % 3 = 0']) statement,
     after(robustpack.spec(problem, capacity, effort => 'fast', deferred => true), statement) a;

-- Rows that a trigger puts back at once are still packed.
CREATE FUNCTION refill() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
    INSERT INTO things VALUES (1, '{7,7}'), (9000, '{8,8}');
    RETURN NULL;
END $$;
CREATE TRIGGER a_refill AFTER TRUNCATE ON things EXECUTE FUNCTION refill();
INSERT INTO things VALUES (1, '{1,1}'), (2, '{2,2}');
SELECT robustpack.create_packing('p', robustpack.spec('vector', '{100,100}'), 'things', '{size}');
TRUNCATE things;
SELECT item, extent FROM p_placements ORDER BY item;
SELECT * FROM robustpack.verify('p');

DROP TABLE things;
DROP FUNCTION after, refill;
